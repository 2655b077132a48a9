"""The iterative models on 100,000 cases, against a scalar scipy loop. Usage: python benchmarks/solvers.py

The loop is as lean as it can fairly be: `brentq` on plain floats and `math`, for one output, without input checks.
The models are called as a user calls them, with checks and every output. Both are timed in CPU seconds, in turns,
and the best of each is kept. Exit status 1 means that a target was missed.
"""

import math
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from colbase.catalog import STEEL_MODULUS
from colbase.models import bonded, encased, exposed

CASES, TIMED_IN_LOOP, ROUNDS = 100_000, 10_000, 7
SPEED_UP, AGREEMENT = 30, 1e-6

Case = dict[str, Any]


class Benchmark(NamedTuple):
    model: Any
    output: str
    cases: Case
    scalar: Callable[[Case], float]
    closed_form: bool = False


def stretching_length(c: Case) -> float:
    bars, bearing = c["tension_bolts"], 2 * c["concrete_strength"]
    ring = c["bar_diameter"] * math.sqrt(1 + c["bar_yield_stress"] / bearing)
    share = (math.pi + 2 * (bars - 1) * math.asin(min(c["bar_spacing"] / ring, 1))) / (bars * math.pi)
    depth = 2 * c["bar_area"] * c["bar_yield_stress"] * c["rib_pitch"] / (share * bearing * c["rib_area"])
    return depth / 3 + c["free_length"]


def flexibility(c: Case, block: float) -> float:
    width, depth = c["plate_width"], c["centroid_depth"]
    return math.log(width * (block + depth) / (block * (width + depth))) / ((width - block) * c["concrete_modulus"])


def rotation_at_strain(c: Case) -> float:
    strain = c.get("bar_strain", c["bar_yield_stress"] / STEEL_MODULUS)
    row = c["tension_bolts"] * c["bar_area"] * STEEL_MODULUS
    force = c["axial_force"] + row * max(strain, 2 * c["tightening_strain"])
    lift, d = (strain - c["tightening_strain"]) * stretching_length(c), c["plate_length"] / 2 + c["bolt_offset"]
    x = brentq(lambda x: lift * 2 * x / 3 - (d - x) * force * flexibility(c, 0.75 * x), 1e-3, d, rtol=1e-9)
    return lift / (d - x)


def neutral_axis_at_rotation(c: Case) -> float:
    row, length = c["tension_bolts"] * c["bar_area"] * STEEL_MODULUS, c["plate_length"]
    rotation, start, d = c["rotation"], c["tightening_strain"], length / 2 + c["bolt_offset"]
    stretch = stretching_length(c)

    def mismatch(x: float) -> float:
        force = c["axial_force"] + row * max(start + rotation * max(d - x, 0) / stretch, 2 * start)
        if x <= length:
            return rotation * 2 * x / 3 - force * flexibility(c, 0.75 * x)
        arm = x - length * (3 * x - 2 * length) / (3 * (2 * x - length))
        return rotation * arm - force * flexibility(c, length * (x - length / 2) / arm)

    return brentq(mismatch, 1e-3, 100 * length, rtol=1e-9)


def elastic_neutral_axis(c: Case) -> float:
    length, width, offset, axial = c["plate_length"], c["plate_width"], c["bolt_offset"], c["axial_force"]
    area, moment = 15 * c["tension_bolts"] * c["shank_area"], c["moment"]

    def mismatch(x: float) -> float:
        far, near = area * max(length / 2 + offset - x, 0), area * max(length / 2 - offset - x, 0)
        bearing = width * x * x / 2
        return moment * (bearing - far - near) - axial * (bearing * (length / 2 - x / 3) + (far - near) * offset)

    return brentq(mismatch, 0, length, rtol=1e-9)


def coupled_moment(c: Case) -> float:
    axial, bars, length = c["axial_force"], 2 * c["bar_yield_force"], c["plate_length"]
    plate, encasement = 2 * c["plate_width"] * c["concrete_strength"], c["encasement_width"] * c["concrete_strength"]

    def negative_moment(c1: float) -> float:
        c2, c3 = axial + c1, bars - c1
        upper = min(c1 * (length - c1 / plate), c3 * (c["encasement_length"] - c3 / encasement))
        return -(upper + c2 * (length - c2 / plate)) / 2

    return -minimize_scalar(negative_moment, bounds=(max(0, -axial), bars), options={"xatol": 1e-3}).fun


def bare_bearing_length(c: Case) -> float:
    support, width = c["pedestal_length"] * c["pedestal_width"], c["plate_width"]

    def excess(x: float) -> float:
        return math.sqrt(support / (width * x)) * c["concrete_strength"] * width * x - c["axial_force"]

    return brentq(excess, 1e-9, c["plate_length"], rtol=1e-9)


def benchmarks() -> list[Benchmark]:
    rng = np.random.default_rng(0)

    def drawn(**ranges: tuple[float, float]) -> Case:
        return {name: rng.uniform(low, high, CASES) for name, (low, high) in ranges.items()}

    fixed = {name: value for name, value in bonded.design_spring.example.items() if name != "anchor_depth"}
    base = fixed | drawn(
        axial_force=(0, 1.2e6),
        plate_length=(400, 600),
        bar_spacing=(40, 110),
        concrete_strength=(21, 36),
        tightening_strain=(0, 383e-6),
    )
    yielding = bonded.design_spring(**base).bar_yield_rotation
    plate = drawn(plate_length=(300, 420), plate_width=(250, 350), concrete_strength=(21, 36))
    return [
        Benchmark(bonded.design_spring, "bar_yield_rotation", base, rotation_at_strain),
        Benchmark(bonded.state_at_strain, "plate_rotation", base | drawn(bar_strain=(4e-4, 17e-4)), rotation_at_strain),
        Benchmark(
            bonded.state_at_rotation,
            "neutral_axis_depth",
            base | {"rotation": yielding * rng.uniform(0.02, 1, CASES)},
            neutral_axis_at_rotation,
        ),
        Benchmark(
            exposed.elastic_stress,
            "neutral_axis_depth",
            {"bolt_offset": 240.0, "tension_bolts": 3, "shank_area": 594.0}
            | drawn(axial_force=(-3e5, 8e5), moment=(1e8, 3e8), plate_length=(560, 700), plate_width=(400, 500)),
            elastic_neutral_axis,
        ),
        Benchmark(
            encased.mechanism_strength,
            "moment_strength",
            {"coupled": True, "encasement_length": 600.0, "encasement_width": 460.0}
            | plate
            | drawn(axial_force=(-2e5, 1.5e6), bar_yield_force=(2e5, 7e5)),
            coupled_moment,
            closed_form=True,
        ),
        Benchmark(
            encased.bare_plate_strength,
            "bearing_length",
            {"pedestal_length": 600.0, "pedestal_width": 460.0} | plate | drawn(axial_force=(1e4, 2.5e6)),
            bare_bearing_length,
            closed_form=True,
        ),
    ]


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def measure(benchmark: Benchmark) -> tuple[float, float, float]:
    """Seconds a case for the model and for the loop, and the largest relative difference over all the cases."""
    model, output, cases, scalar, _ = benchmark
    columns = [np.broadcast_to(values, CASES).tolist() for values in cases.values()]
    rows = [dict(zip(cases, row, strict=True)) for row in zip(*columns, strict=True)]
    difference = np.max(np.abs(getattr(model(**cases), output) / np.array([scalar(row) for row in rows]) - 1))
    rounds = [
        (
            seconds(lambda: model(**cases)) / CASES,
            seconds(lambda: [scalar(row) for row in rows[:TIMED_IN_LOOP]]) / TIMED_IN_LOOP,
        )
        for _ in range(ROUNDS)
    ]
    whole, loop = np.min(rounds, axis=0)
    return whole, loop, difference


def main() -> int:
    print(f"{'model':30}{'µs a case':>10}{'loop':>8}{'ratio':>8}{'difference':>12}")
    missed = False
    for benchmark in benchmarks():
        whole, loop, difference = measure(benchmark)
        met = difference <= AGREEMENT and (benchmark.closed_form or loop / whole >= SPEED_UP)
        missed |= not met
        figures = f"{whole * 1e6:10.3f}{loop * 1e6:8.1f}{loop / whole:8.0f}{difference:12.1e}"
        remark = ("closed form" if benchmark.closed_form else "met") if met else "MISSED"
        print(f"{benchmark.model.name:30}{figures}  {remark}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
