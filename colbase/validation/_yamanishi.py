from typing import Any

import numpy as np

from colbase.models import example_frame, fixity, shear_key, yielding


def computed() -> dict[str, Any]:
    values: dict[str, Any] = {
        f"spring {target} {top}": fixity.required_spring_ratio(target, top)
        for target in (0.8, 0.9, 0.95)
        for top in (0.1, 3, 10, np.inf)
    }
    outer = example_frame.collapse_range("outer")
    values["outer min"], values["outer max"] = outer
    values["inner max"] = example_frame.collapse_range("inner").max_axial_force
    for position, inputs in example_frame.SHEAR_KEY_CASES.items():
        values[f"key {position}"] = shear_key.demand(**inputs)
    for joint_factor in (0.7, 0.8, 1.0, 1.2, 1.4):
        order = yielding.yielding_order(joint_factor, *outer, **example_frame.lever_base("outer"))
        values |= {f"{name} {joint_factor}": value for name, value in order._asdict().items()}
    return values
