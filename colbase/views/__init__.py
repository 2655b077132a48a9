"""Figures, tables, explorers and reports."""

from typing import TYPE_CHECKING

from colbase._lazy import lazy_names

if TYPE_CHECKING:
    from colbase.views._page import Page

__getattr__ = lazy_names(__name__, {"Page": "._page"})
__all__ = ["Page"]
