"""Word outputs on disk: codes with their own list of words, so a later glossary cannot change their meaning."""

import json
from typing import Any

import numpy as np
import xarray as xr

from colbase.quantities import quantity

_CODE_KEYS = ("choices", "flag_values", "flag_meanings")


def code_attributes(name: object) -> dict[str, Any]:
    words = list(quantity(name).choices)
    meanings = " ".join(word.replace(" ", "_") for word in words)
    return dict(zip(_CODE_KEYS, (json.dumps(words), list(range(len(words))), meanings), strict=True))


def encoded(results: xr.Dataset) -> xr.Dataset:
    coded = {}
    for name, variable in results.data_vars.items():
        if quantity(name).kind == "choice" and variable.dtype == object:
            values, codes = variable.values, np.full(variable.shape, -1, np.int8)
            for code, word in enumerate(quantity(name).choices):
                codes[values == word] = code
            if (codes >= 0).all():
                coded[name] = xr.Variable(variable.dims, codes, variable.attrs | code_attributes(name))
    return results.assign(coded)


def decoded(stored: xr.Dataset) -> xr.Dataset:
    return stored.assign(
        {name: _as_words(found.variable) for name, found in stored.items() if "choices" in found.attrs}
    )


def _as_words(codes: xr.Variable) -> xr.Variable:
    words = np.array(json.loads(codes.attrs["choices"]), dtype=object)
    found = xr.apply_ufunc(
        lambda block: np.asarray(words.take(block), dtype=object), codes, dask="parallelized", output_dtypes=[object]
    )
    found.attrs = {key: value for key, value in codes.attrs.items() if key not in _CODE_KEYS}
    return found
