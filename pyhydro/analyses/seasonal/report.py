"""Floods of several seasons, as tables and plots."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.fit.summary import DESIGN, less_cautious
from pyhydro.analyses.seasonal.data import Seasons
from pyhydro.analyses.seasonal.model import Product
from pyhydro.base.arguments import Array
from pyhydro.base.axes import ACCENT, LINE, finish
from pyhydro.checks.seasons import in_words
from pyhydro.inference import intervals
from pyhydro.inference.design.levels import ShapePrior
from pyhydro.inference.fitting import Inference
from pyhydro.inference.intervals import Interval
from pyhydro.inference.titles import METHOD_TITLES, UNCERTAINTY_TITLES
from pyhydro.report import method, plots
from pyhydro.report.answer import Answer
from pyhydro.report.document import HALF, Document, Picture, Section, Step
from pyhydro.report.formatting import (
    in_form,
    number,
    whole_number,
)
from pyhydro.report.levels import (
    design_rows,
    level_columns,
    level_rows,
    period_columns,
    with_aep,
)
from pyhydro.report.sample import document_on, gauged_span, level_heading, spread_of
from pyhydro.report.tables import (
    AnyColumn,
    NumberColumn,
    ReportTable,
    TextColumn,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SEASON_COLOURS = ("#2e8b57", "#8b5a9f", "#b8860b", "#666666")


def _alone(fitted: Inference, periods: Array) -> Array:
    """The levels of one season."""
    law, params = intervals.whole_law(fitted)
    return np.asarray(law.quantile(1 / periods, True, *params))


@dataclass
class SeasonalPlots:
    seasons: Seasons
    fits: dict[str, Inference]
    product: Product

    def whole(self, ax: Axes, level: float, design: Interval | None, longest: float = 200) -> Axes:
        annual = self.seasons.annual
        periods = plots.probability_paper(ax, annual, longest)
        x = plots.paper(periods, annual)
        found = self.product.return_level(periods, level)
        ax.plot(x, found.estimate, color=LINE, linewidth=2, label="The whole year")
        if design is not None:
            at = plots.paper(design.at, annual)
            ax.plot(at, design.estimate, "--", color=ACCENT, label="Design level")
        for place, (name, fitted) in enumerate(self.fits.items()):
            colour = _SEASON_COLOURS[place % len(_SEASON_COLOURS)]
            ax.plot(x, _alone(fitted, periods), ":", color=colour, label=f"Only {name}")
        if found.uncertainty != "none":
            plots.band(ax, x, found.lower, found.upper, f"{100 * level:g}% confidence interval")
        return finish(ax, "Return levels", "Return period (years)", level_heading(annual))

    def season(self, ax: Axes, name: str, level: float) -> Axes:
        plots.return_levels(ax, self.fits[name], level)
        return finish(ax, f"Season: {name}", ax.get_xlabel(), ax.get_ylabel())


@dataclass
class SeasonalSummary(SeasonalPlots):
    levels: Interval
    design: Interval | None
    #: The prior of the design levels; or why there are none.
    prior: ShapePrior | None
    no_design: str | None
    seed: int

    @property
    def _first(self) -> Inference:
        return next(iter(self.fits.values()))

    @property
    def _spread(self) -> float:
        return max(spread_of(fitted.sample) for fitted in self.fits.values())

    def _shares_at(self, level: float) -> dict[str, float]:
        shares = zip(self.fits, self.product.shares(level), strict=True)
        return {f"share_{name}": share for name, share in shares}

    def _level_rows(self) -> list[dict[str, float]]:
        rows = zip(level_rows(self.levels), design_rows(self.levels, self.design), strict=True)
        return [row | design | self._shares_at(row["estimate"]) for row, design in rows]

    def _remark(self) -> str | None:
        if self.design is None:
            return None
        return less_cautious(self.levels, self.design, self._first, self.prior is not None)

    def _levels_section(self, rows: list[dict[str, float]]) -> Section:
        level = self.levels.confidence_level
        show = partial(number, spread=self._spread)
        annual = self.seasons.annual
        heading = level_heading(annual)
        columns = level_columns(self.levels, self.design, annual.description, heading, show)
        words = ["The seasons are taken as independent.", self.no_design or DESIGN]
        if self.prior:
            words.append(f"Its prior is {self.prior.in_words}, in each season.")
        longest = max(200.0, float(np.max(self.levels.at, initial=0)))
        draw = partial(self.whole, level=level, design=self.design, longest=longest)
        picture = Picture("The annual maxima, the whole year's curve and each season's.", draw)
        aside = " ".join(filter(None, [*words, self._remark()]))
        return Section("Return levels", ReportTable(rows, columns), aside, [picture])

    def _shares_section(self, rows: list[dict[str, float]]) -> Section:
        show = partial(number, spread=self._spread)
        description = self.seasons.annual.description
        rows = [dict(row) for row in rows]
        columns = period_columns(description)
        for name, fitted in self.fits.items():
            for row, alone in zip(rows, _alone(fitted, self.levels.at), strict=True):
                row[f"only_{name}"] = alone
            columns.append(NumberColumn(f"Only {name}", f"only_{name}", show))
            columns.append(NumberColumn("Its share", f"share_{name}", in_form(".0%")))
        aside = (
            "Each season's own return level, and its share of the floods that exceed the whole "
            "year's level."
        )
        return Section("Which season rules", ReportTable(rows, columns), aside)

    def _season_data(self) -> dict[str, dict[str, Any]]:
        months = self.seasons.months
        return {
            name: {
                "months": None if months is None else list(months[name]),
                "n": fitted.sample.size,
                "params": dict(zip(fitted.model.law.parameters, fitted.params, strict=True)),
                "zero_probability": fitted.sample.zero_share,
            }
            for name, fitted in self.fits.items()
        }

    def _seasons_section(self) -> Section:
        rows = [{"season": name} | row | row["params"] for name, row in self._season_data().items()]
        columns: list[AnyColumn] = [
            TextColumn("Season", "season"),
            TextColumn(
                "Months", "months", lambda months: in_words(tuple(months)) if months else "-"
            ),
            NumberColumn("Years", "n", whole_number),
            *(NumberColumn(name, name) for name in self._first.model.law.parameters),
        ]
        level = self.levels.confidence_level
        pictures = [
            Picture(
                "One season's maxima, and their fit.",
                partial(self.season, name=name, level=level),
                HALF,
            )
            for name in self.fits
        ]
        return Section("The seasons", ReportTable(rows, columns), pictures=pictures)

    def _method(self) -> Iterator[Step]:
        months = self.seasons.months
        for name, fitted in self.fits.items():
            when = "" if months is None else f", {in_words(months[name])},"
            yield Step(f"The season {name}{when} has {fitted.sample.size} maxima")
        yield from method.of_model(self._first.model, " to each season")
        yield Step(
            "The seasons are taken as independent, so the annual distribution is the product of "
            "theirs"
        )
        yield method.of_fitted_limits(self._first, self.levels.confidence_level)
        if self.design is not None:
            yield method.of_design(self.prior)

    def document(self) -> Document:
        annual = self.seasons.annual
        model = self._first.model
        rows = self._level_rows()
        words = Answer(annual.description, partial(number, spread=self._spread))
        facts = [
            ["Sample", f"the maxima of {len(self.fits)} seasons{gauged_span(annual)}"],
            ["Distribution", f"{model.law.title} in each, by {METHOD_TITLES[model.method]}"],
            ["Confidence intervals", UNCERTAINTY_TITLES[self.levels.uncertainty]],
        ]
        levels = [with_aep(row, annual.description) for row in rows]
        sections = [
            self._levels_section(levels),
            self._shares_section(levels),
            self._seasons_section(),
        ]
        found = document_on(annual, "Floods of several seasons", facts, sections)
        data = {
            "quantity": annual.description.quantity,
            "law": model.law.name,
            "method": model.method,
            "uncertainty": self.levels.uncertainty,
            "confidence_level": self.levels.confidence_level,
            "seed": self.seed,
            "seasons": self._season_data(),
            "return_levels": levels,
            "design_prior": self.prior and str(self.prior),
            "design_remark": self._remark(),
        }
        return replace(
            found,
            answer=words.of_fit(self.levels, self.design),
            method=list(self._method()),
            warnings=[*self.levels.warnings, *(self.design.warnings if self.design else ())],
            notes=self.seasons.notes,
            data=found.data | data,
            rows=[
                with_aep(row | {"unit": annual.description.unit}, annual.description)
                for row in rows
            ],
            recipe=[("Seed", str(self.seed))],
        )
