"""The document of a non-stationary analysis."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

from pyhydro.analyses.nonstationary.data import Setting
from pyhydro.analyses.nonstationary.doubts import LikelihoodRatio
from pyhydro.analyses.nonstationary.levels import ConditionalInterval, Lifetime
from pyhydro.analyses.nonstationary.plots import rate_plot, record_plot, residual_plot
from pyhydro.base.arguments import Array
from pyhydro.base.doubt import Doubt
from pyhydro.base.messages import figure, listed, with_article
from pyhydro.checks.goodness import GoodnessOfFit
from pyhydro.checks.ranks import LEVEL
from pyhydro.distributions.registry import title_of
from pyhydro.inference.intervals import Interval
from pyhydro.inference.sample import Sample
from pyhydro.inference.titles import METHOD_TITLES, UNCERTAINTY_TITLES
from pyhydro.priors import Prior
from pyhydro.records.time import YEAR
from pyhydro.report import method
from pyhydro.report import references as works
from pyhydro.report.answer import Answer
from pyhydro.report.document import HALF, LOW, Document, Picture, Section, Step
from pyhydro.report.formatting import (
    Rows,
    in_form,
    number,
    percent,
    probability,
    to_digits,
)
from pyhydro.report.levels import (
    estimate_columns,
    period_columns,
    with_aep,
)
from pyhydro.report.sample import (
    document_on,
    gauged_span,
    level_heading,
    spread_of,
)
from pyhydro.report.tables import (
    AnyColumn,
    NumberColumn,
    ReportTable,
    TextColumn,
    pvalue_column,
)

OF_THE_ESTIMATE = ("n", "law", "method", "params", "standard_errors", "loglik")
_ENDS = ("estimate", "lower", "upper", "standard_error")


def _where(at: dict[str, float]) -> str:
    """For peaks the year is a time, whose fraction is of little interest."""
    shown = {name: round(value, 1) if name == YEAR else value for name, value in at.items()}
    values = ", ".join(f"{name} {figure(value, 6)}" for name, value in shown.items())
    return f" at {values}" if at else ""


def _beyond(sample: Sample) -> str:
    return "exceeded" if sample.extreme == "high" else "not reached"


def _level_sections(
    data: dict[str, Any], levels: Interval, sample: Sample, pictures: list[Picture]
) -> Iterator[Section]:
    """Yield the return levels, and any lifetime level, from the plain data of a fit."""
    show = partial(number, spread=spread_of(sample))
    estimates = estimate_columns(levels, level_heading(sample), show)
    yield Section(
        f"Return levels{_where(data['at'])}",
        ReportTable(data["return_levels"], [*period_columns(sample.description), *estimates]),
        "Each level has its annual chance in a year with these covariates. The confidence "
        "limits take the form of the change as right.",
        pictures,
    )
    if life := data["lifetime_level"]:
        row = life | {"span": f"{life['first']} to {life['last']}"}
        chance = NumberColumn("Probability", "probability", to_digits(6))
        aside = (
            f"The level is {_beyond(sample)} at least once in those {life['years']} years with "
            "that probability."
        )
        for name, value in life["held"].items():
            aside += f" The covariate {name} is held at {figure(value, 6)} throughout."
        table = ReportTable([row], [TextColumn("Years", "span"), chance, *estimates])
        yield Section("Lifetime level", table, aside)


def _parameter_section(data: dict[str, Any]) -> Section:
    rows = [
        {"parameter": name, "estimate": value, "standard_error": data["standard_errors"][name]}
        for name, value in data["params"].items()
    ]
    columns: list[AnyColumn] = [
        TextColumn("Parameter", "parameter"),
        NumberColumn("Estimate", "estimate", to_digits(6)),
        NumberColumn("Standard error", "standard_error", to_digits(3)),
    ]
    return Section("Parameters", ReportTable(rows, columns))


def _check_section(data: dict[str, Any], residuals: Picture, n_sim: int) -> Section:
    ratio = data["test"]
    rows = []
    if ratio["df"]:
        for how, key in (("by chi-square", "pvalue"), ("by simulation", "pvalue_calibrated")):
            title = f"Against the constant distribution, {how}"
            rows.append({"test": title, "statistic": ratio["statistic"], "pvalue": ratio[key]})
        rows[0]["n_sim"] = None
    rows.append(data["goodness_of_fit"] | {"test": "Residuals (Anderson-Darling)"})
    columns: list[AnyColumn] = [
        TextColumn("Test", "test"),
        NumberColumn("Statistic", "statistic"),
        pvalue_column("p-value", rows, n_sim),
    ]
    aside = "In a short record chi-square finds change too readily; trust the simulation."
    return Section("Checks", ReportTable(rows, columns), aside, [residuals])


def _model_section(data: dict[str, Any]) -> Section:
    parts = ["location", "scale", "rate"] if "log_rate" in data["params"] else ["location", "scale"]
    rows = [
        row | {"title": ("*" if row["fitted"] else "") + title_of(row["law"])}
        for row in data["models"]
    ]
    columns: list[AnyColumn] = [
        TextColumn("Distribution", "title"),
        *(TextColumn(part.capitalize(), part, lambda names: names or "-") for part in parts),
        NumberColumn("AIC", "aic", in_form(".1f")),
        NumberColumn("BIC", "bic", in_form(".1f")),
        NumberColumn("p against constant", "pvalue", probability),
        TextColumn("", "remark"),
    ]
    aside = "Best AIC first; the star marks the model fitted."
    return Section("Nested models", ReportTable(rows, columns), aside)


@dataclass
class NonstationarySummary:
    setting: Setting
    theta: Array
    #: The result's attributes that `OF_THE_ESTIMATE` names.
    estimate: dict[str, Any]
    seed: int
    adjust: bool
    priors: dict[str, Prior]
    levels: ConditionalInterval
    lifetime: Lifetime | None
    test: LikelihoodRatio
    calibrated: LikelihoodRatio
    goodness: GoodnessOfFit
    nested_models: list[dict[str, Any]]
    warnings: list[Doubt]
    #: On tests that failed, and on arguments of the summary that changed nothing.
    notes: list[str]
    #: The number of draws from the posterior, if there are any.
    draws: int

    def _lifetime_data(self) -> dict[str, Any] | None:
        if (life := self.lifetime) is None:
            return None
        span = {"probability": life.level.at, "first": life.first, "last": life.last}
        span |= {"years": life.level.years, "held": life.held}
        return span | {key: getattr(life.level, key) for key in _ENDS}

    def _data(self) -> dict[str, Any]:
        model = self.setting.model
        levels = self.levels
        return self.estimate | {
            "threshold": model.threshold,
            "events_per_year": self.setting.sample.events_per_year,
            "seed": self.seed,
            "adjust": self.adjust,
            "priors": {name: repr(prior) for name, prior in self.priors.items()},
            "confidence_level": levels.confidence_level,
            "at": {name: float(levels.covariates[name][0]) for name in model.columns},
            "return_levels": [
                {"return_period": period} | {key: getattr(levels, key)[j] for key in _ENDS}
                for j, period in enumerate(levels.at)
            ],
            "lifetime_level": self._lifetime_data(),
            "test": asdict(self.test) | {"pvalue_calibrated": self.calibrated.pvalue},
            "goodness_of_fit": {
                key: getattr(self.goodness, key) for key in ("test", "statistic", "pvalue")
            },
            "models": self.nested_models,
        }

    def _rows(self, data: dict[str, Any]) -> list[dict[str, Any]]:
        unit = self.setting.sample.description.unit
        more = {"lifetime": None, "probability": None, "unit": unit} | data["at"]
        description = self.setting.sample.description
        rows = [with_aep(row | more, description) for row in data["return_levels"]]
        if life := data["lifetime_level"]:
            span = {"lifetime": f"{life['first']}-{life['last']}", "unit": unit}
            rows.append({key: (life | span).get(key) for key in rows[0]})
        return rows

    def _facts(self) -> Rows:
        model = self.setting.model
        sample = self.setting.sample
        how = self.estimate["method"]
        location = [
            "Location",
            f"follows {listed(model.location)}" if model.location else "constant",
        ]
        if model.threshold is not None:
            rate = f"a constant {sample.events_per_year:.3g} a year"
            if model.rate:
                rate = f"a rate whose logarithm follows {listed(model.rate)}"
            location = ["Threshold", f"{figure(model.threshold, 6)}, exceeded at {rate}"]
        scale = f"its logarithm follows {listed(model.scale)}" if model.scale else "constant"
        profile = "profile likelihood" + (", adjusted for a short record" if self.adjust else "")
        facts = [
            ["Sample", f"{len(model.y)} values{gauged_span(sample)}"],
            ["Distribution", f"{model.law.title}, by {METHOD_TITLES[how]}"],
            location,
            ["Scale", scale],
            ["Confidence intervals", profile if how == "ml" else UNCERTAINTY_TITLES["bayes"]],
        ]
        if matched := self.setting.covariates.matched:
            facts.append(["Covariates", f"matched {matched}"])
        if self.priors:
            facts.append(["Priors", ", ".join(f"{n} = {p!r}" for n, p in self.priors.items())])
        return facts

    def _of_change(self) -> str:
        if not self.test.df:
            return ""
        pvalue = self.calibrated.pvalue
        if math.isnan(pvalue):
            return "Whether the change is significant could not be tested."
        verdict = "significant" if pvalue < LEVEL else "not significant"
        shown = probability(pvalue, self.goodness.n_sim)
        return f"The change is {verdict} at the {LEVEL:.0%} level (p-value {shown})."

    def _of_lifetime(self, words: Answer) -> str:
        if (life := self.lifetime) is None:
            return "A value to design for needs the years of the structure's life."
        level = life.level
        interval = words.confidence(level.lower, level.upper, level.confidence_level)
        return (
            f"The value to design for, with {with_article(percent(level.at))} chance of being "
            f"{_beyond(self.setting.sample)} from {life.first} to {life.last}, is "
            f"{words.amount(level.estimate)}{interval}."
        )

    def _answer(self, at: dict[str, float]) -> str:
        sample = self.setting.sample
        words = Answer(sample.description, partial(number, spread=spread_of(sample)))
        opening = f"{_where(at).strip()}, the" if at else "the"
        level = f"{opening[0].upper()}{opening[1:]} {words.of_level(self.levels)}."
        return " ".join(filter(None, [level, self._of_change(), self._of_lifetime(words)]))

    def _method(self) -> Iterator[Step]:
        model = self.setting.model
        yield from method.of_sample(self.setting.sample)
        followed = {
            "the location": model.location,
            "the logarithm of the scale": model.scale,
            "the logarithm of the rate of peaks": model.rate,
        }
        parts = [f"{part} linear in {listed(names)}" for part, names in followed.items() if names]
        how = METHOD_TITLES[self.estimate["method"]]
        form = " and ".join(parts) or "no covariate"
        yield Step(f"The {model.law.title} model, with {form}, was fitted by {how}", works.COLES)
        for name, prior in self.priors.items():
            yield Step(f"For the parameter {name}, the prior is {prior!r}")
        yield method.of_limits(self.levels.uncertainty, self.levels.confidence_level, self.draws)
        if self.adjust and self.levels.uncertainty == "profile":
            yield Step("They have a third-order correction for a short record", works.FRASER)
        if self.test.df and not math.isnan(self.calibrated.pvalue):
            yield Step(
                "The change was tested by its likelihood ratio, against samples simulated from the "
                "stationary fit"
            )
        if self.lifetime:
            yield Step("The lifetime level is the design life level", works.ROOTZEN_KATZ)

    def document(self) -> Document:
        model, sample, covariates = self.setting
        fitted: dict[str, Any] = {"model": model, "theta": self.theta}
        record = Picture(
            "The record, and the levels of each year's own distribution.",
            partial(record_plot, sample=sample, years=covariates.years, **fitted),
        )
        residuals = Picture(
            "Points on the line agree with the distribution.",
            partial(residual_plot, **fitted),
            HALF,
        )
        data = self._data()
        rows = self._rows(data)
        data["return_levels"] = [with_aep(row, sample.description) for row in data["return_levels"]]
        pictures = [record]
        if model.rate:
            caption = "The peaks of each year, allowing for its gaps."
            pictures.append(Picture(caption, partial(rate_plot, **fitted), LOW))
        sections = [
            *_level_sections(data, self.levels, sample, pictures),
            _parameter_section(data),
            _check_section(data, residuals, self.goodness.n_sim),
            _model_section(data),
        ]
        found = document_on(sample, "Non-stationary frequency analysis", self._facts(), sections)
        return replace(
            found,
            answer=self._answer(data["at"]),
            method=list(self._method()),
            warnings=self.warnings,
            notes=found.notes + covariates.notes + self.notes,
            data=found.data | data,
            rows=rows,
            recipe=[("Seed", str(self.seed))],
        )
