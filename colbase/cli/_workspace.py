"""`colbase init` and `colbase lab`: a copy of the notebooks and studies that the user may edit."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

from colbase._language import check_language
from colbase._resources import NOTEBOOKS, STUDIES
from colbase.errors import InputError

_Language = Annotated[str, typer.Option(metavar="en|ja", help="The language of newly copied notebooks.")]


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put them.")], language: _Language = "en"
) -> None:
    """Copy the notebooks and studies, to edit. Overwrites nothing."""
    check_language(language)
    copied = kept = 0
    for source in (NOTEBOOKS, STUDIES):
        for file in sorted(source.rglob("*")):
            relative = file.relative_to(source.parent)
            if not file.is_file() or any(part.startswith(".") for part in relative.parts):
                continue
            if os.path.lexists(folder / relative):
                kept += 1
                continue
            try:
                (folder / relative).parent.mkdir(parents=True, exist_ok=True)
                (folder / relative).write_bytes(_in_language(file, language))
            except OSError as error:
                raise InputError(f"{folder}: cannot write here: {error.strerror}") from None
            copied += 1
    typer.echo(f"Copied {copied} files to {folder}" + (f"; kept {kept} that were already there." if kept else "."))


def _in_language(file: Path, language: str) -> bytes:
    if file.suffix != ".ipynb" or language == "en":
        return file.read_bytes()
    import nbformat

    from colbase.views._report import translate

    notebook = nbformat.read(file, as_version=4)
    translate(notebook, language)
    for cell in notebook.cells:
        if "parameters" in cell.metadata.get("tags", ()):
            cell.source = cell.source.replace('language = "en"', f'language = "{language}"')
    return str(nbformat.writes(notebook)).encode()


def lab(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Your copy of the notebooks.")] = Path("colbase-work"),
    language: _Language = "en",
    port: Annotated[int | None, typer.Option(help="The port to listen on.")] = None,
    browser: Annotated[bool, typer.Option(help="Open a browser.")] = True,
) -> None:
    """Open JupyterLab on your copy of the notebooks."""
    init(folder, language)
    # Jupyter's own defaults stand: it listens on loopback only, and asks for a token.
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder.resolve()}"]
    command.append("--LabApp.default_url=/lab/tree/notebooks/start.ipynb")
    command += [f"--port={port}"] * (port is not None) + ["--no-browser"] * (not browser)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    if os.name == "posix":
        sys.stdout.flush()
        os.execv(sys.executable, command)
    raise typer.Exit(subprocess.call(command))
