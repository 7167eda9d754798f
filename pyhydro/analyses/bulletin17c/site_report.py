"""What a study adds to the gauge's curve: a weighting with a regression, and a transfer by area."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pyhydro.analyses.bulletin17c.regression import Transfer, Weighting
from pyhydro.base.doubt import Doubt
from pyhydro.inference.intervals import Interval, scaled_by
from pyhydro.records.description import Description
from pyhydro.report import references as works
from pyhydro.report.answer import Answer
from pyhydro.report.document import Section, Step
from pyhydro.report.formatting import (
    in_form,
    number,
    with_unit,
)
from pyhydro.report.levels import (
    PERIOD_COLUMN,
    level_columns,
    level_rows,
    with_aep,
)
from pyhydro.report.tables import (
    AnyColumn,
    LimitsColumn,
    NumberColumn,
    ReportTable,
    rows_from,
)


class Beyond(NamedTuple):
    weighting: Weighting | None = None
    transfer: Transfer | None = None

    def doubts(self) -> Iterator[Doubt]:
        for part in self:
            yield from part.doubts() if part else ()

    def weighted(self, level: float) -> Interval:
        assert self.weighting is not None
        estimate, lower, upper = self.weighting.weighted.with_limits(level)
        periods = self.weighting.periods
        return Interval(periods, estimate, lower, upper, level, "normal")

    def transferred(self, levels: Interval) -> Interval:
        """The weighted flows, if there are any, since the two curves must not be mixed."""
        assert self.transfer is not None
        start = self.weighted(levels.confidence_level) if self.weighting else levels
        return scaled_by(start, self.transfer.factor)

    def _curves(self, levels: Interval) -> dict[str, Interval]:
        found = {"weighted": self.weighted(levels.confidence_level)} if self.weighting else {}
        return found | ({"site": self.transferred(levels)} if self.transfer else {})

    def data(self, levels: Interval) -> dict[str, Any]:
        found: dict[str, Any] = {
            f"{name}_levels": level_rows(curve) for name, curve in self._curves(levels).items()
        }
        if weighting := self.weighting:
            columns = {
                "variance": weighting.weighted.variances,
                "regression": weighting.regression.flows,
                "regression_variance": weighting.regression.variances,
            }
            for place, row in enumerate(found["weighted_levels"]):
                row |= {key: column[place] for key, column in columns.items()}
        if self.transfer:
            found["transfer"] = self.transfer._asdict() | {"factor": self.transfer.factor}
        return found

    def with_columns(self, rows: list[dict[str, Any]], levels: Interval) -> list[dict[str, Any]]:
        """For CSV. They are blank at a return period that the regression lacks."""
        for name, curve in self._curves(levels).items():
            by_period = {round(row["return_period"], 6): row for row in level_rows(curve)}
            for row in rows:
                own = by_period.get(round(row["return_period"], 6), {})
                row |= {
                    f"{name}_{key}": own.get(key, np.nan) for key in ("estimate", "lower", "upper")
                }
        return rows

    def answer(self, levels: Interval, words: Answer) -> str:
        openings = {"weighted": "Weighted with the regression", "site": "At the site"}
        said = [
            f"{openings[name]}, the {words.of_level(curve)}."
            for name, curve in self._curves(levels).items()
        ]
        return " ".join([*said, "That is the value to design for."]) if said else ""

    def _weighted_section(self, level: float, unit: str | None) -> Section:
        assert self.weighting is not None
        weighting = self.weighting
        weighted = self.weighted(level)
        values = {"return_period": weighted.at, "lower": weighted.lower, "upper": weighted.upper}
        columns: list[AnyColumn] = [PERIOD_COLUMN]
        for heading, estimates in (
            (with_unit("Gauge", unit), weighting.gauge),
            ("Regression", weighting.regression),
            ("Weighted", weighting.weighted),
        ):
            values |= {heading: estimates.flows, f"{heading} variance": estimates.variances}
            columns.append(NumberColumn(heading, heading))
            columns.append(NumberColumn("Variance", f"{heading} variance", in_form(".4f")))
        columns.append(LimitsColumn(f"Its {100 * level:g}% limits"))
        table = ReportTable(rows_from(values), columns)
        aside = (
            "Each estimate counts in inverse proportion to the variance of its decimal logarithm. "
            "The two are taken as independent."
        )
        return Section("Weighted with the regression", table, aside)

    def sections(self, levels: Interval, unit: str | None) -> Iterator[Section]:
        if self.weighting:
            yield self._weighted_section(levels.confidence_level, unit)
        if transfer := self.transfer:
            heading = with_unit("Flow", unit)
            at_site = self.transferred(levels)
            rows = [with_aep(row, Description()) for row in level_rows(at_site)]
            table = ReportTable(rows, level_columns(at_site, None, Description(), heading, number))
            aside = (
                f"The {'weighted' if self.weighting else 'gauged'} flows are multiplied by "
                f"({transfer.site_area:g} / {transfer.gauge_area:g})^{transfer.exponent:g} = "
                f"{transfer.factor:.4g}. The limits leave out the error of that transfer."
            )
            yield Section("At the site", table, aside)

    def method(self) -> Iterator[Step]:
        if self.weighting:
            yield Step(
                "The flows were weighted with those of a regional regression, by the variances of "
                "their logarithms",
                works.BULLETIN_17C,
            )
        if self.transfer:
            yield Step(
                "They were carried to the site by the ratio of the drainage areas, to the power "
                f"{self.transfer.exponent:g}"
            )
