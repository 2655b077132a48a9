"""Parametric studies of steel column bases. Numbers are in N, mm and s; compression is positive."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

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

# Imported on first use, so that the command line and each report's kernel start quickly.
_HOMES = {
    "explore": "colbase.views.explorers",
    "export_results": "colbase.views.tables",
    "open_results": "colbase.study.results",
    "read_loads": "colbase.readers.loads",
    "read_motion": "colbase.readers.motions",
    "run_study": "colbase.study._study",
    "save_results": "colbase.study.results",
    "sweep": "colbase.study.sweeps",
}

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


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'colbase' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
