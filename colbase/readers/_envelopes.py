"""Envelopes, whose forces do not act together, as the combinations that bound them."""

import numpy as np
import pandas as pd

from colbase.errors import InputError
from colbase.readers._load_columns import FORCES
from colbase.readers._notices import Notice, listed, warn

MAX, MIN, SPECTRUM = "Max", "Min", "Spectrum"
_CORNERS = np.array(["N max, |M| max", "N min, |M| max", "N max, |M| min", "N min, |M| min"], dtype=object)


def expand_envelopes(loads: pd.DataFrame) -> pd.DataFrame:
    """`loads` with each Max and Min pair replaced by its worst combinations.

    Those are both ends of the axial force, each with the largest and with the smallest |M|, and all with the largest
    |Q|. The smallest |M|, which is 0 where the ends differ in sign, matters because friction grows with the bolts'
    tension. A "Spectrum" row stands for plus and minus its values. Equal combinations are given once.

    A new column `envelope` is True in these rows, and `step` names the combination, as in "N min, |M| max".
    """
    if absent := [name for name in ("base", "case", *FORCES) if name not in loads]:
        raise InputError(f"the loads have no {absent[0]!r} column")
    notices = list(loads.attrs.get("notices", ()))
    known = len(notices)
    result = loads.reset_index(drop=True)
    result["envelope"] = result.get("envelope", False)
    if "step" in result:
        steps = result["step"].astype(str).str.capitalize()
        ends = result.assign(step=steps)[steps.isin((MAX, MIN, SPECTRUM))]
        spectra = ends[ends["step"] == SPECTRUM]
        mirrored = spectra.assign(step=MIN, **{name: 0.0 - spectra[name] for name in FORCES})
        ends = pd.concat([ends.replace({"step": {SPECTRUM: MAX}}), mirrored])
        keys = [name for name in ("base", "case", "term") if name in ends]
        is_pair = ends.groupby(keys, sort=False, dropna=False)["step"].transform("nunique").to_numpy() == 2
        if not is_pair.all():
            cases = listed(ends["case"][~is_pair].unique())
            notices.append(
                Notice.of(
                    f"Case {cases} has only one of its Max and Min rows. That row is taken as it stands, "
                    "and may not be the worst.",
                    f"荷重ケース {cases} には Max と Min の一方しかありません。その行をそのまま用いますが、"
                    "最も不利とは限りません。",
                )
            )
        if is_pair.any():
            corners = _corners(ends[is_pair], keys)
            result = pd.concat([result.drop(index=ends.index[is_pair]), corners]).sort_index(kind="stable")
            result = result.reset_index(drop=True)
    result.attrs = {**loads.attrs, "notices": notices}
    warn(loads.attrs.get("source", "loads"), notices[known:])
    return result


def _corners(ends: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    groups = ends.groupby(keys, sort=False, dropna=False)
    low, high = (groups[list(FORCES)].agg(end).to_numpy(dtype=float, copy=True) for end in ("min", "max"))
    # A force that is not known at one end is not known at all.
    unknown = groups[list(FORCES)].count().to_numpy() < groups.size().to_numpy()[:, None]
    low[unknown] = high[unknown] = np.nan
    largest = np.where(np.abs(low) > np.abs(high), low, high)
    smallest = np.clip(0.0, low, high)
    axial_varies, moment_varies = high[:, 0] != low[:, 0], largest[:, 1] != smallest[:, 1]
    distinct = np.column_stack([np.ones(len(low), bool), axial_varies, moment_varies, axial_varies & moment_varies])
    group, corner = np.nonzero(distinct)
    return (
        groups.head(1)
        .iloc[group]
        .assign(
            axial_force=np.where(corner % 2, low[group, 0], high[group, 0]),
            moment=np.where(corner < 2, largest[group, 1], smallest[group, 1]),
            shear=largest[group, 2],
            step=_CORNERS[corner],
            envelope=True,
        )
    )
