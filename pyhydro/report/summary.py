"""A fit and a comparison as tables, text and plain data."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from pyhydro.base.arguments import floats
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import printable
from pyhydro.base.version import __version__
from pyhydro.checks import doubts
from pyhydro.checks.goodness import NAMES
from pyhydro.checks.ranking import Ranked
from pyhydro.inference import intervals
from pyhydro.inference.design.levels import unasked
from pyhydro.inference.fitting import Inference, log_likelihood
from pyhydro.inference.intervals import Interval
from pyhydro.inference.sample import Sample
from pyhydro.laws.distribution import Distribution
from pyhydro.report.document import Document, Section, wrapped
from pyhydro.report.formatting import Rows, aligned, jsonable, number, probability, with_unit

PERIODS = (2, 5, 10, 20, 50, 100)
METHODS = {
    "mom": "moments",
    "lmom": "L-moments",
    "ml": "maximum likelihood",
    "bayes": "Bayesian inference (posterior mode)",
}
UNCERTAINTIES = {
    "none": "none",
    "boot": "bootstrap",
    "pboot": "parametric bootstrap",
    "normal": "normal approximation",
    "bayes": "posterior, by MCMC",
    "pivotal": "pivotal draws",
    "profile": "profile likelihood",
}
DESIGN = (
    "The estimate takes the fitted law as true; the design level also allows for not knowing it, "
    "and is the one to build for."
)
DESIGN_KEYS = ("design_level", "design_lower", "design_upper")


def name_and_unit(sample: Sample) -> tuple[str | None, str | None]:
    return (None, None) if sample.record is None else (sample.record.name, sample.record.unit)


def notes_of(sample: Sample) -> list[str]:
    return [
        note for part in (sample.record, sample.censored) if part is not None for note in part.notes
    ]


def default_periods(sample: Sample) -> list[float]:
    return [period for period in PERIODS if period * sample.events_per_year > 1] or [
        2 / sample.events_per_year
    ]


def _spread(sample: Sample) -> float:
    return float(sample.batch.lmoments[1, 0])


def quantity_of(sample: Sample) -> str | None:
    return None if sample.record is None else sample.record.quantity


def level_heading(sample: Sample) -> str:
    return with_unit(quantity_of(sample) or "Level", name_and_unit(sample)[1])


def tail_in_words(result: Inference, level: float) -> str:
    """Where a shape of zero parts heavy tails from bounded ones, its interval has a say."""
    model = result.model
    sample = result.sample
    kernel = result.model.law.kernel
    text = Distribution(*intervals.whole_law(result)).tail(sample.extreme)
    if text.startswith("bounded") and (unit := name_and_unit(sample)[1]):
        text += f" {unit}"
    if kernel is None or kernel.bounded or "shape" not in model.free:
        return text
    at = model.law.parameters.index("shape")
    found = intervals.parameters(result, level)
    if not (found.lower[at] < 0 < found.upper[at] or abs(found.estimate[at]) < 0.02):
        return text
    why = (
        "the shape is near zero" if np.isnan(found.lower[at]) else "the shape's interval spans zero"
    )
    if text.startswith("heavy"):
        return f"{text.partition('with ')[2]}, but {why}, so the kind of tail is uncertain"
    flipped = model.law.heavy(
        sample.extreme == "high",
        *np.where(np.arange(len(found.at)) == at, -result.params, result.params),
    )
    return f"{text}, but {why}, so the bound is uncertain" if flipped else text


class Summary:
    """Everything that is said about one fit, computed once."""

    def __init__(self, result: Inference, periods: Any, level: float, seed: int | None) -> None:
        self.result = result
        self.sample = result.sample
        self.seed = seed
        self.name, self.unit = name_and_unit(self.sample)
        periods = (
            default_periods(self.sample)
            if periods is None
            else np.ravel(floats(periods, "the return periods"))
        )
        self.levels = doubts.return_level(result, periods, level)
        self.percent = f"{100 * self.levels.confidence_level:g}%"
        self.tail = tail_in_words(result, self.levels.confidence_level)
        self.quantity = quantity_of(self.sample)
        self.warnings = [*result.warnings, *self.levels.warnings]
        self.notes = notes_of(self.sample)
        #: What a part of the model, such as errors of rating, adds to the text, page and data.
        self.sections: list[Section] = []
        self.extra: dict[str, Any] = {}
        self.design: Interval | None = None
        self.prior: str | None = None
        try:
            law = unasked(result)
        except (DataError, FitError) as error:
            self.design_words = f"There is no design level: {error}."
        else:
            self.design = law.levels(periods, level)
            self.prior = law.prior
            self.design_words = DESIGN + (f" Its prior is {law.prior}." if law.prior else "")
            self.warnings += self.design.warnings

    @cached_property
    def parameters(self) -> intervals.Interval:
        return intervals.parameters(self.result, self.levels.confidence_level)

    def facts(self) -> Rows:
        result = self.result
        sample = self.sample
        model = self.result.model
        size = f"{sample.size} values"
        if sample.weights.size:
            size += f", {sample.weights.sum():.0f} of them censored"
        if sample.zeros:
            size += f", {sample.zeros} of them zero (a mass of {sample.zero_share:.3g})"
        if sample.events_per_year != 1:
            size += f", {sample.events_per_year:.4g} a year"
        if sample.record is not None and (span := sample.record._span()):
            size += f"; gauged {span}"
        method = UNCERTAINTIES[result.uncertainty]
        if result.draws is not None:
            method += f" ({len(result.draws)} draws)"
        penalised = model.method == "ml" and bool(model.priors)
        rows = [
            ["Sample", size + (", low extremes" if sample.extreme == "low" else "")],
            ["Law", f"{model.law.name}, by {'penalised ' * penalised}{METHODS[model.method]}"],
            ["Tail", self.tail],
            ["Intervals", method if result.uncertainty == "none" else f"{self.percent}, {method}"],
        ]
        for label, given in (("Fixed", model.fixed), ("Priors", model.priors)):
            if given:
                rows.append(
                    [label, ", ".join(f"{name} = {value!r}" for name, value in given.items())]
                )
        return rows

    def _with_limits(self, rows: Rows) -> Rows:
        return [row[:2] for row in rows] if self.result.uncertainty == "none" else rows

    def _heading(self, first: str, second: str) -> list[str]:
        return [first, second, f"Lower {self.percent}", f"Upper {self.percent}"]

    def parameter_table(self) -> Rows:
        found = self.parameters
        rows = [self._heading("Parameter", "Estimate")]
        scale = dict(zip(found.at, np.abs(found.estimate), strict=True)).get("scale")
        for name, *values in zip(found.at, found.estimate, found.lower, found.upper, strict=True):
            spread = min(scale, abs(values[0]) / 10) if name == "location" and scale else None
            rows.append([name, *(number(value, spread) for value in values)])
        if diagnostics := self.result.diagnostics:
            rows[0] += ["Acceptance", "Effective size", "R-hat"]
            for row in rows[1:]:
                row += [
                    form.format(values[row[0]]) if row[0] in values else "-"
                    for form, values in (
                        ("{:.0%}", diagnostics.acceptance),
                        ("{:.0f}", diagnostics.effective_size),
                        ("{:.3f}", diagnostics.r_hat),
                    )
                ]
        return self._with_limits(rows)

    def level_rows(self) -> list[tuple[float, ...]]:
        found = self.levels
        return list(
            zip(
                *(c.tolist() for c in (found.at, found.estimate, found.lower, found.upper)),
                strict=True,
            )
        )

    def csv_rows(self) -> list[dict[str, Any]]:
        keys = "return_period", "estimate", "lower", "upper"
        return [
            dict(zip(keys, row, strict=True), unit=self.unit, quantity=self.quantity) | design
            for row, design in zip(self.level_rows(), self.design_rows(), strict=True)
        ]

    def design_rows(self) -> list[dict[str, float]]:
        found = self.design
        blank = np.full((3, len(self.levels.at)), np.nan)
        columns = blank if found is None else np.array([found.estimate, found.lower, found.upper])
        return [dict(zip(DESIGN_KEYS, row, strict=True)) for row in columns.T.tolist()]

    def level_table(self) -> Rows:
        spread = _spread(self.sample)
        show = (
            (lambda v: f"{v:.0f}" if math.isfinite(v) else number(v))
            if self.result.model.law.discrete
            else (lambda v: number(v, spread))
        )
        rows = [[f"{period:g}", *map(show, values)] for period, *values in self.level_rows()]
        heading = self._heading("Return period (years)", level_heading(self.sample))
        table = self._with_limits([heading, *rows])
        if self.design is not None:
            table[0] += ["Design level", f"Its {self.percent} limits"]
            for row, design in zip(table[1:], self.design_rows(), strict=True):
                level, *limits = map(show, design.values())
                row += [level, " to ".join(limits)]
        return table

    def text(self) -> str:
        parts = [
            aligned(self.facts(), 2),
            aligned(self.parameter_table()),
            aligned(self.level_table(), 0),
            wrapped(self.design_words),
            Document("", None, [], self.sections, [], []).text(),
        ]
        return printable("\n\n".join(filter(None, [self.name, *parts])))

    def data(self) -> dict[str, Any]:
        result = self.result
        sample = self.sample
        found = self.parameters
        keys = "return_period", "estimate", "lower", "upper"
        data = {
            "format": 1,
            "version": __version__,
            "name": self.name,
            "unit": self.unit,
            "quantity": self.quantity,
            "n": sample.size,
            "law": result.model.law.name,
            "method": result.model.method,
            "uncertainty": result.uncertainty,
            "extreme": sample.extreme,
            "events_per_year": sample.events_per_year,
            "zero_probability": sample.zero_share,
            "confidence_level": self.levels.confidence_level,
            "n_sim": result.n_sim,
            "n_failed": result.n_failed,
            "seed": self.seed,
            "params": dict(zip(found.at.tolist(), found.estimate, strict=True)),
            "param_intervals": dict(
                zip(found.at.tolist(), zip(found.lower, found.upper, strict=True), strict=True)
            ),
            "loglik": log_likelihood(result),
            "tail": self.tail,
            "return_levels": [
                dict(zip(keys, row, strict=True), unbounded=bool(np.isinf(row).any())) | design
                for row, design in zip(self.level_rows(), self.design_rows(), strict=True)
            ],
            "warnings": self.warnings,
            "notes": self.notes,
            "design_prior": self.prior,
            **self.extra,
        }
        return dict(jsonable(data))


def comparison_rows(
    ranked: Sequence[Ranked], failures: dict[str, str], periods: Sequence[float]
) -> list[dict[str, Any]]:
    """A row for each law, the failed ones last."""
    rows: list[dict[str, Any]] = []
    for entry in ranked:
        law, params = intervals.whole_law(entry.result)
        sample = entry.result.sample
        q = intervals.tail_probability(periods, sample.events_per_year)
        levels = law.quantile(q, sample.extreme == "high", *params).tolist()
        rows.append(
            {
                "law": law.name,
                "parameters": len(entry.result.model.free),
                "loglik": entry.loglik,
                "aic": entry.aic,
                "delta_aic": entry.aic - ranked[0].aic,
                "bic": entry.bic,
                "pvalue": entry.pvalue,
                **{
                    f"level_{period:g}": level
                    for period, level in zip(periods, levels, strict=True)
                },
                "failure": None,
            }
        )
    blank = dict.fromkeys(rows[0], math.nan)
    return rows + [blank | {"law": name, "failure": reason} for name, reason in failures.items()]


def comparison_table(rows: list[dict[str, Any]], sample: Sample) -> Rows:
    levels = [key for key in rows[0] if key.startswith("level_")]
    heading = ["Law", "AIC", "Above best", "BIC", "Fit p", *(f"{key[6:]} yr" for key in levels)]
    return [heading] + [
        [
            row["law"],
            *(f"{row[key]:.1f}" for key in ("aic", "delta_aic", "bic")),
            probability(row["pvalue"]),
            *(number(row[key], _spread(sample)) for key in levels),
        ]
        for row in rows
        if row["failure"] is None
    ]


def comparison_legend(test: str | None, sample: Sample) -> str:
    unit = name_and_unit(sample)[1]
    quantity = f" ({quantity_of(sample)}s)" if quantity_of(sample) else ""
    fit = "" if test is None else f"Fit p is the calibrated {NAMES[test]} p-value. "
    if test and sample.weights.size:
        fit = "Fit p is not available for censored data. "
    return (
        f"Likelihood fits to {sample.size} values, best AIC first; laws within about 2 of the best "
        f"are as well supported.\n{fit}"
        f"Return levels{quantity} {f'are in {unit}' if unit else 'follow'}."
    )
