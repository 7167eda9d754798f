"""The document of a seasonal analysis: the year's levels, and each season's part in them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from pyhydro.analyses.fit.report import design_in_words, less_cautious
from pyhydro.analyses.seasonal.data import Seasons
from pyhydro.analyses.seasonal.model import AnnualDistribution
from pyhydro.analyses.seasonal.plots import season_plot, whole_year_plot
from pyhydro.base.arguments import Array
from pyhydro.base.messages import if_shared
from pyhydro.checks.seasons import in_words
from pyhydro.inference.design.levels import Predictive, ShapePrior
from pyhydro.inference.intervals import Interval
from pyhydro.inference.titles import METHOD_TITLES, UNCERTAINTY_TITLES
from pyhydro.priors import Prior
from pyhydro.report import method
from pyhydro.report.answer import Answer
from pyhydro.report.document import HALF, Document, Picture, Section, Step
from pyhydro.report.formatting import Rows, Show, in_form, number, whole_number
from pyhydro.report.levels import design_rows, level_columns, level_rows, period_columns, with_aep
from pyhydro.report.sample import document_on, gauged_span, level_heading, spread_of
from pyhydro.report.tables import AnyColumn, NumberColumn, ReportTable, TextColumn, rows_from


@dataclass
class SeasonalReport:
    """What was computed for a summary."""

    seasons: Seasons
    distribution: AnnualDistribution
    levels: Interval
    #: By season: its own return levels, and its share of the floods above the year's.
    season_levels: dict[str, Array]
    shares: dict[str, Array]
    design: Interval | None
    #: By season, what the design levels come from; and any prior that the caller gave for them.
    posteriors: dict[str, Predictive]
    design_prior: Prior | None
    #: Why there are no design levels.
    no_design: str | None
    seed: int

    @cached_property
    def _show(self) -> Show:
        return partial(number, spread=max(map(spread_of, self.seasons.samples)))

    def _level_rows(self, **further: object) -> list[dict[str, Any]]:
        """Return a row for each return period, with the `further` columns before its AEP."""
        levels = level_rows(self.levels)
        designs = design_rows(self.levels, self.design)
        shares = rows_from({f"share_{name}": share for name, share in self.shares.items()})
        return [
            with_aep(level | design | share | further, self.seasons.annual.description)
            for level, design, share in zip(levels, designs, shares, strict=True)
        ]

    def _stated_priors(self, word: Callable[[ShapePrior], str]) -> str | None:
        """Return the prior that the seasons' design levels share, or else that of each."""
        priors = {name: each.prior for name, each in self.posteriors.items() if each.prior}
        if priors and (shared := if_shared(priors.values())):
            return word(shared)
        return "; ".join(f"{word(prior)} in {name}" for name, prior in priors.items()) or None

    @cached_property
    def _priors_in_words(self) -> str | None:
        return self._stated_priors(lambda prior: prior.in_words)

    def _ties_remark(self) -> str | None:
        """Return what the design level did with each season's zeros or ties, if anything."""
        remarks = {name: each.ties_remark for name, each in self.posteriors.items()}
        return " ".join(f"{name}: {remark}" for name, remark in remarks.items() if remark) or None

    def _design_remark(self) -> str | None:
        if self.design is None:
            return None
        has_prior = self._priors_in_words is not None
        return less_cautious(self.levels, self.design, self.distribution.first, has_prior)

    def _levels_section(self) -> Section:
        annual = self.seasons.annual
        heading = level_heading(annual)
        columns = level_columns(self.levels, self.design, annual.description, heading, self._show)
        sentences = [
            "The seasons are taken as independent.",
            self.no_design if self.design is None else design_in_words(self.design),
            self._priors_in_words and f"Its prior is {self._priors_in_words}.",
            self._ties_remark(),
        ]
        draw = partial(
            whole_year_plot,
            annual=annual,
            distribution=self.distribution,
            design=self.design,
            confidence_level=self.levels.confidence_level,
            longest=max(200.0, float(np.max(self.levels.at, initial=0))),
        )
        picture = Picture("The annual maxima, the whole year's curve and each season's.", draw)
        aside = " ".join(filter(None, [*sentences, self._design_remark()]))
        return Section("Return levels", ReportTable(self._level_rows(), columns), aside, [picture])

    def _shares_section(self) -> Section:
        rows = self._level_rows()
        columns = period_columns(self.seasons.annual.description)
        for name, levels in self.season_levels.items():
            for row, level in zip(rows, levels, strict=True):
                row[f"only_{name}"] = level
            columns.append(NumberColumn(f"Only {name}", f"only_{name}", self._show))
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
                "months": None if months is None else months[name],
                "n": fitted.sample.size,
                "params": dict(zip(fitted.model.law.parameters, fitted.params, strict=True)),
                "zero_probability": fitted.sample.zero_share,
            }
            for name, fitted in self.distribution.fits.items()
        }

    def _seasons_section(self) -> Section:
        rows = [{"season": name} | row | row["params"] for name, row in self._season_data().items()]
        columns: list[AnyColumn] = [
            TextColumn("Season", "season"),
            TextColumn("Months", "months", lambda months: in_words(months) if months else "-"),
            NumberColumn("Years", "n", whole_number),
            *(NumberColumn(name, name) for name in self.distribution.first.model.law.parameters),
        ]
        draw = partial(
            season_plot,
            confidence_level=self.levels.confidence_level,
            design_prior=self.design_prior,
        )
        caption = "One season's maxima, and their fit."
        pictures = [
            Picture(caption, partial(draw, name=name, fitted=fitted), HALF)
            for name, fitted in self.distribution.fits.items()
        ]
        return Section("The seasons", ReportTable(rows, columns), pictures=pictures)

    def _facts(self) -> Rows:
        model = self.distribution.first.model
        count = len(self.seasons.samples)
        return [
            ["Sample", f"the maxima of {count} seasons{gauged_span(self.seasons.annual)}"],
            ["Distribution", f"{model.law.title} in each, by {METHOD_TITLES[model.method]}"],
            ["Confidence intervals", UNCERTAINTY_TITLES[self.levels.uncertainty]],
        ]

    def _method(self) -> Iterator[Step]:
        months = self.seasons.months
        first = self.distribution.first
        for name, fitted in self.distribution.fits.items():
            when = "" if months is None else f", {in_words(months[name])},"
            yield Step(f"The season {name}{when} has {fitted.sample.size} maxima")
        yield from method.of_model(first.model, " to each season")
        yield Step(
            "The seasons are taken as independent, so the annual distribution is the product of "
            "theirs"
        )
        yield method.of_fitted_limits(first, self.levels.confidence_level)
        if self.design is not None:
            yield method.of_design(self._priors_in_words)

    def document(self) -> Document:
        """Return the whole document."""
        annual = self.seasons.annual
        model = self.distribution.first.model
        sections = [self._levels_section(), self._shares_section(), self._seasons_section()]
        document = document_on(annual, "Floods of several seasons", self._facts(), sections)
        data = {
            "quantity": annual.description.quantity,
            "law": model.law.name,
            "method": model.method,
            "uncertainty": self.levels.uncertainty,
            "confidence_level": self.levels.confidence_level,
            "seed": self.seed,
            "priors": {name: repr(prior) for name, prior in model.priors.items()},
            "seasons": self._season_data(),
            "return_levels": self._level_rows(),
            "design_prior": self._stated_priors(str),
            "design_ties": self._ties_remark(),
            "design_remark": self._design_remark(),
        }
        return replace(
            document,
            answer=Answer(annual.description, self._show).of_fit(self.levels, self.design),
            method=list(self._method()),
            warnings=[*self.levels.warnings, *(self.design.warnings if self.design else ())],
            notes=self.seasons.samples.all_notes(),
            data=document.data | data,
            rows=self._level_rows(unit=annual.description.unit),
            recipe=[("Seed", str(self.seed))],
        )
