"""Whether a person is at the other end of the kernel."""

import sys
from typing import Any


def _kernel() -> Any:
    ipython = sys.modules.get("IPython")
    return getattr(ipython.get_ipython(), "kernel", None) if ipython else None


def in_report() -> bool:
    """True under papermill and nbconvert, which unlike JupyterLab tell the kernel that nobody can answer a prompt."""
    kernel = _kernel()
    return kernel is not None and not getattr(kernel, "_allow_stdin", True)
