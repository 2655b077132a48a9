"""The form that every ground motion has."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray


def as_motion(acceleration: NDArray[np.float64], time_step: float, **attrs: Any) -> xr.DataArray:
    """Accelerations in mm/s² over a `time` that starts at 0."""
    time = np.round(np.arange(len(acceleration)) * time_step, 12)
    return xr.DataArray(
        acceleration,
        coords={"time": ("time", time, {"units": "s"})},
        name="acceleration",
        attrs={"units": "mm/s²", "time_step": time_step, **attrs},
    )
