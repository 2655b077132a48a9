"""Time and peak memory of `colbase run` into a Zarr store, at 10 and 100 million cases.

Run: python benchmarks/store.py (needs the scale extra, and 5 GB of disk)
"""

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

STUDY = """format = 1
model = "exposed.ultimate_strength"
store = "zarr"
[fixed]
bolt_offset = "240 mm"
tension_bolts = 3
bolt_yield_stress = "325 N/mm2"
[sweep]
axial_force = {{ start = "-1500 kN", stop = "6000 kN", count = {count} }}
plate_length = {{ start = "600 mm", stop = "1000 mm", count = 20 }}
plate_width = {{ start = "400 mm", stop = "800 mm", count = 20 }}
shank_area = {{ start = "400 mm2", stop = "2500 mm2", count = 25 }}
concrete_strength = {{ start = "18 N/mm2", stop = "45 N/mm2", count = 10 }}
"""
OTHER_CASES = 20 * 20 * 25 * 10


def measured(study: Path) -> tuple[float, int]:
    """Seconds from the store's creation to its last block, and the peak memory of the whole run, kernel included."""
    out = study.parent / "out"
    command = [sys.executable, "-m", "colbase", "run", str(study), "--out", str(out)]
    peak, started, finished = 0, None, None
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        while run.poll() is None:
            with contextlib.suppress(psutil.Error, OSError):
                peak = max(peak, sum(process.memory_info().rss for process in (run, *run.children(recursive=True))))
                if not started and any(out.glob("*/unfinished/*/results.zarr")):
                    started = time.perf_counter()
                if not finished and any(out.glob("*/unfinished/*/study.toml")):
                    finished = time.perf_counter()
            time.sleep(0.02)
    assert run.returncode == 0 and started and finished
    return finished - started, peak


def main() -> None:
    times = []
    for count in (100, 1000):
        with tempfile.TemporaryDirectory() as folder:
            study = Path(folder, "large.toml")
            study.write_text(STUDY.format(count=count))
            seconds, peak = measured(study)
        cases = count * OTHER_CASES
        times.append(seconds / cases)
        print(f"{cases:>11,} cases: {seconds:5.1f} s, {times[-1] * 1e9:5.1f} ns a case, peak {peak / 1e6:.0f} MB")
    print(f"time per case, 100 over 10 million: {times[1] / times[0]:.2f} (target at most 1.25, within 1,000 MB)")


if __name__ == "__main__":
    main()
