"""The document of a network: each site's floods and where they came from, and the model."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from pyhydro.analyses.network.model import PARAMETERS
from pyhydro.analyses.network.places import Places
from pyhydro.analyses.network.plots import residual_map
from pyhydro.base.arguments import Array
from pyhydro.base.messages import counted, listed
from pyhydro.inference.intervals import ENDS, Interval, columns_of, member_of
from pyhydro.records.description import Description
from pyhydro.report import references as works
from pyhydro.report.answer import Answer
from pyhydro.report.document import Document, Picture, Section, Step
from pyhydro.report.formatting import (
    Rows,
    in_form,
    number,
    percent,
    to_digits,
    whole_number,
    with_unit,
)
from pyhydro.report.levels import PERIOD_COLUMN, years
from pyhydro.report.tables import (
    AnyColumn,
    EstimateColumn,
    LimitsColumn,
    NumberColumn,
    ReportTable,
    TextColumn,
    rows_from,
)

_WEIGHT_COLUMNS: Sequence[AnyColumn] = (
    TextColumn("Gauge", "gauge"),
    NumberColumn("Weight", "weight", in_form(".2f")),
    NumberColumn("Distance (km)", "km", whole_number),
    NumberColumn("Years", "years", whole_number),
)


def validation_section(
    rows: Sequence[dict[str, Any]], period: float, confidence_level: float
) -> Section:
    """Return the table of a cross-validation of the flood of this return period."""
    columns: list[AnyColumn] = [
        TextColumn("Record", "record"),
        TextColumn("Method", "method"),
        NumberColumn("Error", "error", in_form(".2f")),
        NumberColumn("Design level exceeded", "exceeded", lambda share: percent(round(share, 4))),
        NumberColumn("Loss", "loss", in_form(".2f")),
        NumberColumn(f"{100 * confidence_level:g}% limits cover", "coverage", in_form(".0%")),
    ]
    aside = (
        f"For the {years(period)}-year flood, with 40% of the years hidden from every gauge, and a "
        "quarter of the gauges at a time cut to ten years or none. The error is the root mean "
        "square of the natural logarithm, against the station's own estimate, whose noise it "
        "includes and the coverage allows for. The design level is judged on the hidden years, and "
        f"should be exceeded in {percent(1 / period)} of them. The loss is over that of the usual "
        "method."
    )
    return Section("Cross-validation", ReportTable(rows, columns), aside)


@dataclass
class NetworkReport:
    """What was computed for a summary. The floods are by site, and by return period."""

    places: Places
    levels: Interval
    design: Interval
    #: The floods by the regression alone, and with the kriged residuals of the neighbours.
    from_descriptors: Array
    with_neighbours: Array
    unit: str | None
    coefficients: list[dict[str, Any]]
    #: By row, the sites that get tables of their own, with the gauges that weigh most there. The
    #: answer is of the first.
    featured: Mapping[int, list[dict[str, Any]]]

    @property
    def _words(self) -> Answer:
        return Answer(Description(unit=self.unit), number, "flood")

    @property
    def main_period(self) -> float:
        """The return period that the answer states."""
        return float(self.levels.at[self._words.place(self.levels.at)])

    @cached_property
    def _rows(self) -> list[dict[str, Any]]:
        levels = columns_of(self.levels)
        columns = {
            "station": levels["station"],
            "years": np.repeat(self.places.years, len(self.levels.at)),
            "return_period": levels["return_period"],
            "aep": 1 / levels["return_period"],
            **{end: levels[end] for end in ENDS},
            "design_level": self.design.estimate.ravel(),
            "from_descriptors": self.from_descriptors.ravel(),
            "with_neighbours": self.with_neighbours.ravel(),
        }
        return [row | {"unit": self.unit} for row in rows_from(columns)]

    def _answer(self) -> str:
        site = next(iter(self.featured))
        length = self.places.years[site]
        record = f"with {counted(length, 'year')} of its own" if length else "which has no gauge"
        opening = f"At {self.places.sites.names[site]}, {record}, the"
        levels = member_of(self.levels, site)
        answer = self._words.of_fit(levels, member_of(self.design, site), opening)
        others = len(self.places.sites) - 1
        return f"{answer} The table has {counted(others, 'more site')}." if others else answer

    def _flood_columns(self) -> list[AnyColumn]:
        return [
            NumberColumn("From the descriptors", "from_descriptors"),
            NumberColumn("With the neighbours", "with_neighbours"),
            NumberColumn("With its own record", "estimate"),
            LimitsColumn(f"{100 * self.levels.confidence_level:g}% limits"),
            NumberColumn("Design level", "design_level"),
        ]

    def _featured_sections(self) -> Iterator[Section]:
        count = len(self.levels.at)
        for site, heaviest in self.featured.items():
            name = self.places.sites.names[site]
            floods = self._rows[site * count : (site + 1) * count]
            table = ReportTable(floods, [PERIOD_COLUMN, *self._flood_columns()])
            aside = "Each column adds to the one before it, and the third is the estimate."
            yield Section(with_unit(f"The floods at {name}", self.unit), table, aside)
            weights = ReportTable(heaviest, _WEIGHT_COLUMNS)
            yield Section(f"The gauges that weigh most for {name}", weights)

    def _every_site_section(self) -> Section:
        columns: list[AnyColumn] = [
            TextColumn("Site", "station"),
            NumberColumn("Years", "years", whole_number),
            *self._flood_columns(),
        ]
        floods = self._rows[self._words.place(self.levels.at) :: len(self.levels.at)]
        title = f"The {years(self.main_period)}-year flood at each site"
        return Section(with_unit(title, self.unit), ReportTable(floods, columns))

    def _regression_section(self) -> Section:
        gauges = self.places.gauges
        values: dict[str, Any] = {}
        columns: list[AnyColumn] = [TextColumn("Term", "term")]
        for parameter, kriging in zip(PARAMETERS, gauges.krigings, strict=True):
            variogram = kriging.variogram
            of_residuals = {
                "Deviation shared with neighbours": variogram.sill**0.5,
                "Deviation from drifting slopes": variogram.drift**0.5,
                "Their range (km)": variogram.range_km,
                "Deviation of a site's own": variogram.nugget**0.5,
            }
            rows = [row for row in self.coefficients if row["parameter"] == parameter]
            estimates = np.array([*(row["coefficient"] for row in rows), *of_residuals.values()])
            errors = [*(row["standard_error"] for row in rows), *[np.nan] * len(of_residuals)]
            lower = f"{parameter} lower"
            upper = f"{parameter} upper"
            values["term"] = ["At the mean descriptors", *gauges.sites.labels, *of_residuals]
            values |= {parameter: estimates, lower: estimates - errors, upper: estimates + errors}
            columns.append(EstimateColumn(parameter, parameter, lower, upper, to_digits(3)))
        aside = (
            "A coefficient is for one unit of its descriptor, with one standard error on each side."
        )
        caption = "The residuals of the regression at the gauges."
        picture = Picture(caption, partial(residual_map, places=self.places))
        return Section("The regression", ReportTable(rows_from(values), columns), aside, [picture])

    def _facts(self) -> Rows:
        gauges = self.places.gauges
        lengths = [len(floods.years) for floods in gauges.floods]
        size = f"{counted(len(lengths), 'gauge')}, of {min(lengths)} to {max(lengths)} years"
        descriptors = f"{', '.join(gauges.sites.labels)}; as given"
        correlation = gauges.cross_correlation.correlogram
        near, far = correlation.at(np.array([10.0, 100.0]))
        storms = f"a correlation of {near:.2f} at 10 km, and {far:.2f} at 100 km"
        if correlation.assumed:
            storms += "; assumed, since few gauges share their years"
        lengths_by_site = zip(self.places.sites.names, self.places.years, strict=True)
        ungauged = [name for name, length in lengths_by_site if not length]
        return [
            ["Network", size],
            ["Descriptors", descriptors if gauges.sites.columns else "none"],
            ["Shared storms", storms],
            ["Sites without floods", listed(ungauged) or "none"],
            ["Distribution", "GEV"],
        ]

    def _method(self) -> Iterator[Step]:
        gauges = self.places.gauges
        yield Step(f"A GEV was fitted to the annual maxima of each of {len(gauges.sites)} gauges")
        yield Step(
            "Its three parameters were regressed on the descriptors by generalised least squares, "
            "with kriging of the residuals, allowing for the storms that gauges share",
            works.STEDINGER_TASKER,
        )
        yield Step(
            "That gives each site a prior, which its own floods update, year by year against "
            "those of its neighbours, allowing for the sampling error of the years that they share"
        )
        yield Step(
            f"The estimate is the posterior median, the {100 * self.levels.confidence_level:g}% "
            "confidence limits are its percentiles, and the design level is the predictive "
            "quantile",
            works.STEDINGER,
        )

    def document(self) -> Document:
        """Return the whole document, but for any cross-validation."""
        gauges = self.places.gauges
        sections = [*self._featured_sections(), self._regression_section()]
        if len(self.places.sites) > len(self.featured):
            sections.append(self._every_site_section())
        data = {
            "unit": self.unit,
            "gauges": len(gauges.sites),
            "descriptors": gauges.sites.labels,
            "n_sim": gauges.n_sim,
            "seed": gauges.seed,
            "confidence_level": self.levels.confidence_level,
            "return_levels": self._rows,
            "coefficients": self.coefficients,
            "correlation": gauges.cross_correlation.correlogram.to_dict(),
        }
        return Document(
            "Floods from a network of gauges",
            None,
            self._facts(),
            sections,
            warnings=[*self.levels.warnings, *self.design.warnings],
            data=data,
            rows=self._rows,
            answer=self._answer(),
            method=list(self._method()),
        )
