"""The document of a region: its growth curve, its stations and its tests."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from pyhydro.analyses.regional.homogeneity import ACCEPTED
from pyhydro.analyses.regional.model import RegionalFit
from pyhydro.analyses.regional.plots import growth_plot, ratio_diagram
from pyhydro.base.arguments import Array
from pyhydro.distributions.kappa import KAPPA
from pyhydro.distributions.registry import title_of
from pyhydro.inference.intervals import ENDS, Interval, RegionalInterval, columns_of
from pyhydro.priors import Prior
from pyhydro.records.description import Description
from pyhydro.report import method
from pyhydro.report import references as works
from pyhydro.report.answer import NOT_OFFERED, Answer, is_discredited
from pyhydro.report.document import Document, Picture, Section, Step
from pyhydro.report.formatting import Rows, in_form, number, whole_number
from pyhydro.report.levels import level_columns, with_aep, years
from pyhydro.report.tables import (
    AnyColumn,
    LimitsColumn,
    NumberColumn,
    ReportTable,
    TextColumn,
    rows_from,
    yes_or_blank,
    yes_or_no,
)

_RATIOS = ("t", "t3", "t4")


def _curve_rows(curve: RegionalInterval) -> list[dict[str, float]]:
    return rows_from(columns_of(curve) | {"rmse": curve.rmse})


@dataclass
class RegionReport:
    """What was computed for a summary. The levels are by station, and by return period."""

    region: RegionalFit
    growth: RegionalInterval
    levels: Interval
    design: Interval
    ungauged: RegionalInterval | None
    prior: Prior
    correlation: float
    n_sim: int
    seed: int
    notes: list[str]
    #: The growth curve at any return periods, for its plot.
    growth_curve: Callable[[Array], Interval]

    @property
    def _description(self) -> Description:
        return self.region.stations.description

    @cached_property
    def _station_rows(self) -> list[dict[str, Any]]:
        region = self.region
        columns: dict[str, Any] = {
            "station": region.stations.names,
            "unit": region.stations.units,
            "n": region.sizes,
            "mean": region.index_floods,
            **dict(zip(_RATIOS, region.ratios.T, strict=True)),
            "discordancy": region.discordancy,
            "discordant": region.discordant,
        }
        for place, period in enumerate(self.levels.at):
            for prefix, levels in (("", self.levels), ("design_", self.design)):
                for key, end in zip(("level", "lower", "upper"), ENDS, strict=True):
                    columns[f"{prefix}{key}_{period:g}"] = getattr(levels, end)[:, place]
        return rows_from(columns)

    def _data(self) -> dict[str, Any]:
        region = self.region
        tests = region.tests
        stations = [
            row if isinstance(row["station"], int) else row | {"station": str(row["station"])}
            for row in self._station_rows
        ]
        return {
            "law": region.law.name,
            "extreme": self._description.extreme,
            "params": region.named_params,
            "kappa": dict(zip(KAPPA.parameters, tests.kappa, strict=True)),
            "regional_ratios": region.regional_ratios,
            "critical_discordancy": region.critical_discordancy,
            "dispersion": tests.dispersion,
            "heterogeneity": tests.heterogeneity,
            "goodness_of_fit": tests.goodness_of_fit,
            "confidence_level": self.growth.confidence_level,
            "correlation": self.correlation,
            "n_sim": self.n_sim,
            "seed": self.seed,
            "prior": repr(self.prior),
            "growth_curve": [with_aep(row, self._description) for row in _curve_rows(self.growth)],
            "ungauged": self.ungauged and _curve_rows(self.ungauged),
            "stations": stations,
        }

    def _curve_table(self, curve: RegionalInterval, heading: str) -> ReportTable:
        rows = [with_aep(row, self._description) for row in _curve_rows(curve)]
        columns = level_columns(curve, None, self._description, heading, number)
        return ReportTable(rows, [*columns, NumberColumn("RMSE", "rmse")])

    def _growth_section(self) -> Section:
        aside = (
            f"The confidence limits come from {self.n_sim} simulated regions, with a correlation "
            f"of {self.correlation:g} between stations. They take the region as homogeneous."
        )
        draw = partial(growth_plot, region=self.region, growth_curve=self.growth_curve)
        picture = Picture("The growth curve over the pooled data.", draw)
        table = self._curve_table(self.growth, "Growth factor")
        return Section("Growth curve", table, aside, [picture])

    def _design_section(self) -> Section:
        period = self.levels.at[Answer(self._description, number).place(self.levels.at)]
        limits = f"Its {100 * self.design.confidence_level:g}% limits"
        columns: list[AnyColumn] = [
            TextColumn("Station", "station"),
            *([TextColumn("Unit", "unit")] if any(self.region.stations.units) else []),
            NumberColumn("Mean", "mean"),
            NumberColumn(f"Curve's {years(period)} yr", f"level_{period:g}"),
            NumberColumn("Design level", f"design_level_{period:g}"),
            LimitsColumn(limits, f"design_lower_{period:g}", f"design_upper_{period:g}"),
        ]
        aside = (
            "The design level is the value to design for, unless a warning says that it is unsafe. "
            "It keeps the station's own location and scale, takes the prior of the shape from the "
            "region, and allows for the uncertainty of the parameters."
        )
        title = f"Stations: {years(period)}-year levels"
        return Section(title, ReportTable(self._station_rows, columns), aside)

    def _goodness_section(self) -> Section:
        rows = [{"law": law, "z": z} for law, z in self.region.tests.goodness_of_fit.items()]
        columns: list[AnyColumn] = [
            TextColumn("Distribution", "law", title_of),
            NumberColumn("Z", "z", in_form(".2f")),
            TextColumn("Accepted", "z", lambda z: yes_or_no(abs(z) <= ACCEPTED)),
        ]
        caption = "Each station's shape, against the distributions'."
        picture = Picture(caption, partial(ratio_diagram, region=self.region))
        return Section("Goodness of fit", ReportTable(rows, columns), pictures=[picture])

    def _ratio_section(self) -> Section:
        columns: list[AnyColumn] = [
            TextColumn("Station", "station"),
            NumberColumn("n", "n", whole_number),
            *(NumberColumn(ratio, ratio, in_form(".3f")) for ratio in _RATIOS),
            NumberColumn("D", "discordancy", in_form(".2f")),
            TextColumn("Discordant", "discordant", yes_or_blank),
        ]
        table = ReportTable(self._station_rows, columns)
        return Section("Stations: L-moment ratios and discordancy", table)

    def _sections(self) -> Iterator[Section]:
        yield self._growth_section()
        if self.ungauged:
            table = self._curve_table(self.ungauged, "Return level")
            aside = (
                "The confidence limits take the index flood as exact, so the true ones are wider."
            )
            yield Section("Ungauged site", table, aside)
        yield self._design_section()
        yield self._goodness_section()
        yield self._ratio_section()

    def _answer(self) -> str:
        stations = self.region.stations
        words = Answer(self._description, number)
        row = _curve_rows(self.growth)[words.place(self.growth.at)]
        interval = words.confidence(row["lower"], row["upper"], self.growth.confidence_level)
        answer = (
            f"In this region of {len(stations)} stations, which is {self.region.tests.verdict}, "
            f"the {words.subject(row['return_period'])} is {number(row['estimate'])} times a "
            f"station's mean{interval}."
        )
        if self.ungauged:
            if len(set(stations.units)) > 1:
                words = Answer(replace(self._description, unit=None), number)
            answer += (
                " At the ungauged site, if its mean is exactly as given, the "
                f"{words.of_level(self.ungauged)}."
            )
        if is_discredited(self.design):
            return f"{answer} {NOT_OFFERED}"
        return f"{answer} The values to design for are in the table of stations."

    def _facts(self) -> Rows:
        region = self.region
        measures = "H1 = {:.2f}, H2 = {:.2f}, H3 = {:.2f}".format(*region.tests.heterogeneity)
        params = ", ".join(f"{name} {value:.4g}" for name, value in region.named_params.items())
        return [
            ["Region", f"{len(region.stations)} stations, {region.sizes.sum()} values"],
            ["Ratios", "t = {:.4f}, t3 = {:.4f}, t4 = {:.4f}".format(*region.regional_ratios)],
            ["Heterogeneity", f"{measures}: {region.tests.verdict}"],
            ["Growth curve", f"{region.law.title}: {params}"],
            ["Prior of the shape", repr(self.prior)],
        ]

    def _method(self) -> Iterator[Step]:
        region = self.region
        # Each station has its own threshold.
        kind = method.kind_in_words(replace(self._description, threshold=None))
        count = len(region.stations)
        yield Step(f"The region has {count} stations, with {region.sizes.sum():,} {kind}")
        yield Step(
            f"By the index flood method, {region.law.in_words} was fitted to the stations' "
            "L-moment ratios, weighted by their lengths of record",
            works.HOSKING_WALLIS,
        )
        yield Step(
            f"Heterogeneity and goodness of fit were measured against {self.n_sim} simulated "
            "regions"
        )
        yield Step(
            f"The growth curve's {100 * self.growth.confidence_level:g}% confidence limits come "
            f"from as many refits, with a correlation of {self.correlation:g} between stations"
        )
        yield method.of_design(None)
        yield Step(f"Each station's shape has the prior {self.prior!r}, estimated from the region")

    def document(self) -> Document:
        """Return the whole document."""
        stations = self.region.stations
        options = f"distribution={self.region.law.name!r}, n_sim={self.n_sim}"
        return Document(
            "Regional frequency analysis",
            None,
            self._facts(),
            list(self._sections()),
            warnings=[*self.growth.warnings, *self.design.warnings],
            notes=self.notes,
            data=self._data(),
            rows=self._station_rows,
            sources=stations.sources,
            recipe=[("Options", options), ("Seed", str(self.seed))],
            answer=self._answer(),
            method=list(self._method()),
        )
