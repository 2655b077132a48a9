"""The error that bad input raises, and helpers that word it."""

import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

__all__ = ["InputError"]


class InputError(ValueError):
    """An impossible or unreadable input. The message names the input, its value and what is allowed."""


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest spelling."""
    spellings = {option.casefold(): option for option in known}
    typed = unicodedata.normalize("NFKC", str(name)).casefold()
    swapped = [option for option in spellings if sorted(option) == sorted(typed)]
    nearest = swapped or get_close_matches(typed, spellings, n=1)
    message = f"unknown {what} {str(name)!r}."
    if nearest:
        message += f" Did you mean {spellings[nearest[0]]!r}?"
    if spellings and (not nearest or len(spellings) <= 8):
        message += f" Choose from: {', '.join(spellings.values())}."
    return InputError(message)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file, key or row in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
