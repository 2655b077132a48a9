"""Base hysteresis, plane frames and their response to ground motion."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from colbase.dynamics._bases import ExposedBase, SpringBase
from colbase.dynamics._frame import Frame, example_frame

if TYPE_CHECKING:
    from colbase.dynamics._analyses import gravity, periods, pushover, time_history
    from colbase.dynamics._hysteresis import base_hysteresis, cyclic_protocol

# These need xarray, which listing the models should not wait for.
_HOMES = {
    **dict.fromkeys(["gravity", "periods", "pushover", "time_history"], "colbase.dynamics._analyses"),
    **dict.fromkeys(["base_hysteresis", "cyclic_protocol"], "colbase.dynamics._hysteresis"),
}

__all__ = [
    "ExposedBase",
    "Frame",
    "SpringBase",
    "base_hysteresis",
    "cyclic_protocol",
    "example_frame",
    "gravity",
    "periods",
    "pushover",
    "time_history",
]


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
