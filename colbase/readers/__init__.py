"""Readers of tables and ground motions, as people save them."""

from colbase.readers._notices import Notice, NoticeWarning

__all__ = ["Notice", "NoticeWarning"]
