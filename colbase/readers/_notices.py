"""What a reader left out or assumed."""

import warnings
from collections.abc import Iterable, Sequence
from typing import Any, Self

from colbase._language import Text


class NoticeWarning(UserWarning):
    """A reader left something out, or assumed something."""


class Notice(str):
    """A sentence in English. Call it with "ja" for the Japanese."""

    _text: Text

    @classmethod
    def of(cls, en: str, ja: str) -> Self:
        notice = cls(en)
        notice._text = Text(en, ja)
        return notice

    def __call__(self, language: str = "en") -> str:
        return self._text(language)

    def __deepcopy__(self, memo: object) -> Self:
        # pandas deep-copies attrs in every operation.
        return self


def warn(source: object, notices: Iterable[Notice]) -> None:
    """Warn at the line that called the public reader."""
    for notice in notices:
        warnings.warn(f"{source}: {notice}", NoticeWarning, stacklevel=3)


def listed(items: Sequence[Any] | Any, most: int = 5) -> str:
    return ", ".join(str(item) for item in items[:most]) + (", …" if len(items) > most else "")
