"""One figure that is kept, and on which only the curves are drawn again while its axes stay the same."""

import math
import struct
import zlib
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator

from colbase.views._style import GREY, Chart, styled
from colbase.views.explorers._fields import round_ends
from colbase.views.explorers._scene import Panel, Scene

WIDTH = 6.2
# Sharp on a screen scaled to 150 %, at half the cost of 200 %.
_DPI = 144
PIN_MARKERS = "s^Dv"
_HEADROOM = 0.2
_LEAST_FILL = 0.4
_FADED: dict[str, Any] = {"alpha": 0.5, "linewidth": 1.0, "markersize": 4, "markerfacecolor": "white"}


class Trace(NamedTuple):
    """A copy of a curve on one panel."""

    panel: int
    points: np.ndarray
    style: dict[str, Any]


class Ghost(NamedTuple):
    label: str
    marker: str
    traces: Sequence[Trace]


class _Diagram(Axes):
    """A diagram sets its own limits, so it need not trace each patch's outline, which is most of the cost."""

    def add_patch(self, patch: Any) -> Any:
        return self.add_artist(patch)


class Canvas:
    def __init__(self, language: str, height: float) -> None:
        with styled(language):
            self.figure = Chart(figsize=(WIDTH, height), dpi=_DPI, layout="constrained")
        self.figure.language = language
        self._agg = FigureCanvasAgg(self.figure)
        self._axes: list[Axes] = []
        self._bar: Any = None
        self._background: Any = None
        self._arrangement: Hashable = None
        self._legend: Hashable = None
        self._margins: Hashable = None
        self._frames: Hashable = None
        self._limits: dict[Hashable, tuple[float, float]] = {}
        self._rescaled = False
        self.traces: list[Trace] = []

    def copy(self) -> "Canvas":
        """An empty canvas that will choose the same limits."""
        other = Canvas(self.figure.language, self.figure.get_figheight())
        other._limits = dict(self._limits)
        return other

    def paint(self, scene: Scene, ghosts: Sequence[Ghost] = ()) -> None:
        """Put a scene's artists on the figure."""
        with styled(self.figure.language):
            self._arrange(scene)
            self.traces, self._rescaled = [], False
            for index, (axes, panel) in enumerate(zip(self._axes, scene.panels, strict=True)):
                _empty(axes)
                drawn = panel.draw(axes)
                if panel.kind == "graph":
                    self.traces += [_trace(index, line) for line in axes.lines if _is_curve(line, axes)]
                for ghost in ghosts:
                    _draw_ghost(axes, index, ghost)
                self._set_limits(axes, panel, drawn, (scene.meaning, index))
                for artist in _contents(axes):
                    artist.set_in_layout(False)
            self._set_legend(scene, ghosts)

    def png(self) -> bytes:
        """The painted figure. Axes, labels and legend come from the last picture unless they have changed."""
        with styled(self.figure.language):
            framed = [axes for axes in self.figure.axes if axes.axison]
            frames = self._arrangement, self._legend, [_frame(axes) for axes in framed]
            if frames == self._frames:
                self._agg.restore_region(self._background)
            else:
                self._draw_background((*frames[:2], [(*_frame(axes)[:-2], _overhang(axes)) for axes in framed]))
                self._frames = frames  # type: ignore[assignment]
            for axes in self._axes:
                axes.apply_aspect()
                for artist in sorted(_contents(axes), key=Artist.get_zorder):
                    axes.draw_artist(artist)
        return _quick_png(np.asarray(self._agg.buffer_rgba()))

    def _draw_background(self, margins: Any) -> None:
        # Laying out costs more than drawing, and would make the axes twitch.
        self._lay_out(margins != self._margins)
        contents = [artist for axes in self._axes for artist in _contents(axes)]
        for artist in contents:
            artist.set_animated(True)
        self._agg.draw()
        self._background, self._margins = self._agg.copy_from_bbox(self.figure.bbox), margins

    def _lay_out(self, again: bool) -> None:
        # The padding leaves room for a label that later comes to stand at the very end of an axis.
        self.figure.set_layout_engine(ConstrainedLayoutEngine(h_pad=0.06, w_pad=0.05) if again else "none")

    def _arrange(self, scene: Scene) -> None:
        arrangement = scene.meaning, scene.mosaic, tuple((panel.kind, panel.colour_label) for panel in scene.panels)
        if arrangement == self._arrangement:
            return
        self.figure.clear()
        self._lay_out(True)
        kinds = zip("abcdef", (panel.kind for panel in scene.panels), strict=False)
        diagrams: Any = {letter: {"axes_class": _Diagram} for letter, kind in kinds if kind == "diagram"}
        placed = self.figure.subplot_mosaic(scene.mosaic, width_ratios=scene.widths, per_subplot_kw=diagrams)
        self._axes = [placed[letter] for letter in sorted(placed)]
        for axes, panel in zip(self._axes, scene.panels, strict=True):
            if panel.kind == "diagram":
                axes.set_axis_off()
            if panel.colour_label is not None:
                self._bar = self.figure.colorbar(ScalarMappable(Normalize(0, 1)), ax=axes, label=panel.colour_label)
        self._arrangement, self._legend, self._frames, self._margins = arrangement, None, None, None

    def _set_limits(self, axes: Axes, panel: Panel, drawn: Any, key: Hashable) -> None:
        if panel.colour_label is not None:
            values = drawn.get_array().compressed()
            limits = self._steady(key, *((values.min(), values.max()) if values.size else (np.nan, np.nan)), headroom=0)
            drawn.set_clim(limits)
            if limits != self._bar.mappable.get_clim():
                self._bar.mappable.set_clim(limits)
        elif panel.kind != "diagram":
            if axes.get_autoscalex_on():
                axes.set_xlim(self._steady((key, "x"), *axes.dataLim.intervalx, headroom=_HEADROOM))
            if axes.get_autoscaley_on():
                axes.set_ylim(self._steady((key, "y"), *axes.dataLim.intervaly, headroom=_HEADROOM))

    def _steady(self, key: Hashable, low: float, high: float, *, headroom: float) -> tuple[float, float]:
        """Limits that change only when the data leave them or shrink well inside, so that a curve is seen to move."""
        if not (np.isfinite(low) and np.isfinite(high)):
            return self._limits.get(key, (0, 1))
        if headroom and 0 < low < 0.7 * high:
            low = 0
        if high - low <= 1e-9 * abs(high):
            low, high = sorted((0, 1.2 * high or 1))
        bottom, top = self._limits.get(key, (np.inf, np.inf))
        spare = headroom * (high - low)
        # Once one axis moves, the background is drawn anyway, so the others renew their headroom for free.
        wanted = high + spare * self._rescaled
        if not (bottom <= low and wanted <= top and high - low >= _LEAST_FILL * (top - bottom)):
            self._rescaled = True
            self._limits[key] = round_ends(max(low - spare, 0) if low >= 0 else low - spare, high + spare)
        return self._limits[key]

    def _set_legend(self, scene: Scene, ghosts: Sequence[Ghost]) -> None:
        handles = [handle for axes in self._axes for handle in axes.get_legend_handles_labels()[0]]
        handles += scene.legend
        handles += [Line2D([], [], color=GREY, marker=g.marker, label=g.label, **_FADED) for g in ghosts]
        entries = {str(handle.get_label()): handle for handle in handles}
        if tuple(entries) == self._legend:
            return
        self._legend = tuple(entries)
        for old in list(self.figure.legends):
            old.remove()
        for columns in dict.fromkeys(math.ceil(len(entries) / rows) for rows in range(1, len(entries) + 1)):
            legend = self.figure.legend(
                entries.values(), entries, loc="outside lower center", ncols=columns, columnspacing=1.2
            )
            if columns == 1 or legend.get_window_extent().width < 0.98 * self.figure.bbox.width:
                break
            legend.remove()


def _quick_png(pixels: np.ndarray) -> bytes:
    """Pillow tries five filters on every row. A chart is as small without any, in a third of the time."""
    height, width, _ = pixels.shape
    rows = np.pad(pixels.reshape(height, -1), ((0, 0), (1, 0)))
    chunks = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0), b"IDAT" + zlib.compress(rows, 1), b"IEND"  # type: ignore[arg-type]
    return b"\x89PNG\r\n\x1a\n" + b"".join((len(c) - 4).to_bytes(4) + c + zlib.crc32(c).to_bytes(4) for c in chunks)


def _contents(axes: Axes) -> list[Artist]:
    return [*axes.collections, *axes.images, *axes.patches, *axes.lines, *axes.artists, *axes.texts]


def _empty(axes: Axes) -> None:
    for artist in _contents(axes):
        artist.remove()
    axes.containers.clear()
    axes.relim()
    axes.set_autoscale_on(True)
    axes.set_prop_cycle(None)


def _is_curve(line: Line2D, axes: Axes) -> bool:
    return line.get_transform() is axes.transData


def _trace(panel: int, line: Line2D) -> Trace:
    style = {"color": line.get_color(), "linestyle": line.get_linestyle(), "drawstyle": line.get_drawstyle()}
    return Trace(panel, np.array(line.get_xydata()), style)


def _draw_ghost(axes: Axes, panel: int, ghost: Ghost) -> None:
    for trace in ghost.traces:
        if trace.panel == panel:
            every = max(len(trace.points) // 6, 1)
            axes.plot(*trace.points.T, marker=ghost.marker, markevery=every, zorder=1.8, **trace.style, **_FADED)


def _frame(axes: Axes) -> tuple[Any, ...]:
    """All that decides how empty axes look. The limits come last."""
    words = [
        [axis.get_major_formatter()(tick, at) for at, tick in enumerate(axis.get_majorticklocs())]
        for axis in (axes.xaxis, axes.yaxis)
        if isinstance(axis.get_major_locator(), FixedLocator)
    ]
    labels, scales = (axes.get_xlabel(), axes.get_ylabel()), (axes.get_xscale(), axes.get_yscale())
    return labels, axes.get_title("left"), words, scales, axes.get_xlim(), axes.get_ylim()


def _overhang(axes: Axes) -> tuple[int, int]:
    """The letters of the longest label beside the y axis, and of any label at the right end of the x axis."""
    left, right = axes.get_xlim()
    at_end = [tick for tick in axes.get_xticks() if 0 <= (right - tick) / (right - left) < 0.06]
    return _letters(axes.get_yticks()), _letters(at_end)


def _letters(ticks: Any) -> int:
    return max((len(f"{tick:.8g}") for tick in ticks), default=0)
