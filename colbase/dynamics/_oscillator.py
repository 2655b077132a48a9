"""A damped linear oscillator under an acceleration that is linear between its samples, solved exactly."""

import numpy as np
from numpy.typing import NDArray


def pole(period: float, damping_ratio: float) -> complex:
    return 2 * np.pi / period * complex(-damping_ratio, np.sqrt(1 - damping_ratio**2))


def modal_response(acceleration: NDArray[np.float64], time_step: float, root: complex) -> NDArray[np.complex128]:
    """The history of q in q' = λq - a / Im(λ), from rest, where λ is `root`.

    Im(q) is the relative displacement, Im(λq) the relative velocity and Im(λ²q) the absolute acceleration. This is
    Nigam and Jennings' recurrence in complex form, which keeps its precision at long periods.
    """
    from scipy.signal import lfilter

    z = root * time_step
    mean_decay = np.expm1(z) / z
    of_new = (mean_decay - 1) / z if abs(z) > 1e-4 else 1 / 2 + z / 6 + z**2 / 24
    weights = -time_step / root.imag * np.array([of_new, mean_decay - of_new])
    return lfilter(weights, [1, -np.exp(z)], acceleration, zi=[-weights[0] * acceleration[0]])[0]
