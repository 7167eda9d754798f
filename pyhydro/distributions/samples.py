"""A batch of samples, and the statistics from which every closed-form estimator starts."""

from __future__ import annotations

import copy
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import (
    Array,
    Integers,
    Numbers,
    first_argument,
    floats,
    refuse_infinite,
    whole,
)
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import warn
from pyhydro.base.missing import warn_of_code
from pyhydro.base.native import statistics
from pyhydro.records.door import StationsLike, as_stations

_CACHED = 1 << 16


class Moments(NamedTuple):
    """Moments with the divisor n. The kurtosis is in excess of the normal distribution's."""

    mean: Array
    deviation: Array
    skewness: Array
    kurtosis: Array


class Batch:
    """A row for each sample, sorted, with the missing values last. A single fit has one row."""

    def __init__(self, ordered: Array) -> None:
        self.values = ordered
        sizes, first = statistics.lmoments(ordered.T, 4)
        self.sizes: Integers = sizes
        #: Rows of l1, l2, tau3 and tau4.
        self.lmoments: Array = first.T

    @classmethod
    def of(cls, rows: Array) -> Batch:
        ordered = np.array(rows, dtype=np.float64, order="C")
        ordered.sort(axis=1)
        return cls(ordered if ordered.shape[1] else np.full((len(rows), 1), np.nan))

    @staticmethod
    def with_lmoments(rows: Numbers) -> Batch:
        """Samples of which only l1, l2, tau3, ... are known."""
        return _Summarised(np.reshape(floats(rows), (len(floats(rows)), -1)))

    def __len__(self) -> int:
        return len(self.values)

    @property
    def smallest(self) -> Array:
        return self.values[:, 0]

    @property
    def largest(self) -> Array:
        if len(self) == 1:
            return self.values[:, self.sizes[0] - 1]
        return self.values[np.arange(len(self)), self.sizes - 1]

    def only(self, rows: np.ndarray) -> Batch:
        return Batch(self.values[rows])

    def wild_and_zeros(self, minima: bool, allowance: float = 1.0) -> Any:
        """Return each sample's number of wild values, negative at the low end, and its `zeros`."""
        return statistics.wild_and_zeros(self.values.T, self.sizes, minima, allowance)

    @property
    def zeros(self) -> Integers:
        """The number of each sample's values that are zero or negligible, if none is lower.

        A negligible value, of either sign, is at most a millionth of the third largest.
        """
        return np.asarray(self.wild_and_zeros(False)[1])

    def without_zeros(self) -> Batch:
        """Return the samples without the values that are zero or negligible."""
        is_zero = np.arange(self.values.shape[1]) < self.zeros[:, None]
        return Batch.of(np.where(is_zero, np.nan, self.values))

    def higher_lmoments(self, orders: int) -> Array:
        result: Array = statistics.lmoments(self.values.T, orders)[1].T
        return result

    def logarithms(self) -> Batch:
        return Batch(np.log(self.values))

    def moments(self) -> Moments:
        # In units of l2, so that no power overflows.
        mean, unit = self.lmoments[:2]
        scaled = np.nan_to_num((self.values - mean[:, None]) / unit[:, None], copy=False)
        squares = scaled * scaled
        m2, m3, m4 = (p.sum(axis=1) / self.sizes for p in (squares, squares * scaled, squares**2))
        return Moments(mean, unit * np.sqrt(m2), m3 / m2**1.5, m4 / m2**2 - 3)


class Digest(Batch):
    """A batch for estimators that need only its L-moments and extremes. The rows are sorted a few
    at a time, in the processor's cache, and are not kept unless something asks for them."""

    def __init__(self, rows: np.ndarray, minima: bool) -> None:
        self._rows = rows
        self._chosen = np.arange(len(rows))
        self._minima = minima
        self._counts = np.empty((3, len(rows)), np.int32)
        self._found = np.empty((6, len(rows)))
        self.sizes = self._counts[0]
        self.lmoments = self._found[:4]
        step = max(1, _CACHED // rows.shape[1])
        room = np.empty((min(step, len(rows)), rows.shape[1]))
        for first in range(0, len(rows), step):
            part = room[: len(rows) - first]
            part[:] = rows[first : first + step]
            part.sort(axis=1)
            statistics.digest(part.T, minima, first + 1, self._counts.T, self._found.T)

    @cached_property
    def values(self) -> Array:  # type: ignore[override]
        return Batch.of(self._rows[self._chosen]).values

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def smallest(self) -> Array:
        return np.asarray(self._found[4])

    @property
    def largest(self) -> Array:
        return np.asarray(self._found[5])

    def only(self, rows: np.ndarray) -> Batch:
        part = copy.copy(self)
        vars(part).pop("values", None)
        part._chosen = self._chosen[rows]
        part._counts = self._counts[:, rows]
        part._found = self._found[:, rows]
        part.sizes = part._counts[0]
        part.lmoments = part._found[:4]
        return part

    def wild_and_zeros(self, minima: bool, allowance: float = 1.0) -> Any:
        if minima == self._minima and allowance == 1:
            return self._counts[1:]
        return super().wild_and_zeros(minima, allowance)


class _Summarised(Batch):
    def __init__(self, rows: Array) -> None:
        super().__init__(np.full((rows.shape[1], 1), np.nan))
        self._rows = rows
        self.lmoments = rows[:4]

    def higher_lmoments(self, orders: int) -> Array:
        return self._rows[:orders]


def lmoments(
    x: StationsLike | None = None,
    n_moments: int = 4,
    *,
    axis: int | None = None,
    data: StationsLike | None = None,
) -> Array:
    """Unbiased sample L-moments: l1, l2, then the ratios t3, t4, ...

    Parameters
    ----------
    x, data : array_like
        Missing values are left out, with a warning.
    n_moments : int
        How many, from 1 to 20.
    axis : int
        The axis along which each sample runs: by default a DataFrame's rows, a DataArray's time,
        or else the last. The L-moments take its place. Among several samples, one that is too
        short or constant gives NaN, with a warning.

    Examples
    --------
    >>> lmoments([1, 2, 4, 8], 3).round(4).tolist()
    [3.75, 1.9167, 0.3913]
    """
    x = first_argument(x, "x", data)
    orders = whole(n_moments, "n_moments", 1, 20)
    stations = as_stations(x, axis, squeeze=True)
    rows = floats(stations.rows)
    shape = stations.shape
    refuse_infinite(rows)
    warn_of_code(rows)
    batch = Batch.of(rows)
    result = batch.higher_lmoments(orders).T
    undefined = int((~np.isfinite(result)).any(axis=1).sum())
    need = f"{orders} L-moments need {orders} values" + (", not all equal" if orders > 2 else "")
    if undefined and not shape:
        raise DataError(f"{need}; the sample has {batch.sizes[0]}")
    given = sum(map(len, stations.records)) if stations.records else rows.size
    if missing := given - int(batch.sizes.sum()):
        text = f"missing values left out: {missing:,}"
        warn(Doubt(Code.MISSING_VALUES, text))
    if undefined:
        text = f"{undefined:,} of {len(rows):,} samples give NaN: {need}"
        warn(Doubt(Code.NO_RESULT, text))
    return np.moveaxis(result.reshape(*shape, orders), -1, stations.axis)
