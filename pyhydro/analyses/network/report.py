"""The document of a network: each site's floods and where they came from, and the model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.network.kriging import NO_GAUGE
from pyhydro.analyses.network.model import PARAMETERS, GaugeNetwork
from pyhydro.analyses.network.places import Places, SiteLevels
from pyhydro.base.arguments import Array
from pyhydro.base.axes import POINTS, finish
from pyhydro.base.messages import counted, listed
from pyhydro.inference.intervals import Interval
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
from pyhydro.report.levels import (
    PERIOD_COLUMN,
    years,
)
from pyhydro.report.tables import (
    AnyColumn,
    EstimateColumn,
    LimitsColumn,
    NumberColumn,
    ReportTable,
    TextColumn,
    rows_from,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: So many sites get tables of their own, each with so many gauges.
MOST_IN_FULL = 5
HEAVIEST = 5


def coefficient_rows(gauges: GaugeNetwork) -> list[dict[str, Any]]:
    """For each unit of a descriptor. The intercept is the value at the gauges' mean descriptors."""
    units = np.r_[1, gauges.deviations]
    rows = []
    for parameter, field in zip(PARAMETERS, gauges.krigings, strict=True):
        values, errors = (part / units for part in field.coefficients())
        for term, value, error in zip(
            ["intercept", *gauges.sites.labels], values, errors, strict=True
        ):
            rows.append(
                {
                    "parameter": parameter,
                    "term": term,
                    "coefficient": value,
                    "standard_error": error,
                }
            )
    return rows


def heaviest_gauges(places: Places, count: int) -> Iterator[list[dict[str, Any]]]:
    """For each site, by their weight in its median flood."""
    gauges = places.gauges
    for _, expected in places.in_blocks():
        for weights, distances in zip(expected.weights, expected.distances, strict=True):
            yield [
                {
                    "gauge": gauges.sites.names[j],
                    "weight": weights[j],
                    "km": distances[j],
                    "years": len(gauges.floods[j].years),
                }
                for j in np.argsort(-weights)[:count]
            ]


def draw_map(ax: Axes, places: Places) -> Axes:
    gauges = places.gauges
    expected = gauges.predict(gauges.sites, np.arange(len(gauges.sites)))
    residuals = gauges.estimates.means[:, 0] - expected.from_descriptors[:, 0]
    most = float(np.quantile(np.abs(residuals), 0.98))
    dots = ax.scatter(
        gauges.sites.positions[:, 0],
        gauges.sites.positions[:, 1],
        c=residuals,
        cmap="RdBu",
        vmin=-most,
        vmax=most,
        s=24,
        edgecolors="#777777",
        linewidths=0.4,
    )
    ax.figure.colorbar(dots, cax=ax.inset_axes((1.005, 0, 0.012, 1))).set_ticks([])
    if (others := places.gauge_rows == NO_GAUGE).any():
        ax.plot(
            *places.sites.positions[others].T, "x", color=POINTS, markersize=5, label="Other sites"
        )
    degrees = gauges.sites.in_degrees
    stretch = 1 / np.cos(np.radians(gauges.sites.positions[:, 1].mean())) if degrees else 1
    ax.set_aspect(stretch, adjustable="datalim")
    title = (
        f"Median flood over the regression's, from 1/{np.exp(most):.1f} (red) to "
        f"{np.exp(most):.1f} (blue)"
    )
    return finish(ax, title, *(("Longitude", "Latitude") if degrees else ("x (km)", "y (km)")))


def validation_section(rows: Sequence[dict[str, Any]], period: float, level: float) -> Section:
    columns: list[AnyColumn] = [
        TextColumn("Record", "record"),
        TextColumn("Method", "method"),
        NumberColumn("Error", "error", in_form(".2f")),
        NumberColumn("Design level exceeded", "exceeded", lambda share: percent(round(share, 4))),
        NumberColumn("Loss", "loss", in_form(".2f")),
        NumberColumn(f"{100 * level:g}% limits cover", "coverage", in_form(".0%")),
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
class AtSites:
    places: Places
    periods: Array
    level: float
    found: SiteLevels
    unit: str | None
    #: The sites that get tables of their own. The answer is of the first.
    chosen: Sequence[int]

    @property
    def _words(self) -> Answer:
        return Answer(Description(unit=self.unit), number, "flood")

    @property
    def main_period(self) -> int:
        return self._words.place(self.periods)

    def rows(self) -> list[dict[str, Any]]:
        found = self.found
        lengths = self.places.years
        return [
            {
                "station": name,
                "years": lengths[row],
                "return_period": period,
                "aep": 1 / period,
                "estimate": found.estimate[row, column],
                "lower": found.lower[row, column],
                "upper": found.upper[row, column],
                "design_level": found.design[row, column],
                "from_descriptors": found.from_descriptors[row, column],
                "with_neighbours": found.with_neighbours[row, column],
                "unit": self.unit,
            }
            for row, name in enumerate(self.places.sites.names)
            for column, period in enumerate(self.periods.tolist())
        ]

    def _answer(self) -> str:
        row = self.chosen[0] if self.chosen else 0
        found = self.found
        ends = found.estimate[row], found.lower[row], found.upper[row]
        levels = Interval(self.periods, *ends, self.level, "network")
        design = replace(levels, estimate=found.design[row])
        length = self.places.years[row]
        record = f"with {counted(length, 'year')} of its own" if length else "which has no gauge"
        opening = f"At {self.places.sites.names[row]}, {record}, the"
        others = len(self.places.sites) - 1
        more = f" The table has {counted(others, 'more site')}." if others else ""
        return self._words.of_fit(levels, design, opening) + more

    def _flood_columns(self) -> list[AnyColumn]:
        return [
            NumberColumn("From the descriptors", "from_descriptors"),
            NumberColumn("With the neighbours", "with_neighbours"),
            NumberColumn("With its own record", "estimate"),
            LimitsColumn(f"{100 * self.level:g}% limits"),
            NumberColumn("Design level", "design_level"),
        ]

    def _of_chosen(self, rows: list[dict[str, Any]]) -> Iterator[Section]:
        chosen = self.places.take(np.array(self.chosen, dtype=np.int64))
        count = len(self.periods)
        weight_columns: list[AnyColumn] = [
            TextColumn("Gauge", "gauge"),
            NumberColumn("Weight", "weight", in_form(".2f")),
            NumberColumn("Distance (km)", "km", whole_number),
            NumberColumn("Years", "years", whole_number),
        ]
        for site, heaviest in zip(self.chosen, heaviest_gauges(chosen, HEAVIEST), strict=True):
            name = self.places.sites.names[site]
            floods = rows[site * count : (site + 1) * count]
            table = ReportTable(floods, [PERIOD_COLUMN, *self._flood_columns()])
            aside = "Each column adds to the one before it, and the third is the estimate."
            yield Section(with_unit(f"The floods at {name}", self.unit), table, aside)
            weights = ReportTable(heaviest, weight_columns)
            yield Section(f"The gauges that weigh most for {name}", weights)

    def _of_all(self, rows: list[dict[str, Any]]) -> Section:
        columns: list[AnyColumn] = [
            TextColumn("Site", "station"),
            NumberColumn("Years", "years", whole_number),
            *self._flood_columns(),
        ]
        floods = rows[self.main_period :: len(self.periods)]
        title = f"The {years(self.periods[self.main_period])}-year flood at each site"
        return Section(with_unit(title, self.unit), ReportTable(floods, columns))

    def _of_model(self) -> Section:
        gauges = self.places.gauges
        terms = [
            "At the mean descriptors",
            *gauges.sites.labels,
            "Deviation shared with neighbours",
            "Deviation from drifting slopes",
            "Their range (km)",
            "Deviation of a site's own",
        ]
        values: dict[str, Any] = {"term": terms}
        columns: list[AnyColumn] = [TextColumn("Term", "term")]
        coefficients = coefficient_rows(gauges)
        for parameter, field in zip(PARAMETERS, gauges.krigings, strict=True):
            rows = [row for row in coefficients if row["parameter"] == parameter]
            spread = field.variogram
            of_residuals = [spread.sill**0.5, spread.drift**0.5, spread.range_km, spread.nugget**0.5]
            estimates = np.array([*(row["coefficient"] for row in rows), *of_residuals])
            errors = [*(row["standard_error"] for row in rows), *[np.nan] * len(of_residuals)]
            lower = f"{parameter} lower"
            upper = f"{parameter} upper"
            values |= {parameter: estimates, lower: estimates - errors, upper: estimates + errors}
            columns.append(EstimateColumn(parameter, parameter, lower, upper, to_digits(3)))
        table = ReportTable(rows_from(values), columns)
        aside = (
            "A coefficient is for one unit of its descriptor, with one standard error on each side."
        )
        picture = Picture(
            "The residuals of the regression at the gauges.", partial(draw_map, places=self.places)
        )
        return Section("The regression", table, aside, [picture])

    def _facts(self) -> Rows:
        gauges = self.places.gauges
        correlation = gauges.cross_correlation.correlogram
        near, far = correlation.at(np.array([10.0, 100.0]))
        lengths = [len(floods.years) for floods in gauges.floods]
        years_at = zip(self.places.sites.names, self.places.years, strict=True)
        ungauged = [name for name, length in years_at if not length]
        return [
            [
                "Network",
                f"{counted(len(lengths), 'gauge')}, of {min(lengths)} to {max(lengths)} years",
            ],
            [
                "Descriptors",
                f"{', '.join(gauges.sites.labels)}; as given" if gauges.sites.columns else "none",
            ],
            [
                "Shared storms",
                f"a correlation of {near:.2f} at 10 km, and {far:.2f} at 100 km"
                + ("; assumed, since few gauges share their years" if correlation.assumed else ""),
            ],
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
            "those of its neighbours"
        )
        yield Step(
            f"The estimate is the posterior median, the {100 * self.level:g}% confidence limits "
            "are its percentiles, and the design level is the predictive quantile",
            works.STEDINGER,
        )

    def document(self) -> Document:
        gauges = self.places.gauges
        rows = self.rows()
        every = [self._of_all(rows)] if len(self.places.sites) > len(self.chosen) else []
        data = {
            "unit": self.unit,
            "gauges": len(gauges.sites),
            "descriptors": gauges.sites.labels,
            "seed": gauges.seed,
            "confidence_level": self.level,
            "return_levels": rows,
            "coefficients": coefficient_rows(gauges),
            "correlation": gauges.cross_correlation.correlogram.to_dict(),
        }
        return Document(
            "Floods from a network of gauges",
            None,
            self._facts(),
            [*self._of_chosen(rows), self._of_model(), *every],
            data=data,
            rows=rows,
            answer=self._answer(),
            method=list(self._method()),
        )
