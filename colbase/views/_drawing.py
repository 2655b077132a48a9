"""Curves and maps of any output, on given axes."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from colbase.quantities import format_number, quantity
from colbase.views._slices import is_logarithmic, is_numeric
from colbase.views._style import (
    BLUE,
    COLOURS,
    LIGHT,
    ORANGE,
    VERMILION,
    axis_label,
    line_style,
    literal,
    log_scale,
    shown,
    value_label,
)

_YIELDING = (VERMILION, ORANGE, BLUE, LIGHT)
_FEW_POINTS = 12
_FEW_CELLS = 4
_MOST_TICKS = 25


def is_continuous(values: xr.DataArray) -> bool:
    """Whether the values can stand at their own positions. Names, flags and infinity go at 0, 1, 2 and so on."""
    return is_numeric(values) and values.size > 1 and bool(np.isfinite(values).all())


def place_on_axis(axes: Axes, which: str, values: xr.DataArray, language: str) -> np.ndarray:
    """Label and scale an axis for a dimension, and return its values' positions."""
    row, axis = quantity(values.name), getattr(axes, f"{which}axis")
    axis.set_label_text(axis_label(row.name, language, narrow=which == "y"))
    if is_continuous(values):
        positions = shown(row.name, values)
        if is_logarithmic(positions):
            getattr(axes, f"set_{which}lim")(positions.min(), positions.max(), auto=True)
            log_scale(axes, which)
        elif row.kind == "integer":
            axis.set_major_locator(MaxNLocator(integer=True))
        return positions
    positions = np.arange(values.size)
    ticks = positions[:: -(-values.size // _MOST_TICKS)]
    labels = [literal(row.format(value, language, unit=False)) for value in values.values[ticks]]
    crowded = which == "x" and sum(map(len, labels)) > 30
    axis.set_ticks(ticks, labels, **({"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if crowded else {}))
    return positions


def word_colours(values: xr.DataArray) -> dict[Any, str]:
    """A colour for each word or flag that an output can take."""
    if values.dtype == bool:
        return {False: LIGHT, True: BLUE}
    words = list(quantity(values.name).choices) or sorted(set(values.values.flat))
    colours = _YIELDING if values.name in ("yielding_element", "yielding_class") else COLOURS
    return {word: colours[position % len(colours)] for position, word in enumerate(words)}


def _codes(values: xr.DataArray, words: Mapping[Any, str]) -> np.ndarray:
    return np.select([values.values == word for word in words], list(range(len(words))), np.nan)


def draw_curves(axes: Axes, values: xr.DataArray, x: Hashable, series: Hashable | None, language: str) -> None:
    """An output over `x`, with a labelled curve for each value of `series`."""
    joined = is_continuous(values[x])
    values = values.sortby(x) if joined else values
    positions = place_on_axis(axes, "x", values[x], language)
    words = None if is_numeric(values) else word_colours(values)
    curves = [values.isel({series: at}) for at in range(values.sizes[series])] if series else [values]
    for index, curve in enumerate(curves):
        style: dict[str, Any] = line_style(index) | ({} if joined else {"linestyle": "none"})
        marker = "os^Dv<>p"[index % 8] if not joined or positions.size <= _FEW_POINTS else None
        label = value_label(series, curve[series].item(), language) if series else None
        heights = _codes(curve, words) if words else shown(values.name, curve)
        axes.plot(positions, heights, marker=marker, label=label, drawstyle="steps-mid" if words else None, **style)
    # Cases without a result must show as a gap, even at an end.
    axes.update_datalim(np.column_stack([positions, positions]), updatey=False)
    axes.autoscale_view()
    axes.set_ylabel(axis_label(values.name, language, narrow=True))
    if words:
        axes.set_yticks(range(len(words)), [literal(quantity(values.name).format(w, language)) for w in words])


def _edges(centres: np.ndarray, logarithmic: bool) -> np.ndarray:
    if logarithmic:
        return np.exp(_edges(np.log(centres), False))
    if centres.size == 1:
        return centres[0] + np.array([-0.5, 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def draw_map(
    axes: Axes, values: xr.DataArray, x: Hashable, y: Hashable, language: str, colours: Mapping[Any, str] | None = None
) -> Any:
    """An output over two dimensions, a cell for each case. Returns the mesh, for a colour bar."""
    values = values.sortby([dim for dim in (x, y) if is_continuous(values[dim])]).transpose(y, x)
    across, up = (place_on_axis(axes, which, values[dim], language) for which, dim in (("x", x), ("y", y)))
    edges = _edges(across, axes.get_xscale() == "log"), _edges(up, axes.get_yscale() == "log")
    axes.grid(False)
    for axis, dim, centres in ((axes.xaxis, x, across), (axes.yaxis, y, up)):
        if is_continuous(values[dim]) and centres.size <= _FEW_CELLS and axis.get_scale() == "linear":
            axis.set_ticks(centres, [format_number(centre) for centre in centres])
    if is_numeric(values):
        return axes.pcolormesh(*edges, np.ma.masked_invalid(shown(values.name, values)), rasterized=True)
    colours = colours or word_colours(values)
    scale = {"cmap": ListedColormap(list(colours.values())), "vmin": -0.5, "vmax": len(colours) - 0.5}
    return axes.pcolormesh(*edges, _codes(values, colours), rasterized=True, **scale)  # type: ignore[arg-type]


def word_patches(values: xr.DataArray, language: str) -> list[Patch]:
    """Legend entries for the words that a map shows."""
    row, colours = quantity(values.name), word_colours(values)
    return [Patch(color=c, label=literal(row.format(w, language))) for w, c in colours.items() if (values == w).any()]
