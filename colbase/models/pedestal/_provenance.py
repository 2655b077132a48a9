"""Which of the pedestal rules the article prints, and which are inferred from its results."""

from colbase._language import Text
from colbase.models._model import Equation, Note

EQUATIONS = (
    Equation(
        "1",
        r"l_{ag} \geq \max(l_{ao}, 16 d_b, L_{ag}), \quad l_{ao} \leq 25 d_b, \quad L_{ag} = (D_c + j_{ta})/2",
    ),
    Equation("2", r"C_{sa} = (D_c - j_{ta})/2 \geq 4 d_a"),
    Equation("3", r"p_w = \frac{a_w}{B_c X} \geq p_{wh} = \max(0.003, p_{w0})"),
    Equation("3", r"n_w = \lceil j_o / X \rceil + 1, \quad j_o = D_g - d_{1T} - d_{1B}", "inferred"),
    Equation(
        "3",
        r"1.1\,\sigma_{wy} p_w + \frac{T_{HY}}{B_c j_o} \geq "
        r"\left(\frac{\phi_s R_{uD}}{R_{ua}} - \alpha_{wo}\right) \frac{F_c}{\beta_w}, \quad R_{ua} = 0.03\,\lambda_p",
        "inferred",
    ),
    Equation("4", r"T_{HY} = A_H \sigma_{wyH} \geq 0.1\,T_{gy}"),
    Equation("4", r"T_{gy} = 1.1\,a_g \sigma_y \quad (1.0\,a_g \sigma_y \text{ for SD490})", "inferred"),
    Equation("5", r"D_g / H_c \geq 1"),
    Equation("6", r"\lambda_p = V_{puh} / V_{muh} \geq 1"),
    Equation("6", r"V_{puh} = \kappa_u \phi F_j b_j l_{ag}, \quad F_j = 0.8\,F_c^{0.7}", "second-hand"),
)

NOTES = (
    Note(
        "published",
        Text(
            "The required anchorage length l_ao and the design shear V_muh are inputs: their formulas are in the "
            "SABTEC guidelines, not in the article. A check that lacks one is not determined.",
            "必要定着長さ l_ao と設計せん断力 V_muh は入力値である（算定式は SABTEC 指針にあり、記事にはない）。"
            "未入力の場合、その検定は判定不能となる。",
        ),
    ),
    Note(
        "inferred",
        Text(
            "The hoop sets, both sides of check 3's reinforcement rule and T_gy are inferred from five examples, all "
            "of design class II with an exterior joint on piles and one transverse beam. For any other case, give "
            "check 3's five constants (for the examples φ_s = 2, R_uD = 1/50, R_ua/λ_p = 0.03, α_wo = 0.6, β_w = 19).",
            "必要組数、検定③の補強筋量の両辺、および T_gy は、5 つの計算例（すべて設計区分 II、ト形、直交梁片側）から"
            "推定した。それ以外の場合は検定③の 5 定数を入力する"
            "（計算例では φ_s = 2、R_uD = 1/50、R_ua/λ_p = 0.03、α_wo = 0.6、β_w = 19）。",
        ),
    ),
    Note(
        "second-hand",
        Text(
            "κ_u is 1.0 for an interior joint, 0.7 for an exterior or T joint and 0.4 for an L joint. φ is 1.0 with "
            "transverse beams on both sides, else 0.85. b_j = B_g + Σ min(side overhang/2, D_c/4).",
            "κ_u は十字形 1.0、ト形・T 形 0.7、L 形 0.4。φ は両側直交梁付きで 1.0、それ以外は 0.85。"
            "b_j = B_g + Σ min(側面の出/2, D_c/4)。",
        ),
    ),
    Note(
        "assumed",
        Text(
            "Confining ties have the hoops' size and grade. A full-strength joint skips check 6, with λ_p = 1, "
            "unless V_muh is given. A beam's width beyond the pedestal's side does not count towards b_j.",
            "定着部拘束筋の径と鋼種は横補強筋と同じとする。保有耐力接合では V_muh を入力しない限り検定⑥を省略し、"
            "λ_p = 1 とする。柱型側面からはみ出す梁幅は b_j に算入しない。",
        ),
    ),
    Note(
        "published",
        Text(
            "A case is one beam's direction. The anchor bolts' cover across that beam is not checked: "
            "give the other direction a case of its own.",
            "1 ケースは基礎梁 1 方向の検定である。直交方向のアンカーボルトのかぶりは検定しないので、"
            "その方向は別のケースとして入力すること。",
        ),
    ),
    Note(
        "corrected",
        Text(
            "Table 8 prints l_ao/d_b ≥ 25 in check 1; the text and Table 6 have ≤ 25.",
            "表8の判定①にある l_ao/d_b ≥ 25 は誤植で、本文と表6では ≤ 25 である。",
        ),
    ),
)
