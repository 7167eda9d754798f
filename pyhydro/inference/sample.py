"""Turns what a user passes to `fit` into a checked sample."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, choice, positive, vector
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted
from pyhydro.base.wording import named
from pyhydro.laws.samples import Batch
from pyhydro.records.censored import Censored
from pyhydro.records.door import as_record, refuse_hydrograph
from pyhydro.records.record import Record

NO_INTERVALS: Array = np.empty((0, 2))
_NO_WEIGHTS: Array = np.empty(0)


@dataclass
class Sample:
    #: The exact values, as a batch of one, without missing values or the zeros that were split off.
    batch: Batch
    #: The distinct censoring intervals, and how many observations each holds.
    intervals: Array
    weights: Array
    zeros: int
    split_zeros: bool
    extreme: str
    events_per_year: float
    record: Record | None
    censored: Censored | None
    #: The values as they came, in their order.
    given: Array
    warnings: list[str]
    #: The caller said which tail is wanted.
    tail_stated: bool
    rate_stated: bool
    #: Where an interval may hold zeros that are split off, the share of it that is not zero.
    nonzero: Array | float = 1.0

    @property
    def fitted_weights(self) -> Array:
        return self.weights * self.nonzero

    @property
    def zero_share(self) -> float:
        return (self.zeros + float((self.weights - self.fitted_weights).sum())) / self.size

    @property
    def zero_posterior(self) -> tuple[float, float]:
        """The shapes of Jeffreys' beta posterior for the mass at zero."""
        known = self.size - self.weights[self.intervals[:, 0] <= 0].sum()
        zeros = known * self.zero_share if self.weights.size else self.zeros
        return zeros + 0.5, known - zeros + 0.5

    @property
    def exact(self) -> Array:
        values: Array = self.batch.values[0, : self.batch.sizes[0]]
        return values

    @property
    def size(self) -> int:
        return (
            int(self.batch.sizes[0]) + self.zeros + (self.weights.size and int(self.weights.sum()))
        )

    @property
    def years(self) -> float:
        return self.size / self.events_per_year


def prepare(
    data: Any, extreme: str | None, events_per_year: float | None, split_zeros: bool
) -> Sample:
    censored = data if isinstance(data, Censored) else None
    record = as_record(data) if censored is None else censored._source
    stated = extreme is not None
    rate = None if events_per_year is None else positive(events_per_year, "events_per_year")
    if record is not None:
        if rate is None:
            refuse_hydrograph(None if record.events_per_year else record.series.index)
        extreme = extreme or record.extreme
        rate = rate or record.events_per_year
    intervals = NO_INTERVALS
    weights = _NO_WEIGHTS
    if censored is None:
        given = vector(data if record is None else record.series.to_numpy()).copy()
    else:
        between = censored.lower < censored.upper
        given = censored.lower[~between]
        bounds = np.stack([censored.lower[between], censored.upper[between]], axis=1)
        intervals, counts = np.unique(bounds, axis=0, return_counts=True)
        weights = counts.astype(float)
    batch = Batch.of(given[None])
    zeros = 0
    notes = []
    if missing := len(given) - int(batch.sizes[0]):
        notes.append(f"{counted(missing, 'missing value')} left out")
    if split_zeros:
        if batch.smallest[0] < 0 or (intervals[:, 1] <= 0).any():
            raise DataError(
                f"{named('split_zeros')} needs values that are positive or zero"
                + ", and upper bounds above zero" * bool(weights.size)
            )
        zeros = int((given == 0).sum())
    if missing or zeros:
        batch = Batch.of(batch.values[:, zeros : batch.sizes[0]])
    extreme = choice(extreme or "high", "extreme", ("high", "low"))
    return Sample(
        batch, intervals, weights, zeros, bool(split_zeros), extreme, rate or 1.0, record, censored,
        given, notes, stated, rate is not None,
    )  # fmt: skip
