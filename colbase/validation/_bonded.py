from typing import Any

from colbase.models import bonded


def computed() -> dict[str, Any]:
    def stiffness(ratio: float, spacing: float) -> Any:
        changes = {"rib_bearing_ratio": ratio, "bar_spacing": spacing}
        return bonded.design_spring(**bonded.design_spring.example | changes).rotational_stiffness

    values = {f"{ratio} {spacing}": stiffness(ratio, spacing) for ratio in (2, 2.5, 3) for spacing in (100, 45)}
    low, high = values["2 100"], values["3 100"]
    return values | {"spread": (high - low) / (high + low)}
