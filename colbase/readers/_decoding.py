"""The one step that turns a file's bytes into text."""

from pathlib import Path

from colbase.errors import InputError


def read_bytes(path: Path, max_bytes: int) -> bytes:
    try:
        if path.stat().st_size > max_bytes:
            raise InputError(f"the file is larger than the limit of {max_bytes / 1e6:.0f} MB")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None


def read_text(path: Path, max_bytes: int, encoding: str | None = None) -> str:
    """A file's text with \\n line ends. Errors do not name the file: wrap the call in `located`."""
    data = read_bytes(path, max_bytes)
    candidates = ["utf-16"] if data[:2] in (b"\xff\xfe", b"\xfe\xff") else ["utf-8-sig", "cp932", "cp1252"]
    for candidate in [encoding] if encoding else candidates:
        try:
            return data.decode(candidate).replace("\r\n", "\n").replace("\r", "\n")
        except UnicodeDecodeError:
            continue
    raise InputError("the file is not text in UTF-8, UTF-16, Shift_JIS or Windows-1252")
