"""The document of IDF curves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.idf.curves import Curves, DurationInterval, Formula
from pyhydro.analyses.idf.maxima import RainMaxima
from pyhydro.analyses.idf.model import USUAL_PRIOR, Scaling
from pyhydro.analyses.idf.storms import Storm
from pyhydro.base.arguments import Array
from pyhydro.base.axes import POINTS, finish
from pyhydro.base.messages import counted
from pyhydro.base.prior import Prior
from pyhydro.inference.intervals import member_of
from pyhydro.records.description import Description
from pyhydro.records.durations import HOUR, in_words
from pyhydro.report import references as works
from pyhydro.report.answer import Answer
from pyhydro.report.document import Document, Picture, Section, Step
from pyhydro.report.formatting import (
    Rows,
    number,
    percent,
    significant,
    to_digits,
    whole_number,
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

PERIODS = (2, 5, 10, 25, 50, 100)
_MODELS = {
    "scaling": "one GEV that scales with duration, with a prior on its shape",
    "ml": "one GEV that scales with duration, by maximum likelihood",
    "gumbel": "Gumbel by moments, each duration alone",
}


@dataclass
class Fitted:
    maxima: RainMaxima
    curves: Curves
    model: str
    prior: Prior | None
    climate_factor: float

    def plot(self, ax: Axes, periods: Array) -> Axes:
        from matplotlib import colormaps, ticker

        maxima = self.maxima
        observed = maxima.depths * HOUR / maxima.minutes
        every = np.broadcast_to(maxima.minutes, observed.shape)
        ax.plot(
            every.ravel(),
            observed.ravel(),
            "o",
            color=POINTS,
            markersize=2.5,
            alpha=0.4,
            label="Annual maxima",
        )
        shortest = maxima.minutes[0]
        longest = maxima.minutes[-1]
        minutes = np.union1d(
            maxima.minutes, np.geomspace(shortest, longest, 60).clip(shortest, longest)
        )
        colours = colormaps["viridis"](np.linspace(0, 0.85, len(periods)))
        for period, colour in zip(np.sort(periods)[::-1], colours, strict=True):
            depths = self.climate_factor * self.curves.depths(
                minutes, np.full(len(minutes), 1 / period)
            )
            ax.plot(minutes, depths * HOUR / minutes, color=colour, label=f"{years(period)} years")
        ax.set(xscale="log", yscale="log")
        ax.set_xticks(maxima.minutes, [in_words(each) for each in maxima.minutes])
        ax.xaxis.set_minor_locator(ticker.NullLocator())
        ax.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        ax.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
        ax.yaxis.set_minor_formatter(ticker.NullFormatter())
        uplift = "" if self.climate_factor == 1 else f", times {self.climate_factor:g}"
        return finish(ax, f"IDF curves{uplift}", "Duration", f"Intensity ({maxima.unit}/h)")

    def facts(self) -> Rows:
        maxima = self.maxima
        span = f", {maxima.years[0]} to {maxima.years[-1]}" if maxima.dated else ""
        reach = " to ".join(dict.fromkeys(map(in_words, maxima.minutes[[0, -1]])))
        durations = f"{counted(len(maxima.minutes), 'duration')}, {reach}"
        facts = {
            "Sample": f"{counted(len(maxima.years), 'year')}{span}; {durations}",
            "Model": _MODELS[self.model],
            "Prior of the shape": self._prior_in_words(),
            "Parameters": self._parameters_in_words(),
            "Correction": maxima.correction_in_words,
            "Climate factor": self.climate_factor != 1
            and f"{self.climate_factor:g}, on every depth, limit and storm",
        }
        return [[label, text] for label, text in facts.items() if text]

    def _prior_in_words(self) -> str | None:
        if self.prior is None:
            return None
        return f"{self.prior!r}" + (", which suits Canada" if self.prior == USUAL_PRIOR else "")

    def _parameters_in_words(self) -> str | None:
        if not isinstance(self.curves, Scaling):
            return None
        return ", ".join(
            f"{name} {significant(value, 4)}" for name, value in self.curves.params.items()
        )

    def method(self, level: float) -> Iterator[Step]:
        maxima = self.maxima
        slid = (
            "" if maxima.step is None else f", from a gauge with steps of {in_words(maxima.step)}"
        )
        yield Step(
            f"The sample has the largest depths of {len(maxima.years)} years over "
            f"{counted(len(maxima.minutes), 'duration')}{slid}"
        )
        if maxima.correction:
            yield Step(f"They were corrected {maxima.correction_in_words}")
        if self.model == "gumbel":
            yield Step("The Gumbel distribution was fitted to each duration alone, by moments")
            yield Step(
                f"The {100 * level:g}% confidence limits are those of the normal approximation"
            )
        else:
            prior = f", with the prior {self.prior!r} for the shape" if self.prior else ""
            yield Step(
                "The intensity follows a GEV whose location and scale fall as powers of the "
                f"duration, fitted by maximum likelihood{prior}",
                works.KOUTSOYIANNIS,
                works.FAUER,
            )
            yield Step(
                f"The {100 * level:g}% confidence limits and the design depths come from a "
                "sandwich "
                "covariance, which allows for one storm setting several durations"
            )
        if self.climate_factor != 1:
            yield Step(f"Every depth was multiplied by a climate factor of {self.climate_factor:g}")

    def maxima_section(self) -> Section:
        maxima = self.maxima
        values = {"year": maxima.years} | dict(zip(maxima.minutes, maxima.depths.T, strict=True))
        columns = [
            NumberColumn("Year" if maxima.dated else "Row", "year", whole_number),
            *(NumberColumn(in_words(each), each, to_digits(4)) for each in maxima.minutes),
        ]
        table = ReportTable(rows_from(values), columns)
        return Section(f"The annual maxima ({maxima.unit})", table)


_DURATION_COLUMN = TextColumn("Duration", "duration", in_words)


def _by_duration(depths: DurationInterval, *tables: Array) -> ReportTable:
    """Return durations by return periods, for one table of numbers or for two of limits."""
    values: dict[object, Array] = {"duration": depths.durations}
    columns: list[AnyColumn] = [_DURATION_COLUMN]
    for place, period in enumerate(depths.at):
        heading = f"{years(period)} y ({percent(1 / period)})"
        keys = [(place, end) for end in range(len(tables))]
        values |= {key: table[:, place] for key, table in zip(keys, tables, strict=True)}
        is_range = len(tables) > 1
        columns.append(
            LimitsColumn(heading, keys[0], keys[1]) if is_range else NumberColumn(heading, keys[0])
        )
    return ReportTable(rows_from(values), columns)


@dataclass
class Tables:
    """What was asked of the curves."""

    fitted: Fitted
    depths: DurationInterval
    design: DurationInterval | None
    formulas: Sequence[Formula]
    observed: DurationInterval | None
    storm: Storm | None

    def _rows(self) -> list[dict[str, Any]]:
        depths = self.depths
        return [
            {
                "duration": depths.durations[row],
                "return_period": depths.at[column],
                "aep": 1 / depths.at[column],
                **{
                    end: getattr(depths, end)[row, column] for end in ("estimate", "lower", "upper")
                },
                "design_level": np.nan
                if self.design is None
                else self.design.estimate[row, column],
                "intensity": depths.estimate[row, column] * HOUR / depths.durations[row],
                "unit": self.fitted.maxima.unit,
                "climate_factor": self.fitted.climate_factor,
            }
            for row, column in np.ndindex(depths.estimate.shape)
        ]

    def _answer(self) -> str:
        """For the duration that is nearest to an hour."""
        if not self.depths.estimate.size:
            return ""
        row = int(np.abs(np.log(self.depths.durations / HOUR)).argmin())
        quantity = f"over {in_words(self.depths.durations[row])}"
        words = Answer(
            Description(unit=self.fitted.maxima.unit, quantity=quantity), number, "depth"
        )
        said = words.of_fit(
            member_of(self.depths, row), self.design and member_of(self.design, row)
        )
        factor = self.fitted.climate_factor
        return said if factor == 1 else f"{said} These include a climate factor of {factor:g}."

    def _formula_rows(self) -> list[dict[str, Any]]:
        formulas = zip(self.depths.at, self.formulas, strict=False)
        return [{"return_period": period, **formula._asdict()} for period, formula in formulas]

    def _of_observed(self) -> list[dict[Any, float]]:
        if self.observed is None:
            return []
        table = self.observed.to_frame().reset_index()
        names = {"estimate": "return_period", "lower": "shortest_period", "upper": "longest_period"}
        return list(table.rename(columns=names).to_dict("records"))

    def _sections(self) -> Iterator[Section]:
        depths = self.depths
        design = self.design
        unit = self.fitted.maxima.unit
        confidence = f"{100 * depths.confidence_level:g}%"
        caption = "The fitted curves, with the observed maxima."
        yield Section(
            f"Depth ({unit})",
            _by_duration(depths, depths.estimate),
            "Beside each return period, in years, is its annual exceedance probability (AEP).",
            [Picture(caption, lambda ax: self.fitted.plot(ax, depths.at))],
        )
        if design is not None:
            yield Section(
                f"Design depth ({unit})",
                _by_duration(depths, design.estimate),
                "It allows for the uncertainty of the curves, and is the predictive quantile.",
            )
        yield Section(
            f"{confidence} confidence limits ({unit})",
            _by_duration(depths, depths.lower, depths.upper),
        )
        intensities = depths.estimate * HOUR / depths.durations[:, None]
        yield Section(f"Intensity ({unit}/h)", _by_duration(depths, intensities))
        if self.formulas:
            columns: list[AnyColumn] = [
                PERIOD_COLUMN,
                *(NumberColumn(term, term, to_digits(5)) for term in "abc"),
                NumberColumn("Largest error", "error", lambda error: percent(round(error, 4))),
            ]
            table = ReportTable(self._formula_rows(), columns)
            aside = (
                f"i is in {unit}/h, and d in minutes. The error is against the estimates, at the "
                "fitted durations."
            )
            yield Section("The formula i = a / (d + b)^c", table, aside)
        if storms := self._of_observed():
            heading = f"Return period (years), with {confidence} limits"
            columns = [
                _DURATION_COLUMN,
                NumberColumn(f"Depth ({unit})", "depth", to_digits(5)),
                EstimateColumn(heading, "return_period", "shortest_period", "longest_period"),
            ]
            yield Section("Observed storms", ReportTable(storms, columns))
        if self.storm:
            yield self.storm.section()

    def document(self) -> Document:
        fitted = self.fitted
        maxima = fitted.maxima
        scaling = fitted.curves if isinstance(fitted.curves, Scaling) else None
        rows = self._rows()
        data = {
            "name": maxima.name,
            "unit": maxima.unit,
            "n": len(maxima.years),
            "model": fitted.model,
            "prior": fitted.prior and repr(fitted.prior),
            "params": scaling and scaling.params,
            "loglik": scaling and scaling.loglik,
            "correction": maxima.correction,
            "climate_factor": fitted.climate_factor,
            "confidence_level": self.depths.confidence_level,
            "return_levels": rows,
            "formulas": self._formula_rows(),
            "observed": self._of_observed(),
            "storm": self.storm and self.storm.data(),
        }
        return Document(
            "Rainfall intensity-duration-frequency (IDF) curves",
            maxima.name,
            fitted.facts(),
            list(self._sections()),
            notes=maxima.notes,
            data=data,
            rows=rows,
            sources=[maxima.source] if maxima.source else [],
            in_full=lambda own: replace(own, sections=[*own.sections, fitted.maxima_section()]),
            answer=self._answer(),
            method=list(fitted.method(self.depths.confidence_level)),
            attachments=self.storm.attachments() if self.storm else {},
        )
