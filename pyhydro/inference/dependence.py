"""Ranks and autocovariances, from which chains and records get their effective sizes."""

import numpy as np

from pyhydro.base.arguments import Array


def midranks(x: Array) -> Array:
    _, inverse, counts = np.unique(x, return_inverse=True, return_counts=True)
    ranks: Array = (np.cumsum(counts) - (counts - 1) / 2)[inverse]
    return ranks


def autocorrelation_time(covariances: Array) -> float:
    """1 + 2 (rho1 + rho2 + ...), summed in pairs while they stay positive (Geyer, 1992)."""
    pairs = covariances[: len(covariances) // 2 * 2].reshape(-1, 2).sum(axis=1)
    return float(2 * pairs[np.cumsum(pairs <= 0) == 0].sum() / covariances[0] - 1)


def autocovariances(x: Array) -> Array:
    """Sums of lagged products, about the mean."""
    spectrum = np.fft.rfft(x - x.mean(), 2 * len(x))
    return np.fft.irfft(spectrum * spectrum.conj())[: len(x)]
