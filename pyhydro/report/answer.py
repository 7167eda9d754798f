"""The plain statement with which every summary, report and page opens."""

from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.messages import in_unit, with_article
from pyhydro.checks.seasons import in_words
from pyhydro.inference.intervals import Interval
from pyhydro.records.description import Description
from pyhydro.records.periods import aep_of
from pyhydro.records.time import ALL_MONTHS
from pyhydro.records.units import Measure, measure_of
from pyhydro.report.formatting import Show, percent
from pyhydro.report.levels import level_rows, years

#: The return period that is stated, if it is among those asked for.
_USUAL_PERIOD = {"high": 100, "low": 10}
NOT_OFFERED = (
    "No design level is recommended, since the observed values pass the design levels more often "
    "than is believable."
)


def is_discredited(design: Interval) -> bool:
    """Return whether a record has passed these design levels more often than is believable."""
    return any(doubt.code == Code.DESIGN_LEVEL_EXCEEDED for doubt in design.warnings)


class Answer(NamedTuple):
    """Words the return levels of one kind of sample."""

    description: Description
    show: Show
    #: What a return level is called, where the unit cannot tell.
    noun: str | None = None

    def place(self, periods: Array) -> int:
        """Of the return period to state: the usual one, or else the longest."""
        usual = np.isclose(periods, _USUAL_PERIOD[self.description.extreme], rtol=0.01)
        return int(usual.argmax() if usual.any() else np.argmax(periods))

    def _called(self) -> str:
        description = self.description
        measure = measure_of(description.unit)
        if measure is Measure.FLOW:
            return "flood" if description.extreme == "high" else "low flow"
        if description.totals or measure is Measure.DEPTH:
            return "depth"
        return "return level"

    def subject(self, period: float) -> str:
        """As in "100-year flood (1% AEP)"."""
        description = self.description
        noun = self.noun or self._called()
        chance = percent(float(aep_of(period, description)))
        quantity = f"{description.quantity}, " if description.quantity else ""
        season = "" if description.months == ALL_MONTHS else f"{in_words(description.months)}, "
        if description.extreme == "high":
            return f"{years(period)}-year {noun} ({season}{quantity}{chance} AEP)"
        if noun == "low flow" and description.days_averaged:
            quantity = f"{description.days_averaged}Q{years(period)}, "
        inside = f"{season}{quantity}{chance} annual chance of a lower one"
        return f"{years(period)}-year {noun} ({inside})"

    def amount(self, value: float) -> str:
        shown = self.show(value)
        return in_unit(shown, self.description.unit) if np.isfinite(value) else shown

    def confidence(self, lower: float, upper: float, level: float) -> str:
        """To follow an estimate."""
        if np.isnan(lower) and np.isnan(upper):
            return ""
        interval = with_article(f"{100 * level:g}% confidence interval")
        if np.isfinite(lower) and np.isfinite(upper):
            return f", with {interval} of {self.show(lower)} to {self.show(upper)}"
        low, high = (self.show(end) if np.isfinite(end) else "no limit" for end in (lower, upper))
        return f", with {interval} from {low} to {high}"

    def of_level(self, levels: Interval, place: int | None = None) -> str:
        """A clause with no article, as in "100-year flood (1% AEP) is 250 m3/s, with ..."."""
        row = level_rows(levels)[self.place(levels.at) if place is None else place]
        limits = self.confidence(row["lower"], row["upper"], levels.confidence_level)
        return f"{self.subject(row['return_period'])} is {self.amount(row['estimate'])}{limits}"

    def of_fit(self, levels: Interval, design: Interval | None, opening: str = "The") -> str:
        """Return the sentences that state a return level and the value to design for."""
        if not len(levels.at):
            return ""
        said = f"{opening} {self.of_level(levels)}."
        if design is None:
            return f"{said} This fit gives no design level."
        if is_discredited(design):
            return f"{said} {NOT_OFFERED}"
        value = design.estimate[self.place(levels.at)]
        return f"{said} The value to design for is {self.amount(value)}."
