"""A random motion whose response spectrum is fitted to a target."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from colbase.dynamics._oscillator import modal_response, pole

_Array = NDArray[np.float64]

DAMPING_RATIO = 0.05
LONGEST_PERIOD = 5.0
_PERIODS = 96
_SCALINGS = 4
_CORRECTIONS = 12


def shortest_period(time_step: float) -> float:
    return max(0.05, 5 * time_step)


def fitted_motion(random: np.random.Generator, target: Callable[[_Array], _Array], count: int, step: float) -> _Array:
    """Random phases under an envelope, scaled in frequency and then corrected in time. It ends at rest, in place."""
    from scipy import fft

    periods = np.geomspace(shortest_period(step), LONGEST_PERIOD, _PERIODS)
    wanted, poles = target(periods), [pole(period, DAMPING_RATIO) for period in periods]
    envelope = _envelope(count)
    # A motion with no constant or linear part ends at rest and in place. The higher terms take out slow wandering.
    to_rest = np.polynomial.legendre.legvander(np.linspace(-1, 1, count), round(count * step / LONGEST_PERIOD)).T
    rest_gain = np.linalg.inv(np.einsum("it,jt->ij", to_rest * envelope, to_rest))
    rest_gain = np.einsum("ij,jt->it", rest_gain, to_rest * envelope)

    # Each oscillator's absolute acceleration after a unit sample, as a share of its target.
    unit_sample = np.r_[0.0, 1.0, np.zeros(count - 1)]
    impulses = np.array([(root**2 * modal_response(unit_sample, step, root)).imag[1:] for root in poles])
    impulses /= wanted[:, None]
    size = fft.next_fast_len(2 * count, real=True)
    transfer = fft.rfft(impulses, size)

    # einsum, unlike a matrix product, uses no threads: it stays quick in a parallel sweep, and repeats to the last bit.
    def at_rest(motion: _Array) -> _Array:
        return motion - np.einsum("...k,kt->...t", np.einsum("...t,kt->...k", motion, to_rest), rest_gain)

    def responses(motion: _Array) -> _Array:
        return fft.irfft(transfer * fft.rfft(motion, size), size)[:, :count]

    frequencies = np.fft.rfftfreq(4 * count, step)[1:]
    phases = np.exp(2j * np.pi * random.random(len(frequencies)))
    band = (1 + (0.85 / LONGEST_PERIOD / frequencies) ** 8) * (1 + (frequencies * periods[0] / 1.1) ** 16)
    amplitudes = target(1 / frequencies) / np.sqrt(frequencies * band)
    for _ in range(_SCALINGS):
        motion = at_rest(envelope * np.fft.irfft(np.r_[0, amplitudes * phases], 4 * count)[:count])
        shortfall = 1 / np.abs(responses(motion)).max(axis=1)
        amplitudes *= np.interp(1 / frequencies, periods, shortfall, right=np.median(shortfall))

    # An oscillator's peak is linear in the samples, so the least change that moves every peak to its target is a
    # linear problem (after Lilhanand and Tseng). Peaks move in time as they change, hence the repeats.
    best, least = motion, np.inf
    for _ in range(_CORRECTIONS):
        history = responses(motion)
        times = np.abs(history).argmax(axis=1)
        peaks = history[np.arange(len(periods)), times]
        if (misfit := np.mean((np.abs(peaks) - 1) ** 4)) < least:
            best, least = motion, misfit
        influence = np.zeros((len(periods), count))
        for row, time in enumerate(times):
            influence[row, : time + 1] = impulses[row, time::-1]
        wavelets = at_rest(influence * envelope)
        coupling = np.einsum("it,jt->ij", influence, wavelets)
        coupling[np.diag_indices_from(coupling)] *= 1.05
        motion = motion + 0.8 * np.einsum("i,it->t", np.linalg.solve(coupling, np.sign(peaks) - peaks), wavelets)
    return best


def _envelope(count: int) -> _Array:
    """Jennings' shape: it rises for a twelfth of the duration, holds until the middle and decays to a tenth."""
    share = np.linspace(0, 1, count)
    shape = np.minimum((12 * share) ** 2, np.minimum(1, 0.1 ** (2 * share - 1)))
    return shape * np.minimum(1, 30 * (1 - share))
