"""A fit as tables, text and plain data."""

import math
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from pyhydro.base.arguments import Numbers
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import figure, in_unit, listed
from pyhydro.base.wording import option
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.review import (
    reviewed_levels,
)
from pyhydro.distributions.distribution import Distribution
from pyhydro.inference import intervals
from pyhydro.inference.design.levels import ShapePrior, cached_predictive
from pyhydro.inference.estimate import estimate
from pyhydro.inference.fitting import Inference, log_likelihood
from pyhydro.inference.intervals import Interval
from pyhydro.inference.statistics import statistics_by_scale
from pyhydro.inference.titles import METHOD_TITLES, UNCERTAINTY_TITLES
from pyhydro.report.answer import Answer
from pyhydro.report.formatting import (
    Rows,
    Show,
    in_form,
    number,
    whole_number,
)
from pyhydro.report.levels import (
    design_rows,
    estimate_columns,
    level_columns,
    level_rows,
    with_aep,
)
from pyhydro.report.sample import (
    gauged_span,
    level_heading,
    periods_for,
    spread_of,
    statistics_table,
)
from pyhydro.report.tables import (
    NumberColumn,
    ReportTable,
    TextColumn,
    rows_from,
)


def approximation_in(result: Inference) -> str | None:
    """None, where the estimate is the exact one."""
    model = result.model
    approximated = model.law.approximation(model.method)
    if approximated is None or model.convention == "exact":
        return None
    (exact,) = estimate(replace(model, convention="exact"), result.sample.batch).params
    if np.allclose(result.params, exact, rtol=1e-12, atol=0):
        return None
    name = "shape" if "shape" in model.free else model.free[0]
    root = figure(exact[model.law.parameters.index(name)], 7)
    return (
        f"{approximated}, as in HYDRO 3; with {option('convention', 'exact')} the {name} is {root}"
    )


DESIGN = (
    "The estimate takes the fitted parameters as exact. The design level, which is the predictive "
    "or expected probability quantile, allows for their uncertainty, and is the value to design "
    "for."
)
_CONVENTIONS = {"hydro3": "HYDRO 3, as published", "exact": "exact roots"}


def tail_in_words(result: Inference, level: float) -> str:
    """Where a shape of zero parts heavy tails from bounded ones, its interval has a say."""
    model = result.model
    upper = result.sample.extreme == "high"
    law, params = intervals.whole_law(result)
    fitted = Distribution(law, params)
    text = fitted.tail(result.sample.extreme)
    if math.isfinite(fitted.support()[upper]):
        text = in_unit(text, result.sample.description.unit)
    if model.law.kernel is None or model.law.kernel.bounded or "shape" not in model.free:
        return text
    at = model.law.parameters.index("shape")
    found = intervals.parameters(result, level)
    if not (found.lower[at] < 0 < found.upper[at] or abs(found.estimate[at]) < 0.02):
        return text
    why = (
        "the shape is near zero"
        if np.isnan(found.lower[at])
        else "the shape's confidence interval spans zero"
    )
    if law.heavy(upper, *params):
        side = "upper" if upper else "lower"
        return f"no {side} bound, but {why}, so the kind of tail is uncertain"
    flipped = np.where(np.arange(len(found.at)) == at, -result.params, result.params)
    if model.law.heavy(upper, *flipped):
        return f"{text}, but {why}, so the bound is uncertain"
    return text


def less_cautious(
    levels: Interval, design: Interval, result: Inference, has_prior: bool
) -> str | None:
    """Where the design level is less extreme than the estimate, and why."""
    high = result.sample.extreme == "high"
    shortfall = (levels.estimate - design.estimate) * (1 if high else -1)
    periods = levels.at[(levels.at >= 10) & (shortfall > spread_of(result.sample) / 50)]
    if not periods.size:
        return None
    side = "below" if high else "above"
    where = f"At {listed(f'{period:g}' for period in periods)} years the design level lies {side}"
    method = result.model.method
    if not has_prior:
        return (
            f"{where} the estimate, because it rests on the likelihood, which finds less spread in "
            f"this record than the fit by {METHOD_TITLES[method]} does."
        )
    judges = "the prior points" if method in ("ml", "bayes") else "the likelihood and prior point"
    return (
        f"{where} the estimate, because {judges} to a lighter tail than the fit by "
        f"{METHOD_TITLES[method]} has. A few extreme values can set the fitted tail by chance; if "
        "you know that this river's tail is heavy, give a prior that says so."
    )


def _format_of(parameter: str, estimate: float, scale: float | None) -> Show:
    """Return the format of a parameter. The scale sets the digits of the location."""
    if parameter != "location" or not scale:
        return number
    return partial(number, spread=min(scale, abs(estimate) / 10))


def _is_unbounded(row: dict[str, float]) -> bool:
    return bool(np.isinf(list(row.values())).any())


class Summary:
    """Everything that is said about one fit, computed once."""

    def __init__(
        self, result: Inference, periods: Numbers | None, level: float, seed: int | None
    ) -> None:
        self.result = result
        self.sample = result.sample
        self.seed = seed
        self.unit = self.sample.description.unit
        self.quantity = self.sample.description.quantity
        periods = periods_for(self.sample, periods)
        case = Case.of(result)
        self.levels = reviewed_levels(case, intervals.return_level(result, periods, level))
        self.percent = f"{100 * self.levels.confidence_level:g}%"
        self.tail = tail_in_words(result, self.levels.confidence_level)
        self.approximation = approximation_in(result)
        self.statistics = statistics_by_scale(self.sample.exact, result.model.law.logarithmic)
        self.warnings = list(self.levels.warnings)
        self.design: Interval | None = None
        self.prior: ShapePrior | None = None
        self.remark: str | None = None
        try:
            law = cached_predictive(result)
        except (DataError, FitError) as error:
            self.design_words = f"There is no design level: {error}."
        else:
            self.design = reviewed_levels(case, law.levels(periods, level))
            self.prior = law.prior
            of_prior = f"Its prior is {law.prior.in_words}." if law.prior else None
            self.remark = less_cautious(self.levels, self.design, result, law.prior is not None)
            self.design_words = " ".join(filter(None, [DESIGN, of_prior, self.remark]))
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
        size += gauged_span(sample)
        method = UNCERTAINTY_TITLES[result.uncertainty]
        if result.draws is not None:
            method += f" ({len(result.draws)} draws)"
        if result.diagnostics and result.diagnostics.together:
            method += f"; {max(result.diagnostics.acceptance.values()):.0%} of the moves accepted"
        penalised = "penalised " if model.method == "ml" and model.priors else ""
        mode = " (posterior mode)" if model.method == "bayes" else ""
        how = "with given parameters"
        if not model.is_given:
            how = f"by {penalised}{METHOD_TITLES[model.method]}{mode}"
        rows = [
            ["Sample", size + (", low extremes" if sample.extreme == "low" else "")],
            ["Distribution", f"{model.law.title}, {how}"],
            ["Tail", self.tail],
            [
                "Confidence intervals",
                method if result.uncertainty == "none" else f"{self.percent}, {method}",
            ],
        ]
        if model.convention:
            rows.append(["Convention", _CONVENTIONS[model.convention]])
        if self.approximation:
            rows.append(["Approximation", self.approximation])
        for label, given in (("Fixed", model.fixed), ("Priors", model.priors)):
            if given and not model.is_given:
                rows.append(
                    [label, ", ".join(f"{name} = {value!r}" for name, value in given.items())]
                )
        return rows

    def parameter_table(self) -> ReportTable:
        rows = rows_from(intervals.columns_of(self.parameters))
        scale = next((abs(row["estimate"]) for row in rows if row["parameter"] == "scale"), None)
        formats = [_format_of(row["parameter"], row["estimate"], scale) for row in rows]
        columns = [
            TextColumn("Parameter", "parameter"),
            *estimate_columns(self.parameters, "Estimate", formats),
        ]
        diagnostics = self.result.diagnostics
        if diagnostics and self.result.uncertainty != "none":
            measures = [
                ("Effective size", ".0f", diagnostics.effective_size),
                ("R-hat", ".3f", diagnostics.r_hat),
            ]
            if not diagnostics.together:
                measures.insert(0, ("Acceptance", ".0%", diagnostics.acceptance))
            for heading, form, by_name in measures:
                rows = [row | {heading: by_name.get(row["parameter"])} for row in rows]
                columns.append(NumberColumn(heading, heading, in_form(form)))
        return ReportTable(rows, columns)

    def statistics_table(self) -> ReportTable:
        heading = "The exact values" if self.sample.weights.size else "The sample"
        return statistics_table(
            self.statistics, f"{heading}, less zeros" if self.sample.zeros else heading
        )

    def csv_rows(self) -> list[dict[str, Any]]:
        sample = {"unit": self.unit, "quantity": self.quantity}
        rows = zip(level_rows(self.levels), design_rows(self.levels, self.design), strict=True)
        return [with_aep(row | sample | design, self.sample.description) for row, design in rows]

    def _shown(self, level: float) -> str:
        if not self.result.model.law.discrete:
            return number(level, spread_of(self.sample))
        return whole_number(level)

    def level_table(self) -> ReportTable:
        heading = level_heading(self.sample)
        description = self.sample.description
        columns = level_columns(self.levels, self.design, description, heading, self._shown)
        return ReportTable(self.csv_rows(), columns)

    def answer(self) -> str:
        words = Answer(self.sample.description, self._shown)
        if self.result.model.is_given and len(self.levels.at):
            return f"With the given parameters, the {words.of_level(self.levels)}."
        return words.of_fit(self.levels, self.design)

    def data(self) -> dict[str, Any]:
        result = self.result
        sample = self.sample
        found = self.parameters
        return {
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
                with_aep(row | {"unbounded": _is_unbounded(row)} | design, sample.description)
                for row, design in zip(
                    level_rows(self.levels), design_rows(self.levels, self.design), strict=True
                )
            ],
            "design_prior": self.prior and str(self.prior),
            "design_remark": self.remark,
            "convention": result.model.convention,
            "approximation": self.approximation,
            "statistics": self.statistics,
        }
