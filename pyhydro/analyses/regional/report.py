"""A region as tables, plots and plain data."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.analyses.regional import doubts as checking
from pyhydro.analyses.regional.ratios import ACCEPTED
from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.axes import ACCENT, LINE, POINTS, finish
from pyhydro.base.doubt import code_of
from pyhydro.base.messages import printable
from pyhydro.distributions.law import Law
from pyhydro.distributions.registry import title_of
from pyhydro.inference.intervals import Interval
from pyhydro.inference.positions import positions_of
from pyhydro.inference.sample import Sample
from pyhydro.priors import Prior
from pyhydro.records.description import Description
from pyhydro.report import diagrams, method, plots
from pyhydro.report import references as works
from pyhydro.report.answer import Answer
from pyhydro.report.document import Document, Picture, Section, Step
from pyhydro.report.formatting import (
    in_form,
    number,
    whole_number,
)
from pyhydro.report.levels import (
    level_columns,
    with_aep,
    years,
)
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

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NAMED = 12
_MOST_DRAWN = 4000
_ENDS = ("estimate", "lower", "upper")


class Findings(NamedTuple):
    samples: list[Sample]
    law: Law
    stations: np.ndarray
    n: Integers
    index_floods: Array
    ratios: Array
    regional_ratios: Array
    params: dict[str, float]
    kappa: dict[str, float]
    discordancy: Array
    critical_discordancy: float
    discordant: Mask
    dispersion: tuple[float, ...]
    heterogeneity: tuple[float, ...]
    goodness_of_fit: dict[str, float]

    @property
    def units(self) -> list[str | None]:
        return [sample.description.unit for sample in self.samples]


def ratio_diagram(ax: Axes, found: Findings) -> Axes:
    diagrams.lmoment_curves(ax, found.regional_ratios[1:], "region")
    points = found.ratios[:, 1:]
    ax.plot(*points.T, "o", markersize=3, color=POINTS, alpha=0.6, label="stations")
    if found.discordant.any():
        marked = points[found.discordant].T
        ax.plot(*marked, "o", markersize=8, mfc="none", color=ACCENT, label="discordant")
    for i in np.argsort(-np.nan_to_num(found.discordancy))[
        : min(_MOST_NAMED, found.discordant.sum())
    ]:
        name = printable(str(found.stations[i]))[:24]
        ax.annotate(
            name, points[i], (6, 4), textcoords="offset points", fontsize="small", parse_math=False
        )
    ax.set_xlim(min(points[:, 0].min() - 0.05, -0.05), max(points[:, 0].max() + 0.1, 0.5))
    ax.set_ylim(min(points[:, 1].min() - 0.05, 0), max(points[:, 1].max() + 0.15, 0.45))
    return finish(ax, "L-moment ratios", "L-skewness", "L-kurtosis", ncols=3, loc="upper left")


def growth_plot(ax: Axes, found: Findings, curve: Callable[[Array], Interval]) -> Axes:
    first = found.samples[0]
    each = [positions_of(sample) for sample in found.samples]
    values = np.concatenate([p.values / m for p, m in zip(each, found.index_floods, strict=True)])
    periods = np.concatenate([p.return_period for p in each])
    step = 1 + len(values) // _MOST_DRAWN
    shown = (np.arange(len(values)) % step == 0) | (periods > np.quantile(periods, 0.98))
    label = "Each station over its mean"
    ax.plot(
        plots.paper(periods[shown], first),
        values[shown],
        ".",
        markersize=3,
        color="#777777",
        label=label,
    )
    grid = plots.period_axis(ax, first, periods, 200)
    fitted = curve(grid)
    x = plots.paper(grid, first)
    ax.plot(x, fitted.estimate, color=LINE, label=f"Regional {found.law.title}")
    plots.band(
        ax, x, fitted.lower, fitted.upper, f"{100 * fitted.confidence_level:g}% confidence interval"
    )
    return finish(ax, "Growth curve", "Return period (years)", "Level over the mean")


def _by_period(found: Interval) -> list[dict[str, float]]:
    names = {"return_period": "at"} | {name: name for name in (*_ENDS, "rmse")}
    return [
        {key: getattr(found, name)[j] for key, name in names.items()} for j in range(len(found.at))
    ]


@dataclass
class RegionSummary:
    found: Findings
    growth: Interval
    levels: Interval
    design: Interval
    ungauged: Interval | None
    prior: Prior
    correlation: float
    n_sim: int
    seed: int
    curve: Callable[[Array], Interval]

    @property
    def notes(self) -> list[str]:
        """A note that several stations share is given once. The rows of others were not lost."""
        whose: dict[str, list[Any]] = {}
        for name, sample in zip(self.found.stations, self.found.samples, strict=True):
            for note in () if sample.record is None else sample.record.notes:
                if code_of(note) != "other_stations":
                    whose.setdefault(note, []).append(name)
        return [
            note if len(names) == len(self.found.n) else f"{', '.join(map(str, names))}: {note}"
            for note, names in whose.items()
        ]

    def rows(self) -> list[dict[str, Any]]:
        found = self.found
        columns: dict[str, Any] = {
            "station": found.stations,
            "unit": found.units,
            "n": found.n,
            "mean": found.index_floods,
            **dict(zip(("t", "t3", "t4"), found.ratios.T, strict=True)),
            "discordancy": found.discordancy,
            "discordant": found.discordant,
        }
        for j, period in enumerate(self.levels.at):
            for prefix, levels in (("", self.levels), ("design_", self.design)):
                for key, end in zip(("level", "lower", "upper"), _ENDS, strict=True):
                    columns[f"{prefix}{key}_{period:g}"] = getattr(levels, end)[:, j]
        return rows_from(columns)

    def data(self) -> dict[str, Any]:
        found = self.found
        shared = "params", "kappa", "regional_ratios", "critical_discordancy", "dispersion"
        rows = [
            row
            | {
                "station": row["station"]
                if isinstance(row["station"], int)
                else str(row["station"])
            }
            for row in self.rows()
        ]
        return {
            "law": found.law.name,
            "extreme": found.samples[0].extreme,
            **{key: getattr(found, key) for key in (*shared, "heterogeneity", "goodness_of_fit")},
            "confidence_level": self.growth.confidence_level,
            "correlation": self.correlation,
            "n_sim": self.n_sim,
            "seed": self.seed,
            "prior": repr(self.prior),
            "growth_curve": [with_aep(row, self._description) for row in _by_period(self.growth)],
            "ungauged": self.ungauged and _by_period(self.ungauged),
            "stations": rows,
        }

    @property
    def _description(self) -> Description:
        return self.found.samples[0].description

    def _curve_table(self, curve: Interval, heading: str) -> ReportTable:
        rows = [with_aep(row, self._description) for row in _by_period(curve)]
        columns = level_columns(curve, None, self._description, heading, number)
        return ReportTable(rows, [*columns, NumberColumn("RMSE", "rmse")])

    def _ratio_table(self) -> ReportTable:
        columns: list[AnyColumn] = [
            TextColumn("Station", "station"),
            NumberColumn("n", "n", whole_number),
            *(NumberColumn(ratio, ratio, in_form(".3f")) for ratio in ("t", "t3", "t4")),
            NumberColumn("D", "discordancy", in_form(".2f")),
            TextColumn("Discordant", "discordant", yes_or_blank),
        ]
        return ReportTable(self.rows(), columns)

    def _station_section(self, period: float) -> Section:
        limits = f"Its {100 * self.design.confidence_level:g}% limits"
        columns: list[AnyColumn] = [
            TextColumn("Station", "station"),
            *([TextColumn("Unit", "unit")] if any(self.found.units) else []),
            NumberColumn("Mean", "mean"),
            NumberColumn(f"Curve's {years(period)} yr", f"level_{period:g}"),
            NumberColumn("Design level", f"design_level_{period:g}"),
            LimitsColumn(limits, f"design_lower_{period:g}", f"design_upper_{period:g}"),
        ]
        aside = (
            "The design level is the value to design for. It keeps the station's own location and "
            "scale, takes the prior of the shape from the region, and allows for the uncertainty "
            "of the parameters."
        )
        title = f"Stations: {years(period)}-year levels"
        return Section(title, ReportTable(self.rows(), columns), aside)

    def _answer(self, verdict: str) -> str:
        units = set(self.found.units)
        words = Answer(self._description, number)
        row = _by_period(self.growth)[words.place(self.growth.at)]
        interval = words.confidence(row["lower"], row["upper"], self.growth.confidence_level)
        said = (
            f"In this region of {len(self.found.n)} stations, which is {verdict}, the "
            f"{words.subject(row['return_period'])} is {number(row['estimate'])} times a "
            f"station's mean{interval}."
        )
        if self.ungauged:
            if len(units) > 1:
                words = Answer(replace(self._description, unit=None), number)
            said += (
                f" At the ungauged site, if its mean is exactly as given, the "
                f"{words.of_level(self.ungauged)}."
            )
        return f"{said} The values to design for are in the table of stations."

    def _method(self) -> Iterator[Step]:
        found = self.found
        # Each station has its own threshold.
        kind = method.kind_in_words(replace(self._description, threshold=None))
        yield Step(f"The region has {len(found.n)} stations, with {found.n.sum():,} {kind}")
        yield Step(
            f"By the index flood method, {found.law.in_words} was fitted to the stations' L-moment "
            "ratios, weighted by their lengths of record",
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
        found = self.found
        verdict = checking.verdict(found.heterogeneity[0])
        facts = [
            ["Region", f"{len(found.n)} stations, {found.n.sum()} values"],
            ["Ratios", "t = {:.4f}, t3 = {:.4f}, t4 = {:.4f}".format(*found.regional_ratios)],
            [
                "Heterogeneity",
                "H1 = {:.2f}, H2 = {:.2f}, H3 = {:.2f}: ".format(*found.heterogeneity) + verdict,
            ],
            [
                "Growth curve",
                f"{found.law.title}: " + ", ".join(f"{k} {v:.4g}" for k, v in found.params.items()),
            ],
            ["Prior of the shape", repr(self.prior)],
        ]
        laws = ReportTable(
            [{"law": law, "z": z} for law, z in found.goodness_of_fit.items()],
            [
                TextColumn("Distribution", "law", title_of),
                NumberColumn("Z", "z", in_form(".2f")),
                TextColumn("Accepted", "z", lambda z: yes_or_no(abs(z) <= ACCEPTED)),
            ],
        )
        sections = [
            Section(
                "Growth curve",
                self._curve_table(self.growth, "Growth factor"),
                f"The confidence limits come from {self.n_sim} simulated regions, with a "
                f"correlation of {self.correlation:g} between stations. They take the region as "
                "homogeneous.",
                [
                    Picture(
                        "The growth curve over the pooled data.",
                        partial(growth_plot, found=found, curve=self.curve),
                    )
                ],
            ),
            Section(
                "Goodness of fit",
                laws,
                pictures=[
                    Picture(
                        "Each station's shape, against the distributions'.",
                        partial(ratio_diagram, found=found),
                    )
                ],
            ),
            Section("Stations: L-moment ratios and discordancy", self._ratio_table()),
        ]
        period = self.levels.at[Answer(self._description, number).place(self.levels.at)]
        sections.insert(1, self._station_section(period))
        if self.ungauged:
            aside = (
                "The confidence limits take the index flood as exact, so the true ones are wider."
            )
            sections.insert(
                1,
                Section("Ungauged site", self._curve_table(self.ungauged, "Return level"), aside),
            )
        records = [s.record for s in found.samples if s.record is not None]
        sources = list(dict.fromkeys(record.source for record in records if record.source))
        recipe = [
            ("Options", f"distribution={found.law.name!r}, n_sim={self.n_sim}"),
            ("Seed", str(self.seed)),
        ]
        return Document(
            "Regional frequency analysis",
            None,
            facts,
            sections,
            warnings=[*self.growth.warnings, *self.design.warnings],
            notes=self.notes,
            data=self.data(),
            rows=self.rows(),
            sources=sources,
            recipe=recipe,
            answer=self._answer(verdict),
            method=list(self._method()),
        )
