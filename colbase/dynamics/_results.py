"""A solver's records as named, labelled arrays, with the signs that users see.

Sway to the right is positive, and so are the shears, end moments and base rotations that come with it.
"""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import xarray as xr

from colbase.dynamics._bases import ExposedBase, Floats
from colbase.dynamics._records import COLLAPSED, DONE, ENERGIES, STUCK
from colbase.dynamics._solver import Solver
from colbase.quantities import quantity

Variables: TypeAlias = dict[str, tuple[tuple[str, ...], Any]]

STATUS = {DONE: "completed", COLLAPSED: "collapsed", STUCK: "failed"}
_STOREY, _LINE, _COLUMN = ("storey",), ("column_line",), ("storey", "column_line")
# A column has yielded once it carries this share of its plastic strength, under the axial force of that moment.
_FULLY_PLASTIC = 0.98


def labelled(variables: Variables, coords: Mapping[str, Any] | None = None) -> xr.Dataset:
    """A dataset with the glossary's units and labels. A dimension without `coords` counts from 1."""

    def described(name: str, dims: tuple[str, ...], values: Any) -> tuple[Any, ...]:
        row = quantity(name)
        return dims, values, {"long_name": row.label()} | ({"units": row.unit} if row.is_number else {})

    sizes = {dim: size for dims, values in variables.values() for dim, size in zip(dims, np.shape(values), strict=True)}
    axes = {dim: np.arange(1, size + 1) for dim, size in sizes.items()} | dict(coords or {})
    return xr.Dataset(
        {name: described(name, *variable) for name, variable in variables.items()},
        {dim: described(dim, (dim,), values) for dim, values in axes.items()},
    )


def _exposed(solver: Solver) -> Any:
    return np.array([isinstance(base, ExposedBase) for base in solver.structure.frame.sized_bases])


def states(solver: Solver, rows: Floats, dims: tuple[str, ...]) -> Variables:
    """Forces and deformations from one row of history, or from rows along `dims`."""
    structure = solver.structure
    storeys, lines, columns, hinges = structure.storeys, structure.lines, structure.columns, structure.hinges
    sizes = [len(solver.slots), len(solver.state) - len(solver.slots), len(ENERGIES), len(hinges), lines]
    forces, displacements, _, slips, lift, bearing = np.split(rows, np.cumsum(sizes), axis=-1)
    grid = (*rows.shape[:-1], storeys, lines)
    axial, foot, top = (-forces[..., slot : 3 * columns : 3].reshape(grid) for slot in range(3))
    shear, sway = (foot + top) / structure.heights[:, None], displacements[..., :storeys].copy()
    drift, plate = np.diff(sway, prepend=0), np.where(_exposed(solver), 1, np.nan)
    key = np.maximum(np.abs(shear[..., 0, :]) - hinges["friction"][:lines] * bearing, 0)
    turns = displacements[..., storeys + columns : structure.size].reshape(grid).copy()
    found = {
        "floor_displacement": (_STOREY, sway),
        "drift_angle": (_STOREY, drift / structure.heights),
        "storey_shear": (_STOREY, shear.sum(axis=-1) - structure.geometric_stiffness * drift),
        "axial_force": (_COLUMN, axial),
        "foot_moment": (_COLUMN, foot),
        "top_moment": (_COLUMN, top),
        "top_rotation": (_COLUMN, turns),
        "foot_plastic_rotation": (_COLUMN, -slips[..., lines : lines + 2 * columns : 2].reshape(grid)),
        "top_plastic_rotation": (_COLUMN, -slips[..., lines + 1 : lines + 2 * columns : 2].reshape(grid)),
        "base_rotation": (_LINE, foot[..., 0, :] * hinges["flexibility"][:lines] - slips[..., :lines]),
        "base_lift": (_LINE, lift.copy()),
        "bearing_force": (_LINE, plate * bearing),
        "shear_key_force": (_LINE, plate * key),
    }
    return {name: ((*dims, *own), values) for name, (own, values) in found.items()}


def energies(solver: Solver, rows: Floats, dims: tuple[str, ...]) -> Variables:
    """Energies since the frame stood at rest, from rows that hold at least the state and the energies."""
    structure, slots, state = solver.structure, len(solver.slots), len(solver.state)

    def account(row: Floats) -> Floats:
        displacements = row[..., slots : slots + structure.size]
        drifts = np.diff(displacements[..., : structure.storeys], prepend=0)
        gravity = displacements @ structure.freedoms["weight"] + drifts**2 @ structure.geometric_stiffness / 2
        return np.concatenate([row[..., state : state + len(ENERGIES)], gravity[..., None]], axis=-1)

    found = np.moveaxis(account(rows) - account(solver.at_rest), -1, 0)
    return {name: (dims, values) for name, values in zip([*ENERGIES, "gravity_energy"], found, strict=True)}


def energy_error(solver: Solver) -> float:
    """What the balance misses at the end, over the most energy that the motion had put in."""
    end = {name: float(v) for name, (_, v) in energies(solver, np.append(solver.state, solver.energies), ()).items()}
    supplied = end.pop("input_energy") + end.pop("gravity_energy")
    # Round-off in the gravity state must not count as an error of a motion that is next to nothing.
    scale = max(float(solver.peak_input[0]), supplied, 1e-6 * solver.energies[-1], np.finfo(float).tiny)
    return abs(supplied - sum(end.values())) / scale


def peaks(solver: Solver) -> Variables:
    """The extremes of a time history. If it did not finish they are NaN, because they would look plausible."""
    structure, frame = solver.structure, solver.structure.frame
    lines, columns, springs = structure.lines, structure.columns, structure.springs
    grid = (structure.storeys, lines)
    bases, ends, beams = np.split(structure.hinges, [lines, lines + 2 * columns])
    members = structure.members[:columns].reshape(grid)
    plate = np.where(_exposed(solver), 1, np.nan)

    def reach(hinges: Any) -> Floats:
        return np.maximum(hinges["forward_rotation"], hinges["backward_rotation"])

    dead_loads = np.cumsum(frame.joint_load[::-1], axis=0)[::-1].ravel()
    at_yield = {
        case: case[0].yield_rotation(case[1]) if isinstance(case[0], ExposedBase) else np.nan
        for case in set(zip(frame.sized_bases, dead_loads, strict=False))
    }
    base_yield = np.array([at_yield[case] for case in zip(frame.sized_bases, dead_loads, strict=False)])
    feet, tops = ends[::2], ends[1::2]
    column_yield = structure.section.plastic_moment(dead_loads) * feet["rotation_per_moment"]
    beam_yield = springs["upper"][beams["first"]] * beams["rotation_per_moment"]
    beam_ductility = (reach(beams) / beam_yield).reshape(len(members), -1).max(axis=1) if lines > 1 else np.nan

    stretch, of_bases = np.zeros(lines), springs["hinge"] < lines
    np.maximum.at(stretch, springs["hinge"][of_bases], (springs["kept"] - solver.installed)[of_bases])
    yielded = np.array(["neither", "base", "column", "both"])[
        (stretch > 0) + 2 * (feet["utilisation"][:lines] >= _FULLY_PLASTIC)
    ]
    found = {
        "peak_drift_angle": (_STOREY, members["peak_drift"][:, 0]),
        "peak_storey_shear": (_STOREY, members["peak_shear"][:, -1]),
        "min_axial_force": (_COLUMN, -members["tension"]),
        "max_axial_force": (_COLUMN, members["compression"]),
        "peak_base_rotation": (_LINE, reach(bases)),
        "positive_base_ductility": (_LINE, bases["backward_rotation"] / base_yield),
        "negative_base_ductility": (_LINE, bases["forward_rotation"] / base_yield),
        "bolt_stretch": (_LINE, plate * stretch),
        "column_ductility": (_COLUMN, (reach(feet) / column_yield).reshape(grid)),
        "column_top_ductility": (_COLUMN, (reach(tops) / column_yield).reshape(grid)),
        "cumulative_plastic_ratio": (_COLUMN, (feet["plastic_travel"] / column_yield).reshape(grid)),
        "beam_ductility": (_STOREY, np.broadcast_to(beam_ductility, len(members))),
        "shear_key_demand": (_LINE, plate * bases["shear_key"]),
        "energy_error": ((), energy_error(solver)),
        **energies(solver, np.append(solver.state, solver.energies), ()),
    }
    completed = solver.outcome == DONE
    return {name: (dims, np.where(completed, values + 0.0, np.nan)) for name, (dims, values) in found.items()} | {
        "yielded_element": (_LINE, np.where(completed, yielded, "unknown"))
    }
