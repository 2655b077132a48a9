"""Figures, tables, explorers and reports."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from colbase.views._page import Page

__all__ = ["Page"]


def __getattr__(name: str) -> Any:
    if name == "Page":
        from colbase.views._page import Page

        return Page
    raise AttributeError(f"module 'colbase.views' has no attribute {name!r}")
