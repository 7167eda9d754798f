"""Sen's (1968) slope and its limits: order statistics of the slopes between all pairs of values."""

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array
from pyhydro.base.native import statistics

#: A longer series does not list its slopes, and finds each by bisection.
_PAIRWISE = 2000


def _ties(x: Array) -> Array:
    return np.unique(x, return_counts=True)[1].astype(float)


class Slopes:
    def __init__(self, x: Array, times: Array) -> None:
        present = ~np.isnan(x)
        self._x = x[present] - np.median(x[present])
        self._times = times[present] - times[0]
        n = len(self._x)
        self._together = _ties(self._times)
        self._count = int(n * n - self._together @ self._together) // 2
        self._known: dict[float, float] = {}
        self._listed = None
        if n <= _PAIRWISE:
            i, j = np.triu_indices(n, 1)
            apart = self._times[j] - self._times[i]
            self._listed = np.sort((self._x[j] - self._x[i])[apart != 0] / apart[apart != 0])

    def _below(self, slope: float) -> float:
        """S of the series less a line counts the slopes above that line's, less those below."""
        if slope not in self._known:
            rest = self._x - slope * self._times
            s = statistics.kendall(rest[:, None], rest.argsort()[:, None], [len(rest)])[0][0]
            self._known[slope] = (self._count - s) / 2
        return self._known[slope]

    def _ranked(self, rank: int) -> float:
        """Counted from 0."""
        if self._listed is not None:
            return float(self._listed[rank])
        ties = _ties(self._x)
        if abs(self._below(0.0) - rank - 0.5) < (ties @ (ties - 1)) / 4:
            return 0.0
        high = 2 * np.ptp(self._x) / np.diff(np.unique(self._times)).min() + 1e-300
        low = -high
        finest = max(1e-15 * np.ptp(self._x) / self._times[-1], 1e-300)
        while high - low > max(1e-13 * abs(low), finest):
            middle = (low + high) / 2
            low, high = (middle, high) if self._below(middle) < rank + 0.5 else (low, middle)
        return float((low + high) / 2)

    def median(self) -> float:
        if not self._count:
            return 0.0
        return (self._ranked((self._count - 1) // 2) + self._ranked(self._count // 2)) / 2

    def limits(self, variance: float, level: float) -> tuple[float, float]:
        """From the variance of Kendall's S."""
        if not self._count:
            return np.nan, np.nan
        t = self._together
        tied = float(t @ ((t - 1) * (2 * t + 5))) / 18
        reach = special.ndtri((1 + level) / 2) * max(variance - tied, 0.0) ** 0.5
        low = round((self._count - reach) / 2) - 1
        high = round((self._count + reach) / 2)
        return self._ranked(max(low, 0)), self._ranked(min(high, self._count - 1))
