"""Parametric studies of steel column bases. Numbers are in N, mm and s; compression is positive."""

from typing import TYPE_CHECKING

from colbase._lazy import lazy_names
from colbase._version import __version__
from colbase.errors import InputError

if TYPE_CHECKING:
    from colbase.readers.loads import read_loads
    from colbase.readers.motions import read_motion
    from colbase.study._study import run_study
    from colbase.study.results import open_results, save_results
    from colbase.study.sweeps import sweep
    from colbase.views.explorers import explore
    from colbase.views.tables import export_results

_HOMES = {
    "explore": ".views.explorers",
    "export_results": ".views.tables",
    "open_results": ".study.results",
    "read_loads": ".readers.loads",
    "read_motion": ".readers.motions",
    "run_study": ".study._study",
    "save_results": ".study.results",
    "sweep": ".study.sweeps",
}
__getattr__ = lazy_names(__name__, _HOMES)

__all__ = [
    "InputError",
    "__version__",
    "explore",
    "export_results",
    "open_results",
    "read_loads",
    "read_motion",
    "run_study",
    "save_results",
    "sweep",
]


def __dir__() -> list[str]:
    return list(__all__)
