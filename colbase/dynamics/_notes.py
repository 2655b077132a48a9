"""The equations and assumptions that are shown with the seismic models' results."""

from colbase._language import Text
from colbase.models._model import Equation, Note

BASE_EQUATIONS = [
    Equation("", r"C_i = k_c \max(0, \; -v - y_i \theta)", "derived"),
    Equation("", r"T_j = \min(T_y, \; k_b \max(0, \; v + y_j \theta - \delta_{p,j}))", "derived"),
    Equation("", r"N = \sum C_i - \sum T_j, \quad M = \sum T_j y_j - \sum C_i y_i", "derived"),
]
MOTION_EQUATIONS = [
    Equation("", r"m \frac{d^2 u}{dt^2} + c \frac{du}{dt} + R(u) = W - m \, a_g", "derived"),
    Equation("3.a", r"Q_s = \max(0, \; |Q| - \mu \sum C_i)"),
]
BASE = Note(
    "assumed",
    Text(
        "An exposed base is a rigid plate on elastic, compression-only bearing springs. Its bolts are tension-only and "
        "elastic-plastic, and keep their stretch. Bolts do not break, concrete does not crush, and the plate does not "
        "slide.",
        "露出柱脚は、圧縮のみに働く弾性支圧ばね上の剛板とする。ボルトは引張のみに働く完全弾塑性で、塑性伸びが残留する。"
        "ボルトの破断、コンクリートの圧壊、ベースプレートの滑りは考慮しない。",
    ),
)
FRAME = Note(
    "assumed",
    Text(
        "The frame is plane, with rigid floors, loads at the joints and hinges at the member ends. Members do not "
        "buckle or lose strength. Panel zones and shear deformation are left out. P-delta uses the floors' weights.",
        "骨組は剛床の平面骨組とし、荷重は節点に与え、材端に塑性ヒンジを設ける。座屈、耐力劣化、パネルとせん断の変形は"
        "考慮しない。P-Δ効果は各階の重量による。",
    ),
)
EXAMPLE = Note(
    "assumed",
    Text(
        "Unless a frame is given, it is a stand-in for Yamanishi's. Its spans, first storey, beam strengths, dead "
        "loads and lever arms are published or inferred; the rest is assumed.",
        "骨組を指定しない場合は山西の骨組の代替モデルを用いる。スパン、第1層の階高、梁の耐力、長期軸力、応力中心間距離は"
        "公表値または推定値であり、柱、ボルト、上層の階高、質量、減衰は仮定である。",
    ),
)
DAMPING = Note(
    "assumed",
    Text(
        "Stiffness damping acts only between the hinges, so open gaps and yielded hinges carry no damping force. "
        "An analysis that collapses or fails has no results, only a status and a time.",
        "剛性比例減衰はヒンジ間の弾性部分のみに与え、離間部や降伏ヒンジには減衰力を生じさせない。"
        "倒壊または収束しなかった解析は、状態と時刻のみを示す。",
    ),
)
SYNTHETIC = Note(
    "assumed",
    Text(
        'The record "synthetic" is not an earthquake: it is fitted to the design spectrum of Notification 1461. '
        "A vertical record is scaled by the same factor as the horizontal one.",
        "「synthetic」は観測記録ではなく、告示第1461号のスペクトルに適合させた模擬地震波である。"
        "鉛直動には水平動と同じ倍率を乗じる。",
    ),
)
AI_PATTERN = Note(
    "second-hand",
    Text(
        "The Ai load pattern uses the design period of a steel building, 0.03 s for each metre of height.",
        "Ai分布の設計用一次固有周期は、鉄骨造の略算式 T = 0.03h による。",
    ),
)
PROTOCOL = Note(
    "assumed",
    Text(
        "Wakabayashi et al. applied this protocol to the drift angle of encased bases. Here it turns the plate.",
        "若林らはこの載荷則を根巻き柱脚の部材角に適用した。ここではベースプレートの回転角として与える。",
    ),
)
