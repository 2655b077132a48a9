"""Time one nonlinear time history in colbase and in OpenSeesPy: the same frame, record and step, on one core.

    python benchmarks/frame.py [RECORD [--unit gal]]

colbase's time is a whole call of time_history, with assembly, gravity and periods. OpenSees's is its stepping alone,
with the quickest of its solvers in a short trial. Both are processor time, as medians of runs that alternate.
"""

import argparse
import os
import sys
import tempfile
import time
from statistics import median

ROUNDS = 3
STEP = 0.005
AGREEMENT = 0.03


def timed(function, *arguments, **options):
    started = time.process_time()
    result = function(*arguments, **options)
    return time.process_time() - started, result


def quickest_settings(frame, motion):
    """Race every candidate through the strongest second of the motion, then the best few again and again."""
    from opensees_frame import OpenSeesFrame, candidate_settings

    peak = float(abs(motion).idxmax())
    candidates = candidate_settings()
    for seconds, heats, finalists in [(1, 1, 6), (2, 5, 1)]:
        part, times = motion.sel(time=slice(peak - seconds / 2, peak + seconds / 2)), {}
        for settings in candidates * heats:
            limit = 2 * min(times.values(), default=float("inf"))
            try:
                taken = OpenSeesFrame(frame, settings).time_history(part, STEP, give_up_after=limit).seconds
            except (TimeoutError, RuntimeError):
                continue
            times[settings] = min(taken, times.get(settings, taken))
        candidates = sorted(times, key=times.get)[:finalists]
    return candidates[0]


def compare(record, unit, scratch):
    import numpy as np
    import openseespy.opensees as ops
    from opensees_frame import OpenSeesFrame

    import colbase
    from colbase.dynamics import example_frame, time_history
    from colbase.dynamics.motions import scale_motion, synthetic_motion
    from colbase.units import kine

    ops.logFile(os.path.join(scratch, "opensees.log"), "-noEcho")
    motion = colbase.read_motion(record, unit=unit) if record else synthetic_motion()
    motion = scale_motion(motion, peak_velocity=75 * kine)
    compiling, _ = timed(time_history, example_frame(), motion[:2])
    print(f"compiling, once, with an empty cache: {compiling:.1f} s")
    settings = quickest_settings(example_frame(), motion)

    ours, theirs = [], []
    for _ in range(ROUNDS):
        for _ in range(10):
            seconds, result = timed(time_history, example_frame(), motion, analysis_step=STEP)
            ours.append(seconds)
        peer = OpenSeesFrame(example_frame(), settings).time_history(motion, float(result.analysis_step))
        theirs.append(peer.seconds)

    steps = round(float(motion.time[-1] / result.analysis_step))
    print(
        f"{motion.attrs['name']} at 75 cm/s, {steps} steps; peak drift {float(result.peak_drift_angle.max()):.4f} rad"
    )
    for name, seconds in [("colbase", median(ours)), (f"OpenSeesPy ({', '.join(settings)})", median(theirs))]:
        print(f"{name}: {seconds:.3f} s, {seconds / steps * 1e6:.1f} µs a step")
    ranges = (result.max_axial_force - result.min_axial_force).values / (peer.max_axial_force - peer.min_axial_force)
    drifts = result.peak_drift_angle.values / peer.peak_drift_angle
    differences = [np.abs(ratios - 1).max() for ratios in (drifts, ranges)]
    print("largest difference: peak drift {:.4%}, axial range {:.4%}".format(*differences))
    if not np.max(differences) <= AGREEMENT:
        sys.exit("the two programs do not agree, so their times cannot be compared")
    return median(theirs) / median(ours)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("record", nargs="?", help="a ground motion file; by default, the synthetic motion")
    parser.add_argument("--unit", help="the record's unit, if its file does not say")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        # The numerical libraries read these as they are imported.
        os.environ.update(NUMBA_CACHE_DIR=scratch, OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
        print(f"speed-up: {compare(options.record, options.unit, scratch):.0f}", flush=True)
    # OpenSees signs off on standard error as Python exits, which would follow the result.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


if __name__ == "__main__":
    main()
