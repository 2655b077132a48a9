"""Mechanics as pure numpy functions, one topic a module."""

import pkgutil
from importlib import import_module
from typing import Any

from colbase.errors import unknown
from colbase.models._model import Model

__all__ = ["all_models", "find_model"]

# Models that live in a layer above this one, by the module name that a study file uses.
_ELSEWHERE = {"seismic": "colbase.dynamics.seismic"}


def _modules() -> dict[str, str]:
    here = (module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_"))
    return {name: f"{__name__}.{name}" for name in here} | _ELSEWHERE


def _models_in(path: str) -> dict[str, Model[..., Any]]:
    found = (value for name, value in vars(import_module(path)).items() if not name.startswith("_"))
    return {m.name: m for m in found if isinstance(m, Model) and f"{m.__module__}.".startswith(f"{path}.")}


def all_models() -> dict[str, Model[..., Any]]:
    """Every model, by its name in a study file."""
    return {name: m for path in _modules().values() for name, m in _models_in(path).items()}


def find_model(name: str) -> Model[..., Any]:
    """The model that a study file calls `name`, such as "exposed.ultimate_strength"."""
    path = _modules().get(name.partition(".")[0])
    if path and (found := _models_in(path).get(name)):
        return found
    raise unknown("model", name, all_models())
