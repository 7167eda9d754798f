"""What an answer is of: the kind of sample, its season and span, and how its values are known."""

from __future__ import annotations

import calendar
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.messages import counted, figure, if_shared, in_unit, listed
from pyhydro.checks.seasons import in_words
from pyhydro.inference.sample import Sample
from pyhydro.records.censored import PerceptionThreshold
from pyhydro.records.description import KIND_NAMES, Kind
from pyhydro.records.record import origin_of
from pyhydro.records.time import ALL_MONTHS, Months, years_in

#: The sentence names so many historical periods.
_MOST_PERIODS = 4


def _first_and_last_years(sample: Sample) -> list[int]:
    """Return the ends of a sample's span, or nothing if it has no years.

    For peaks that is when the gauge ran, which is longer than from the first peak to the last.
    """
    exposure = sample.description.exposure
    if exposure is not None and exposure.observed.any():
        ends = exposure.days[exposure.observed > 0][[0, -1]]
        return [int(str(year)) for year in ends.astype("M8[Y]")]
    if sample.gauged is None or (years := years_in(sample.gauged.index)) is None:
        return []
    years = years[~np.isnan(sample.gauged.to_numpy())]
    return [int(years.min()), int(years.max())] if len(years) else []


def _count_of_values(sample: Sample) -> int:
    """Return the size of a sample, without the years of any history."""
    if sample.past is None or sample.gauged is None:
        return sample.size
    return int(sample.gauged.count())


class Basis(NamedTuple):
    """The samples behind an answer. What differs between several samples is None."""

    kind: Kind
    #: The count of values in all the samples, without the years of any history.
    values: int
    #: How many samples there are, and what each one is, such as a "station".
    samples: int
    axis: str | None
    quantity: str | None
    unit: str | None
    months: Months | None
    year_start: int | None
    threshold: float | None
    events_per_year: float | None
    first_year: int | None
    last_year: int | None
    #: How many of the values were estimated from another gauge.
    estimated: int
    history: list[PerceptionThreshold]
    #: What the values of the file were multiplied by.
    factor: float | None

    @classmethod
    def of(cls, samples: Sequence[Sample], axis: str | None = None) -> Basis:
        """Return the basis of one sample, or of several along an `axis`."""
        descriptions = [sample.description for sample in samples]
        records = [sample.record for sample in samples if sample.record is not None]
        years = [year for sample in samples for year in _first_and_last_years(sample)]
        past = samples[0].past
        months = if_shared(each.months for each in descriptions)
        return cls(
            kind=descriptions[0].kind,
            values=sum(map(_count_of_values, samples)),
            samples=len(samples),
            axis=axis,
            quantity=if_shared(each.quantity for each in descriptions),
            unit=if_shared(each.unit for each in descriptions),
            months=None if months == ALL_MONTHS else months,
            year_start=if_shared(each.year_start for each in descriptions),
            threshold=if_shared(each.threshold for each in descriptions),
            events_per_year=if_shared(each.rate for each in descriptions),
            first_year=min(years, default=None),
            last_year=max(years, default=None),
            estimated=sum(len(record.estimated) for record in records),
            history=[] if past is None else past.thresholds,
            factor=if_shared(origin_of(record).factor for record in records),
        )

    def data(self) -> dict[str, Any]:
        """Return the basis as plain data, for JSON."""
        return self._asdict() | {"history": [period._asdict() for period in self.history]}

    def _amount(self, value: float) -> str:
        return in_unit(figure(value, 6), self.unit)

    def _values_in_words(self) -> str:
        """Return the count and the kind, as in "30 annual maxima of the 3-day total"."""
        kind = KIND_NAMES[self.kind]
        if self.threshold is not None:
            kind = f"peaks over {self._amount(self.threshold)}"
        elif self.kind == "peaks" and self.samples == 1:
            kind = "events"
        words = f"{self.values:,} {kind}"
        if self.quantity:
            words += f" of the {self.quantity}"
        if self.axis:
            words += f" in all, for {counted(self.samples, self.axis)}"
        return words

    def _period_in_words(self, period: PerceptionThreshold) -> str:
        years = f"from {period.since} to {period.until}"
        if period.until is None:
            years = f"since {period.since}"
        return f"{self._amount(period.threshold)} {years}"

    def _clauses(self) -> Iterator[str]:
        """Yield each part of the sentence that applies."""
        yield self._values_in_words()
        if self.events_per_year not in (None, 1):
            yield f"at {self.events_per_year:.3g} a year"
        if self.months:
            yield f"in the season {in_words(self.months)}"
        if self.year_start not in (None, 1) and self.kind != "peaks":
            yield f"in years that start in {calendar.month_name[self.year_start or 1]}"
        if self.first_year is not None:
            yield f"from {self.first_year} to {self.last_year}"
        if self.estimated:
            yield f"with {self.estimated} of them estimated from another gauge"
        if self.factor is not None:
            yield f"multiplied by {self.factor:g}"
        if self.history:
            periods = listed(map(self._period_in_words, self.history), _MOST_PERIODS)
            yield f"and on a history of the floods that reached {periods}"

    def sentence(self) -> str:
        """Return the sentence that follows an answer, and says what it is of."""
        return f"This rests on {', '.join(self._clauses())}."
