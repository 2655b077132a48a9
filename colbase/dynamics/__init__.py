"""Base hysteresis, plane frames and their response to ground motion."""

from typing import TYPE_CHECKING

from colbase._lazy import lazy_names
from colbase.dynamics._bases import ExposedBase, SpringBase
from colbase.dynamics._frame import Frame, example_frame

if TYPE_CHECKING:
    from colbase.dynamics._analyses import gravity, periods, pushover, time_history
    from colbase.dynamics._hysteresis import base_hysteresis, cyclic_protocol

# These need xarray, which listing the models should not wait for.
_HOMES = {
    **dict.fromkeys(["gravity", "periods", "pushover", "time_history"], "._analyses"),
    **dict.fromkeys(["base_hysteresis", "cyclic_protocol"], "._hysteresis"),
}
__getattr__ = lazy_names(__name__, _HOMES)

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


def __dir__() -> list[str]:
    return list(__all__)
