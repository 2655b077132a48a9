"""The sentences and small pieces that the summary, the sheets and the sizing report share."""

import math
from collections.abc import Iterable
from typing import Any

from colbase._language import Text
from colbase.models.exposed._printed import STANDARD_TITLES
from colbase.models.exposed._rules import RULES
from colbase.quantities import quantity

HEADINGS = {
    "base": Text("Base", "符号"),
    "design": Text("Design", "柱脚"),
    "status": Text("Result", "判定"),
    "case": Text("Case", "荷重ケース"),
    "failed_checks": Text("Failed checks", "NG の検定"),
    "waived": Text("Waived checks", "適用しない検定"),
    "load_rows": Text("Load rows", "荷重の行数"),
    "check": Text("Check", "検定"),
    "demand": Text("Result", "計算値"),
    "limit": Text("Limit", "制限値"),
    "left": Text("Left side", "左辺"),
    "right": Text("Right side", "右辺"),
    "ratio": Text("Ratio", "検定比"),
    "force_ratio": Text("Forces alone", "応力のみ"),
    "force_ratio_note": Text(
        "“Forces alone” is the largest ratio without the joint factor, the cone, the plate at the bolts' strength "
        "and the detailing rules.",
        "「応力のみ」は、接合部係数・コーン破壊・ボルト耐力時のプレート曲げ・仕様規定を除いた最大の検定比。",
    ),
    "symbols": Text("Symbols", "記号"),
    "term": Text("Term", "種別"),
    "inputs": Text("The base", "柱脚の諸元"),
    "stiffness": Text("Rotational stiffness", "回転剛性"),
    "loads": Text("Loads", "荷重"),
    "allowable": Text("Allowable stresses", "許容応力度の検定"),
    "strength": Text("Ultimate strength, joint and cone", "終局耐力・接合部係数・コーン破壊の検定"),
    "detailing": Text("Detailing", "仕様規定"),
    "notices": Text("About the load table", "荷重表について"),
    "not_checked": Text("Not checked", "検討していない事項"),
    "assumptions": Text("Assumptions", "仮定"),
    "notes": Text("Notes", "注記"),
    "summary": Text("Summary", "一覧"),
}
STATUSES = {"pass": Text("OK"), "fail": Text("NG"), "not checked": Text("NOT CHECKED", "未検定")}
NO_LOADS = Text(
    "The load table has no row to check for this base.", "荷重表に、この符号の検定対象となる行がありません。"
)
NOT_CHECKED = (
    Text(
        "Biaxial bending, shear across the bending direction, and torsion. Checking each direction alone does not "
        "cover loads that act in both.",
        "二軸曲げ、直交方向のせん断力、ねじり。方向ごとの検定は、二方向に同時に作用する荷重の検定にはならない。",
    ),
    Text(
        "Load combinations and their factors: each row is checked as it is given.",
        "荷重の組合せと割増し係数。各行は与えられた値のまま検定した。",
    ),
    Text("The column, its welds to the plate, and the mortar.", "柱、柱とベースプレートの溶接、ベースモルタル。"),
    Text(
        "The pedestal's reinforcement, break-out of its edge in shear, bearing at the anchor heads, and the footing.",
        "柱型の配筋、せん断力による側面の破壊、定着金物の支圧、基礎。",
    ),
    Text(
        "Plate bending under the ultimate bearing stress, the bolts' bending and elongation capacity, and fatigue.",
        "終局時の支圧によるベースプレートの曲げ、ボルトの曲げと伸び能力、疲労。",
    ),
)


def headings(language: str) -> dict[str, str]:
    return {name: text(language) for name, text in HEADINGS.items()}


def ratio_text(ratio: float) -> str:
    """Rounded up, so that a failure never reads 1.000."""
    return f"{math.ceil(ratio * 1000 - 1e-9) / 1000 + 0.0:.3f}" if ratio < 1e6 else "∞"


def check_titles(names: Iterable[str], language: str) -> str:
    return Text("; ", "、")(language).join(RULES[name].title(language) for name in names)


def case_text(case: object, step: object) -> str:
    return f"{case} ({step})" if step else str(case)


def value_text(name: str, value: Any, language: str) -> str:
    if name == "standard":
        return STANDARD_TITLES[str(value)](language)
    return quantity(name).format(without_noise(value), language)


def without_noise(value: Any) -> Any:
    """An analysis program prints a force of nothing as 1e-13 kN."""
    return 0.0 if isinstance(value, float) and abs(value) < 1e-4 else value


def notice_texts(notices: Iterable[str], language: str) -> list[str]:
    """A reader's notice is a sentence that can be called for its translation."""
    return [notice(language) if callable(notice) else notice for notice in notices]
