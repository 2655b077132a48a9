"""The units, labels and origin that a result carries."""

import hashlib
import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import colbase
from colbase._resources import DATA
from colbase.models._model import Model
from colbase.quantities import glossary, quantity
from colbase.study._choices import is_coded, word_variable
from colbase.study._plan import Plan

RESULT_FORMAT = 1
_PRESENTATION = ("views", "cli", "validation")


def variable_attributes(name: object) -> dict[str, str]:
    row = quantity(name)
    attributes = {"long_name": row.label("en")}
    return attributes | {"units": row.unit} if name in glossary() and row.is_number else attributes


def labelled_result(plan: Plan, coords: xr.Dataset, arrays: Mapping[str, Any]) -> xr.Dataset:
    result = coords.assign({name: _variable(name, plan.outputs[name].dims, values) for name, values in arrays.items()})
    for name, variable in result.variables.items():
        variable.attrs = variable_attributes(name)
    function = plan.function
    others = {name: value for name, value in plan.grid.fixed.items() if name not in coords.coords}
    result.attrs = {
        "format_version": RESULT_FORMAT,
        "colbase_version": colbase.__version__,
        "model": function.name if isinstance(function, Model) else getattr(function, "__qualname__", repr(function)),
        "source": str(function.source or "") if isinstance(function, Model) else "",
        "inputs": json.dumps([*plan.grid.varied, *plan.grid.fixed]),
        "other_inputs": json.dumps(others, default=_described, ensure_ascii=False),
    }
    return result


def _variable(name: str, dims: tuple[str, ...], values: np.ndarray) -> xr.Variable:
    return (
        word_variable(dims, values, quantity(name).choices)
        if is_coded(name, values.dtype)
        else xr.Variable(dims, values)
    )


def _described(value: Any) -> Any:
    return value.to_table() if hasattr(value, "to_table") else repr(value)


def result_inputs(results: xr.Dataset) -> dict[str, Any]:
    """The arguments with which `sweep` gives this result again."""
    others = json.loads(results.attrs.get("other_inputs", "{}"))
    names = [name for name in json.loads(results.attrs.get("inputs", "[]")) if name in results.coords]
    return {name: results[name] if results[name].ndim else results[name].item() for name in names} | others


def digest(*parts: Any) -> str:
    hashed = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            hashed.update(f"{part.dtype}{part.shape}".encode())
            part = part.tolist() if part.dtype == object else part.tobytes()
        data = part if isinstance(part, bytes) else json.dumps(part, default=repr).encode()
        hashed.update(len(data).to_bytes(8) + data)
    return hashed.hexdigest()


@cache
def code_digest(*, presentation: bool = False) -> str:
    """Changes with any code or data that a number depends on, and with `presentation`, that a report does."""
    package = Path(colbase.__file__).parent
    code = [path for path in package.rglob("*") if path.suffix in (".py", ".css", ".html")]
    if not presentation:
        code = [path for path in code if path.relative_to(package).parts[0] not in _PRESENTATION]
    contents = (path.read_bytes().replace(b"\r\n", b"\n") for path in (*code, *DATA.rglob("*.csv")))
    return digest(*sorted(contents))
