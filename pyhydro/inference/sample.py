"""The sample that every analysis works on: checked values, and their description."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.arguments import Array, Integers, vector
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, spans
from pyhydro.base.wording import named
from pyhydro.distributions.samples import Batch
from pyhydro.records import door
from pyhydro.records.censored import Censored, Past, past_of
from pyhydro.records.description import EXTREMES, Description, Kind
from pyhydro.records.provenance import Provenance
from pyhydro.records.record import Record, description_of

if TYPE_CHECKING:
    import pandas as pd

NO_INTERVALS: Array = np.empty((0, 2))


def negligible_note(count: int) -> str:
    """Return the note that so many negligible values were split off with the zeros."""
    return (
        f"{counted(count, 'value')} counted as zero, for being no more than a millionth of the "
        "sample's third largest."
    )


@dataclass(eq=False)
class Sample:
    description: Description
    #: The exact values as they came, in their order and with their gaps.
    given: Array
    #: The exact values, as a batch of one, without missing values or the zeros that were split off.
    batch: Batch
    #: The distinct censoring intervals, and how many observations each holds.
    intervals: Array
    weights: Array
    missing: int
    zeros: int
    split_zeros: bool
    record: Record | None = None
    censored: Censored | None = None
    #: The gauged values by their year or date, or position, where the data had labels.
    gauged: pd.Series | None = None
    #: What puts a companion of the caller's data, given value by value, in the order of `given`.
    order: Integers | slice = field(default_factory=lambda: slice(None))
    #: Where an interval may hold zeros that are split off, the share of it that is not zero.
    nonzero: Array | float = 1.0
    #: How many of the zeros that were split off came as negligible values, such as a model's 1e-10.
    negligible: int = 0

    @classmethod
    def of(
        cls, values: Array | Censored, description: Description, split_zeros: bool = False
    ) -> Sample:
        censored = None
        intervals = NO_INTERVALS
        weights = np.empty(0)
        if isinstance(values, Censored):
            censored = values
            between = censored.lower < censored.upper
            bounds = np.stack([censored.lower[between], censored.upper[between]], axis=1)
            intervals, counts = np.unique(bounds, axis=0, return_counts=True)
            weights = counts.astype(float)
            values = censored.lower[~between]
        batch = Batch.of(values[None])
        missing = len(values) - int(batch.sizes[0])
        zeros = int(batch.zeros[0]) if split_zeros else 0
        if split_zeros and ((batch.smallest[0] < 0 and not zeros) or (intervals[:, 1] <= 0).any()):
            bounds_too = ", and upper bounds above zero" if weights.size else ""
            raise DataError(
                f"{named('split_zeros')} needs values that are positive or zero{bounds_too}"
            )
        negligible = int(np.count_nonzero(batch.values[0, :zeros]))
        if negligible:
            values = np.where(values <= batch.values[0, zeros - 1], 0.0, values)
        if missing or zeros:
            batch = Batch.of(batch.values[:, zeros : batch.sizes[0]])
        return cls(
            description=description,
            given=values,
            batch=batch,
            intervals=intervals,
            weights=weights,
            missing=missing,
            zeros=zeros,
            split_zeros=bool(split_zeros),
            censored=censored,
            negligible=negligible,
        )

    @property
    def kind(self) -> Kind:
        return self.description.kind

    @property
    def extreme(self) -> str:
        return self.description.extreme

    @property
    def events_per_year(self) -> float:
        return self.description.events_per_year

    @property
    def name(self) -> str | None:
        return None if self.record is None else self.record.name

    @property
    def past(self) -> Past | None:
        return None if self.censored is None else past_of(self.censored)

    @property
    def measured(self) -> pd.Series | None:
        """The gauged values, without any estimates, whose years mean nothing."""
        if self.gauged is None or self.record is None or not self.record.estimated:
            return self.gauged
        return self.gauged[~self.gauged.index.isin(self.record.estimated)]

    @property
    def notes(self) -> list[str]:
        parts = (part for part in (self.record, self.censored) if part is not None)
        notes = [note for part in parts for note in part.notes]
        return [*notes, negligible_note(self.negligible)] if self.negligible else notes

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
        censored = int(self.weights.sum()) if self.weights.size else 0
        return int(self.batch.sizes[0]) + self.zeros + censored

    @property
    def years(self) -> float:
        return self.size / self.events_per_year

    @property
    def stays_positive(self) -> bool:
        """Whether a level under zero is impossible: no value is there, and none could be."""
        return bool(self.exact.size and self.exact[0] >= 0 and self.description.has_floor)

    def require(
        self, accepts: Container[Provenance], analysis: str, whose: str = "the record"
    ) -> None:
        """Refuse a history or estimated years, if the analysis does not accept them."""
        if self.past is not None and Provenance.HISTORICAL not in accepts:
            raise DataError(f"{analysis} takes no history; give the gauged years alone")
        if (
            self.record is not None
            and self.record.estimated
            and Provenance.ESTIMATED not in accepts
        ):
            raise DataError(
                f"{whose} has years that were estimated from another gauge "
                f"({spans(self.record.estimated)}). They carry the mean and the variance of a "
                f"longer span, and are not those years' own floods, which {analysis} needs; give "
                "the gauged years alone, without the extension"
            )

    def losses(self) -> list[Doubt]:
        text = f"{counted(self.missing, 'missing value')} left out"
        return [Doubt(Code.MISSING_VALUES, text)] if self.missing else []


_UNDESCRIBED = Description()


def prepare(
    data: door.SampleLike,
    extreme: str | None = None,
    events_per_year: float | None = None,
    split_zeros: bool = False,
    *,
    threshold: float | None = None,
    year_start: int | None = None,
    kinds: tuple[Kind, ...] = EXTREMES,
) -> Sample:
    """From what a caller passes, and says of it. A sample of any other `kinds` is refused."""
    values: Array | Censored
    if isinstance(data, Censored):
        past = past_of(data)
        record = door.as_record(past.source) if past else None
        values = data
    else:
        record = door.as_record(data)
        values = vector(data if record is None else record.series.to_numpy()).copy()
    description = _UNDESCRIBED if record is None else description_of(record)
    description = description.stated(extreme, events_per_year, threshold, year_start)
    description.require(kinds)
    sample = Sample.of(values, description, split_zeros)
    if record is None:
        return sample
    order = slice(None) if sample.censored is not None else door.own_order(data, record)
    return replace(sample, record=record, gauged=record.series, order=order)
