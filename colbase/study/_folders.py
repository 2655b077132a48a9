"""Output folders that a failed or second run cannot damage."""

import hashlib
import os
import re
import shutil
import unicodedata
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from colbase.errors import InputError

UNFINISHED = "unfinished"
_WRITTEN = ".colbase-files"
_PREVIOUS = ".previous"
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def safe_names(labels: Iterable[object], reserved: Iterable[str] = ()) -> list[str]:
    """A file name for each label that every system accepts, and that no other label shares in any letter case."""
    taken, names = {name.casefold() for name in reserved}, []
    for label in map(str, labels):
        name = re.sub(r"[^\w.+-]+", "_", unicodedata.normalize("NFC", label))[:60].strip("._") or "unnamed"
        if _WINDOWS_DEVICE.fullmatch(name):
            name = f"_{name}"
        while name.casefold() in taken:
            name += "-" + hashlib.sha256(label.encode()).hexdigest()[:6]
        taken.add(name.casefold())
        names.append(name)
    return names


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Create an output folder and hold it for one run. The system frees the lock if the run is killed."""
    lock = FileLock(folder / ".colbase-lock", timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(f"{folder}: another run is writing here. Wait for it, or choose another --out") from None
    except OSError as error:
        raise InputError(f"{folder}: cannot write here: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def replacing_file(path: Path) -> Iterator[Path]:
    """A temporary path that takes the place of `path` only if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        yield temporary
        os.replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing_file(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


@contextmanager
def replacing_contents(folder: Path) -> Iterator[Path]:
    """An empty folder whose contents replace the last run's in `folder`, only if the block ends well."""
    with locked(folder):
        staging = folder / ".writing"
        remove(staging)
        staging.mkdir()
        try:
            yield staging
            publish(staging, folder)
        finally:
            remove(staging)


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def written_names(folder: Path) -> set[str]:
    """What colbase put in this folder. Anything else there is the user's."""
    record = folder / _WRITTEN
    names = record.read_text(encoding="utf-8").splitlines() if record.is_file() else []
    return {name for name in names if name == Path(name).name and name not in ("", "..")}


def claim(folder: Path, names: Iterable[str]) -> None:
    """Record names that are about to be written, unless one of them is the user's."""
    ours, names = written_names(folder), set(names)
    for name in sorted(names - ours):
        if (folder / name).exists():
            raise InputError(f"{folder / name} was not written by colbase. Move it, or choose another --out")
    write_text(folder / _WRITTEN, "\n".join(sorted(ours | names)))


def publish(staging: Path, folder: Path, *, keep_others: bool = False) -> None:
    """Move the contents of `staging` into `folder`, in place of what colbase wrote there before.

    The old files all leave before the new ones arrive, so the two never mix, and come back if a move fails.
    """
    new = {entry.name for entry in staging.iterdir()} - {_WRITTEN}
    claim(folder, new)
    old = new if keep_others else written_names(folder) - {staging.name}
    previous = folder / _PREVIOUS
    remove(previous)
    previous.mkdir()
    moves = [(folder / name, previous / name) for name in sorted(old) if (folder / name).exists()]
    moves += [(staging / name, folder / name) for name in sorted(new)]
    try:
        for source, target in moves:
            source.rename(target)
    except BaseException:
        for source, target in reversed(moves):
            if target.exists() and not source.exists():
                target.rename(source)
        previous.rmdir()
        raise
    write_text(folder / _WRITTEN, "\n".join(sorted(written_names(folder) - old | new)))
    remove(previous)
    remove(staging)
