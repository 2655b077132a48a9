"""Evaluate a function over every combination of its inputs."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
import psutil
import xarray as xr

from colbase.errors import InputError
from colbase.models._model import Model
from colbase.study._grid import Block
from colbase.study._plan import BLOCK_SIZE, Plan, plan_sweep
from colbase.study._pool import in_threads, progress_bar
from colbase.study._provenance import labelled_result

__all__ = ["sweep"]

_ONE_BY_ONE_BLOCK = 256
_HEAP_BYTES = 30_000_000


def sweep(
    function: Callable[..., Any],
    /,
    *,
    workers: int | None = None,
    block_size: int | None = None,
    progress: bool = True,
    **inputs: Any,
) -> xr.Dataset:
    """Evaluate a model, or your own function, over every combination of its inputs, in N, mm and s.

    A scalar is held fixed, a sequence becomes a dimension named after its argument, and DataArrays that share a
    dimension vary together. Each output keeps only the dimensions that it depends on.

    The function must work cell by cell. It is called from `workers` threads (default: one a core) on blocks of about
    `block_size` cases; neither changes the result. With `progress`, a bar appears after two seconds.
    """
    for name, value in {"workers": workers, "block_size": block_size}.items():
        if value is not None and not (isinstance(value, int | np.integer) and value >= 1):
            raise InputError(f"{name} = {value!r} is impossible: it must be a whole number, at least 1")
    if callable(function):
        for name in inspect.signature(function).parameters.keys() & {"workers", "block_size", "progress"}:
            raise InputError(f"{name} is an option of sweep itself: give the function's argument another name")
    plan, coords = plan_sweep(function, inputs)
    require_memory(plan.result_bytes(plan.grid.sizes), 'Use fewer values, or a study file with store = "zarr"')
    arrays = compute(plan, workers=workers, block_size=block_size, progress=progress)
    if not isinstance(function, Model):
        _require_elementwise(plan, arrays)
    return labelled_result(plan, coords, arrays)


def require_memory(needed: int, advice: str) -> None:
    available = psutil.virtual_memory().available
    if needed > 0.8 * available:
        # Integer division, because a mistyped count can be too large for a float.
        raise InputError(
            f"the grid is too large for memory: it needs {needed // 10**6:,} MB, and {available // 10**6:,} MB "
            f"are free. {advice}"
        )


def compute(
    plan: Plan, *, workers: int | None = None, block_size: int | None = None, progress: bool = False
) -> dict[str, np.ndarray]:
    """Fill every output block by block. Choices stay as their codes."""
    # Once glibc has freed an allocation this large, it keeps a block's temporaries instead of asking the system anew.
    np.empty(_HEAP_BYTES, np.uint8)
    arrays = {name: np.empty(plan.shape(name), output.dtype) for name, output in plan.outputs.items()}

    def fill(block: Block) -> None:
        values = plan.part(block).evaluate()
        for name, region in plan.regions(block):
            arrays[name][region or ...] = values[name]

    blocks = plan.blocks(plan.block_shape(block_size or (_ONE_BY_ONE_BLOCK if plan.one_by_one else BLOCK_SIZE)))
    if len(blocks) == 1:
        fill(blocks[0])
        return arrays
    with progress_bar(len(blocks), "Sweep", "case" if plan.is_slow else "block", show=progress) as bar:
        for _ in in_threads(fill, blocks, 1 if plan.one_by_one else workers):
            bar.update()
    return arrays


def _require_elementwise(plan: Plan, arrays: dict[str, np.ndarray]) -> None:
    """A function that sums or sorts along its arrays would give numbers that depend on the blocks."""
    for end in (slice(1), slice(-1, None)):
        for name, alone in plan.part(dict.fromkeys(plan.grid.sizes, end)).evaluate().items():
            swept = arrays[name][(*[end] * alone.ndim, ...)]
            if alone.dtype.kind == "f" and not np.allclose(alone, swept, rtol=1e-6, atol=1e-12, equal_nan=True):
                raise InputError(
                    f"{name} for one case alone differs from that case in the sweep: "
                    "a swept function must work cell by cell, and give the same answer each time"
                )
