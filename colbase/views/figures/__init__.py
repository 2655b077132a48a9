"""The figures of each topic. Each function returns a matplotlib figure, and takes `language="en"` or `"ja"`."""

from colbase.views._style import save_figure

__all__ = ["save_figure"]
