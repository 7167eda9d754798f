"""The part of the report on the weighting with a regression, and on the transfer by area."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyhydro.analyses.bulletin17c.regression import RegressionAndTransfer, Transfer, Weighting
from pyhydro.analyses.bulletin17c.study import FloodLevels
from pyhydro.base.messages import listed
from pyhydro.base.wording import named
from pyhydro.inference.intervals import ENDS, Interval
from pyhydro.records.description import Description
from pyhydro.report import references
from pyhydro.report.answer import Answer
from pyhydro.report.document import Section, Step
from pyhydro.report.formatting import in_form, number, with_unit
from pyhydro.report.levels import PERIOD_COLUMN, level_columns, level_rows, with_aep, years
from pyhydro.report.tables import AnyColumn, LimitsColumn, NumberColumn, ReportTable, rows_from

#: Two return periods are the same if they agree to so many decimals.
_PERIOD_DECIMALS = 6
_OPENINGS = {"weighted": "Weighted with the regression", "site": "At the site"}


def _rounded_period(row: dict[str, Any]) -> float:
    return float(round(row["return_period"], _PERIOD_DECIMALS))


@dataclass(frozen=True)
class SiteReport:
    """Presents the weighted and transferred flows. It gives nothing if the study has neither."""

    adjustments: RegressionAndTransfer
    levels: FloodLevels
    unit: str | None

    def data(self) -> dict[str, Any]:
        """Return the flows and what they came from, for JSON."""
        curves = self.levels.further_curves
        data: dict[str, Any] = {f"{name}_levels": level_rows(curves[name]) for name in curves}
        if weighting := self.adjustments.weighting:
            columns = {
                "variance": weighting.weighted.variances,
                "regression": weighting.regression.flows,
                "regression_variance": weighting.regression.variances,
            }
            for row, further in zip(data["weighted_levels"], rows_from(columns), strict=True):
                row.update(further)
        if transfer := self.adjustments.transfer:
            data["transfer"] = transfer._asdict() | {"factor": transfer.factor}
        return data

    def with_columns(self, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Add the flows to the CSV's rows. They are blank at a period that the regression lacks."""
        for name, curve in self.levels.further_curves.items():
            by_period = {_rounded_period(row): row for row in level_rows(curve)}
            for row in rows:
                flows = by_period.get(_rounded_period(row), {})
                row.update({f"{name}_{end}": flows.get(end, np.nan) for end in ENDS})
        return rows

    def _without_weighting(self, period: float) -> str:
        """Return the sentences that say that the regression lacks a return period."""
        weighting, transfer = self.adjustments
        assert weighting is not None
        sentence = (
            f"The regression has no {years(period)}-year flood, but only those of "
            f"{listed(map(years, weighting.periods))} years, so this one is not weighted"
        )
        if transfer:
            sentence += " or carried to the site"
        return f"{sentence}; add that return period to {named('regression')}."

    def answer(self, words: Answer, period: float) -> str:
        """Return a sentence for each further curve, at the return period of the gauge's answer."""
        openings = dict(_OPENINGS)
        if transfer := self.adjustments.transfer:
            openings["site"] += f", by a factor of {transfer.factor:.3g}"
        sentences = []
        for name, curve in self.levels.further_curves.items():
            places = np.flatnonzero(
                np.isclose(curve.at, period, rtol=0, atol=0.1**_PERIOD_DECIMALS)
            )
            if not places.size:
                return self._without_weighting(period)
            sentences.append(f"{openings[name]}, the {words.of_level(curve, int(places[0]))}.")
        return " ".join([*sentences, "That is the value to design for."]) if sentences else ""

    def _weighted_section(self, weighting: Weighting, levels: Interval) -> Section:
        """Return the table of the two estimates and their weighted mean."""
        values = {"return_period": levels.at, "lower": levels.lower, "upper": levels.upper}
        columns: list[AnyColumn] = [PERIOD_COLUMN]
        by_heading = {
            with_unit("Gauge", self.unit): weighting.gauge,
            "Regression": weighting.regression,
            "Weighted": weighting.weighted,
        }
        for heading, estimates in by_heading.items():
            values[heading] = estimates.flows
            values[f"{heading} variance"] = estimates.variances
            columns.append(NumberColumn(heading, heading))
            columns.append(NumberColumn("Variance", f"{heading} variance", in_form(".4f")))
        columns.append(LimitsColumn(f"Its {100 * levels.confidence_level:g}% limits"))
        aside = (
            "Each estimate counts in inverse proportion to the variance of its decimal logarithm. "
            "The two are taken as independent. The limits are symmetric in the logarithm, and on "
            "a short record the true flood lies above the upper one about twice as often as they "
            "say."
        )
        return Section(_OPENINGS["weighted"], ReportTable(rows_from(values), columns), aside)

    def _site_section(self, transfer: Transfer, levels: Interval) -> Section:
        """Return the table of the flows at the site."""
        rows = [with_aep(row, Description()) for row in level_rows(levels)]
        columns = level_columns(levels, None, Description(), with_unit("Flow", self.unit), number)
        kind = "weighted" if self.adjustments.weighting else "gauged"
        aside = (
            f"The {kind} flows are multiplied by "
            f"({transfer.site_area:g} / {transfer.gauge_area:g})^{transfer.exponent:g} = "
            f"{transfer.factor:.4g}. The limits leave out the error of that transfer."
        )
        return Section(_OPENINGS["site"], ReportTable(rows, columns), aside)

    def sections(self) -> Iterator[Section]:
        """Yield the section of the weighting, and that of the transfer."""
        weighting, transfer = self.adjustments
        if weighting and self.levels.weighted is not None:
            yield self._weighted_section(weighting, self.levels.weighted)
        if transfer and self.levels.site is not None:
            yield self._site_section(transfer, self.levels.site)

    def method(self) -> Iterator[Step]:
        """Yield the steps that the weighting and the transfer add to the method."""
        if self.adjustments.weighting:
            yield Step(
                "The flows were weighted with those of a regional regression, by the variances of "
                "their logarithms",
                references.BULLETIN_17C,
            )
        if transfer := self.adjustments.transfer:
            yield Step(
                "They were carried to the site by the ratio of the drainage areas, to the power "
                f"{transfer.exponent:g}"
            )
