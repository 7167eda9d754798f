"""The document of one fit."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pyhydro.analyses.fit.hydro3_report import with_hydro3_output
from pyhydro.analyses.fit.rating_report import RatingReport
from pyhydro.analyses.fit.summary import SIMULATIONS, Summary
from pyhydro.base.codes import Code
from pyhydro.base.messages import listed
from pyhydro.base.wording import option
from pyhydro.checks.screening import Finding
from pyhydro.inference.fitting import Inference
from pyhydro.inference.intervals import Interval, columns_of
from pyhydro.inference.titles import METHOD_TITLES, UNCERTAINTY_TITLES
from pyhydro.report import diagrams, method, plots
from pyhydro.report import references as works
from pyhydro.report.answer import Answer, is_discredited
from pyhydro.report.document import (
    HALF,
    LOW,
    Document,
    Picture,
    Recipe,
    Section,
    Step,
    paragraphs_of,
    wrapped,
)
from pyhydro.report.formatting import (
    Rows,
    Show,
    aligned,
    in_form,
    number,
    to_digits,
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
    document_on,
    gauged_span,
    level_heading,
    record_of,
    spread_of,
    statistics_table,
)
from pyhydro.report.tables import (
    AnyColumn,
    NumberColumn,
    ReportTable,
    TextColumn,
    pvalue_column,
    rows_from,
)

_KNOWN_BEFOREHAND = (
    "These tests take the parameters as known beforehand. If they were fitted to this same record, "
    "the p-values are too high."
)
_DESIGN = (
    "The estimate takes the fitted parameters as exact. The design level, which is the predictive "
    "or expected probability quantile, allows for their uncertainty"
)
_CONVENTIONS = {"hydro3": "HYDRO 3, as published", "exact": "exact roots"}


def design_in_words(design: Interval) -> str:
    """Return what a design level is, and whether this one is offered to design for."""
    if is_discredited(design):
        return f"{_DESIGN}. But the record contradicts it, so do not design for it as it stands."
    return f"{_DESIGN}, and is the value to design for."


def less_cautious(
    levels: Interval, design: Interval, result: Inference, has_prior: bool
) -> str | None:
    """Return where the design level is less extreme than the estimate, and why; or None."""
    # A record that contradicts the prior and the level has doubts that explain it better.
    if is_discredited(design) and any(
        doubt.code == Code.PRIOR_CONFLICT for doubt in design.warnings
    ):
        return None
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
        "you know that this river's tail is heavy, give a prior that says so, with "
        f"{option('design_prior')}."
    )


def _format_of(parameter: str, estimate: float, scale: float | None) -> Show:
    """Return the format of a parameter. The scale sets the digits of the location."""
    if parameter != "location" or not scale:
        return number
    return partial(number, spread=min(scale, abs(estimate) / 10))


def _is_unbounded(row: dict[str, float]) -> bool:
    return bool(np.isinf(list(row.values())).any())


def _design_remark(summary: Summary) -> str | None:
    design = summary.design
    if design.levels is None:
        return None
    return less_cautious(summary.levels, design.levels, summary.result, design.prior is not None)


def _design_words(summary: Summary) -> str:
    design = summary.design
    if design.levels is None:
        return design.refusal or ""
    sentences = [design_in_words(design.levels), design.ties_remark]
    if design.prior:
        sentences.append(
            f"Its prior is {design.prior.in_words}, so its limits differ from the estimate's."
        )
    return " ".join(filter(None, [*sentences, _design_remark(summary)]))


def _facts(summary: Summary) -> Rows:
    result = summary.result
    sample = summary.sample
    model = summary.result.model
    size = f"{sample.size} values"
    if sample.weights.size:
        size += f", {sample.weights.sum():.0f} of them censored"
    if sample.zeros:
        size += f", {sample.zeros} of them zero (a mass of {sample.zero_share:.3g})"
    if sample.events_per_year != 1:
        size += f", {sample.events_per_year:.4g} a year"
    size += gauged_span(sample)
    intervals = UNCERTAINTY_TITLES[result.uncertainty]
    if drawn := result.limit_draws:
        weighted = "" if drawn.scheme.weights is None else " weighted"
        intervals += f" ({len(drawn.params)}{weighted} draws)"
    if result.diagnostics and result.diagnostics.together:
        intervals += f"; {max(result.diagnostics.acceptance.values()):.0%} of the moves accepted"
    penalised = "penalised " if model.method == "ml" and model.priors else ""
    mode = ""
    if model.method == "bayes":
        mode = " (posterior mode, at the median factors)" if result.rating else " (posterior mode)"
    how = "with given parameters"
    if not model.is_given:
        how = f"by {penalised}{METHOD_TITLES[model.method]}{mode}"
    rows = [
        ["Sample", size + (", low extremes" if sample.extreme == "low" else "")],
        ["Distribution", f"{model.law.title}, {how}"],
        ["Tail", summary.tail],
        [
            "Confidence intervals",
            intervals
            if result.uncertainty == "none"
            else f"{100 * summary.confidence_level:g}%, {intervals}",
        ],
    ]
    if summary.location:
        rows.append(["Location", summary.location])
    if model.convention:
        rows.append(["Convention", _CONVENTIONS[model.convention]])
    if summary.approximation:
        rows.append(["Approximation", summary.approximation])
    for label, given in (("Fixed", model.fixed), ("Priors", model.priors)):
        if given and not model.is_given:
            rows.append([label, ", ".join(f"{name} = {value!r}" for name, value in given.items())])
    return rows


def _parameter_table(summary: Summary) -> ReportTable:
    rows = rows_from(columns_of(summary.parameters))
    scale = next((abs(row["estimate"]) for row in rows if row["parameter"] == "scale"), None)
    formats = [_format_of(row["parameter"], row["estimate"], scale) for row in rows]
    columns = [
        TextColumn("Parameter", "parameter"),
        *estimate_columns(summary.parameters, "Estimate", formats),
    ]
    diagnostics = summary.result.diagnostics
    if diagnostics and summary.result.uncertainty != "none":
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


def _statistics_table(summary: Summary) -> ReportTable:
    heading = "The exact values" if summary.sample.weights.size else "The sample"
    return statistics_table(
        summary.statistics, f"{heading}, less zeros" if summary.sample.zeros else heading
    )


def _level_rows(summary: Summary) -> list[dict[str, Any]]:
    """Return the rows of the CSV, which the table of return levels shows."""
    description = summary.sample.description
    of_sample = {"unit": description.unit, "quantity": description.quantity}
    designs = design_rows(summary.levels, summary.design.levels)
    rows = zip(level_rows(summary.levels), designs, strict=True)
    return [with_aep(row | of_sample | design, description) for row, design in rows]


def _level_format(summary: Summary) -> Show:
    if summary.result.model.law.discrete:
        return whole_number
    return partial(number, spread=spread_of(summary.sample))


def _level_table(summary: Summary, rows: list[dict[str, Any]]) -> ReportTable:
    description = summary.sample.description
    heading = level_heading(summary.sample)
    show = _level_format(summary)
    columns = level_columns(summary.levels, summary.design.levels, description, heading, show)
    return ReportTable(rows, columns)


def _answer(summary: Summary) -> str:
    words = Answer(summary.sample.description, _level_format(summary))
    if summary.result.model.is_given and len(summary.levels.at):
        return f"With the given parameters, the {words.of_level(summary.levels)}."
    answer = words.of_fit(summary.levels, summary.design.levels)
    if (rated := summary.result.rating) is None:
        return answer
    factors = listed(f"{factor:.3g}" for factor in rated.factors)
    return f"{answer} Some flows are corrected for errors of rating, by {factors}."


def _data(summary: Summary) -> dict[str, Any]:
    result = summary.result
    sample = summary.sample
    parameters = summary.parameters
    return {
        "quantity": sample.description.quantity,
        "n": sample.size,
        "law": result.model.law.name,
        "method": result.model.method,
        "uncertainty": result.uncertainty,
        "extreme": sample.extreme,
        "events_per_year": sample.events_per_year,
        "zero_probability": sample.zero_share,
        "confidence_level": summary.levels.confidence_level,
        "n_sim": (result.limit_draws or result).n_sim,
        "n_failed": (result.limit_draws or result).n_failed,
        "seed": summary.seed,
        "params": dict(zip(parameters.at.tolist(), parameters.estimate, strict=True)),
        "param_intervals": dict(
            zip(
                parameters.at.tolist(),
                zip(parameters.lower, parameters.upper, strict=True),
                strict=True,
            )
        ),
        "loglik": summary.loglik,
        "tail": summary.tail,
        "return_levels": [
            with_aep(row | {"unbounded": _is_unbounded(row)} | design, sample.description)
            for row, design in zip(
                level_rows(summary.levels),
                design_rows(summary.levels, summary.design.levels),
                strict=True,
            )
        ],
        "design_prior": summary.design.prior and str(summary.design.prior),
        "design_remark": _design_remark(summary),
        "design_ties": summary.design.ties_remark,
        "design_refusal": summary.design.refusal,
        "convention": result.model.convention,
        "approximation": summary.approximation,
        "location_rule": summary.location,
        "statistics": summary.statistics,
    }


def findings_table(findings: list[Finding]) -> ReportTable:
    """Return the table of tests, with what each means."""
    rows = [finding._asdict() for finding in findings]
    columns: list[AnyColumn] = [
        TextColumn("Test", "test"),
        NumberColumn("Statistic", "statistic", to_digits(4)),
        pvalue_column("p-value", rows),
        TextColumn("Meaning, at the 5% level", "meaning"),
    ]
    return ReportTable(rows, columns)


def _pictures(summary: Summary) -> list[Picture]:
    result = summary.result
    record = record_of(summary.sample)
    chosen = []
    of_fit: dict[str, Any] = {"result": result, "level": summary.levels.confidence_level}
    if record.series.count() >= 3:
        caption = "The sample in time, with Sen's trend line and Pettitt's most likely break."
        chosen.append(Picture(caption, partial(diagrams.series, record=record), LOW))
    chosen += [
        Picture(
            "Points on the line agree with the fitted distribution.",
            partial(plots.quantiles, **of_fit),
            HALF,
        ),
        Picture("The histogram and the fitted density.", partial(plots.density, **of_fit), HALF),
    ]
    if not summary.sample.weights.size:
        caption = "Where each ranked value should fall under the fitted distribution."
        chosen.append(Picture(caption, partial(plots.order_statistics, **of_fit), HALF))
    if record.series.count() >= 4 and record.series.nunique() > 1:
        caption = "The sample's shape, against the shapes that each distribution can take."
        chosen.append(Picture(caption, partial(diagrams.lmoment_diagram, record=record), HALF))
    if result.diagnostics:
        chosen.append(
            Picture("A well-mixed chain looks like noise.", partial(plots.trace, **of_fit))
        )
    return chosen


def _explanation(summary: Summary) -> str:
    verb = "exceeded" if summary.sample.extreme == "high" else "not reached"
    chance = "The AEP is its annual exceedance probability."
    if summary.sample.extreme == "low":
        chance = "Its annual chance is that of a lower value."
    text = (
        f"The T-year level is {verb} once in T years on average. {chance} {_design_words(summary)}"
    )
    errors = "other errors" if summary.result.rating else "errors"
    return (
        f"{text} Nothing in this table allows for the choice of distribution, for {errors} of "
        "measurement, or for change in the basin or climate."
    )


def _method(summary: Summary) -> Iterator[Step]:
    result = summary.result
    yield from method.of_sample(result.sample)
    yield from method.of_model(result.model)
    if summary.approximation:
        approximated = result.model.law.approximation(result.model.method)
        yield Step(f"As in HYDRO 3, the estimate takes {approximated}", works.RENARD)
    if summary.location:
        yield Step("The location was put on the smallest value")
    if result.rating:
        yield Step(
            "The errors of rating are unknown factors on the recorded flows, which were sampled "
            "with the parameters; the estimate is that of the flows corrected by each factor's "
            "posterior median",
            works.NEPPEL,
        )
    yield method.of_fitted_limits(result, summary.levels.confidence_level)
    if summary.has_threshold_limits:
        yield Step(
            "The location cannot lie above the smallest value, so its limits are those of the gap "
            "between the two, which are exact for the exponential distribution"
        )
    if summary.design.levels is not None:
        yield method.of_design(summary.design.prior and summary.design.prior.in_words)


def _levels_section(summary: Summary, table: ReportTable) -> Section:
    longest = max(200.0, float(np.max(summary.levels.at, initial=0)))
    draw = partial(
        plots.return_levels,
        result=summary.result,
        level=summary.levels.confidence_level,
        longest=longest,
        design_prior=summary.design_prior,
    )
    picture = Picture("The fitted distribution and the observations.", draw)
    return Section("Return levels", table, _explanation(summary), [picture])


def _with_checks(summary: Summary, document: Document) -> Document:
    of_fit, doubts = summary.tests_of_fit
    of_change = summary.tests_of_change
    findings = [*of_change] if summary.result.model.is_given else [*of_change, *of_fit]
    steps = list(document.method)
    if of_change:
        steps.append(
            Step("The gauged values were tested for a trend and a break", works.MANN, works.PETTITT)
        )
    if of_fit:
        against = "" if summary.result.model.is_given else "refits to "
        steps.append(Step(f"The fit was tested against {against}{SIMULATIONS} simulated samples"))
    aside = "A test that detects nothing in a short record does not show that nothing is there."
    checks = Section("Checks", pictures=_pictures(summary))
    if findings:
        checks = replace(checks, table=findings_table(findings), aside=aside)
    doubts = [*document.warnings, *doubts]
    return replace(
        document,
        sections=[*document.sections, checks],
        method=steps,
        warnings=list(dict.fromkeys(doubts)),
    )


def _with_tests(summary: Summary, document: Document) -> Document:
    """Return the summary with the tests of fit, since a given distribution is there for them."""
    findings, doubts = summary.tests_of_fit
    if not findings:
        return replace(document, answer=f"{document.answer} Censored values cannot test it.")
    rejected = any(finding.rejects for finding in findings)
    verdict = "rejects" if rejected else "is consistent with"
    tests = Section("Tests of fit", findings_table(findings), _KNOWN_BEFOREHAND)
    rows = [{"test": f.test, "statistic": f.statistic, "pvalue": f.pvalue} for f in findings]
    return replace(
        document,
        answer=f"{document.answer} At the 5% level, the record {verdict} this distribution.",
        sections=[*document.sections, tests],
        paragraphs=[*(document.paragraphs or ()), *paragraphs_of([tests])],
        warnings=[*document.warnings, *doubts],
        data=document.data | {"tests": rows},
    )


def _recipe(summary: Summary) -> Recipe:
    result = summary.result
    options = {
        "distribution": result.model.law.name,
        "method": None if result.model.is_given else result.model.method,
        "convention": result.model.convention,
        "uncertainty": result.uncertainty,
        "n_sim": None if result.diagnostics else (result.limit_draws or result).n_sim,
        # Settings that are given, even the usual ones, make the limits those of the chain.
        "mcmc": None if result.limit_rng else result.diagnostics and result.diagnostics.settings,
        "fixed": result.model.fixed,
        "priors": result.model.priors,
        "design_prior": summary.design_prior,
        "extreme": result.sample.extreme,
        "events_per_year": result.sample.events_per_year,
        "split_zeros": result.sample.split_zeros,
        "rating_errors": result.rating and result.rating.errors,
    }
    given = ", ".join(f"{name}={value!r}" for name, value in options.items() if value)
    unknown = "a generator was given" if result.draws is not None else "0"
    return [("Options", given), ("Seed", unknown if summary.seed is None else str(summary.seed))]


def document(summary: Summary) -> Document:
    """Return the document of one fit."""
    result = summary.result
    data = _data(summary)
    rating = []
    if result.rating and summary.rating_effect:
        rated = RatingReport(result.rating, summary.levels, *summary.rating_effect)
        rating = rated.sections()
        data["rating_errors"] = rated.data()
    rows = _level_rows(summary)
    levels = _level_table(summary, rows)
    parameters = _parameter_table(summary)
    statistics = _statistics_table(summary)
    design = summary.design.levels
    sections = [
        _levels_section(summary, levels),
        *rating,
        Section("Parameters", parameters),
        Section("Moments and L-moments", statistics),
    ]
    facts = _facts(summary)
    paragraphs = [
        aligned(facts),
        levels.text(),
        wrapped(_design_words(summary)),
        parameters.text(),
        statistics.text(),
    ]
    brief = document_on(summary.sample, "Frequency analysis", facts, sections)
    brief = replace(
        brief,
        answer=_answer(summary),
        method=list(_method(summary)),
        warnings=[
            *summary.levels.warnings,
            *(design.warnings if design else ()),
            *summary.threshold_doubts,
        ],
        data=brief.data | data,
        rows=rows,
        recipe=_recipe(summary),
        paragraphs=[*paragraphs, *paragraphs_of(rating)],
        in_full=partial(_with_checks, summary),
        is_random=bool(
            result.draws is not None or result.rating or result.model.is_given or summary.hydro3
        ),
    )
    if summary.hydro3:
        brief = with_hydro3_output(brief, summary.hydro3, summary.tests_of_fit[1])
    return _with_tests(summary, brief) if result.model.is_given else brief
