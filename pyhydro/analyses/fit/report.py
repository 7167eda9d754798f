"""The document of one fit."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pyhydro.analyses.fit.rating_report import RatingSummary
from pyhydro.analyses.fit.summary import Summary
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import FitError
from pyhydro.base.messages import collected
from pyhydro.checks import screening
from pyhydro.checks.goodness import goodness_of_fit
from pyhydro.report import diagrams, method, plots
from pyhydro.report import references as works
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
    aligned,
    probability,
    to_digits,
)
from pyhydro.report.sample import (
    document_on,
    record_of,
)
from pyhydro.report.tables import (
    AnyColumn,
    NumberColumn,
    ReportTable,
    TextColumn,
)

_SIMULATIONS = 999
_KNOWN_BEFOREHAND = (
    "These tests take the parameters as known beforehand. If they were fitted to this same record, "
    "the p-values are too high."
)


def findings_table(findings: list[screening.Finding]) -> ReportTable:
    """Return the table of tests, with what each means."""
    columns: list[AnyColumn] = [
        TextColumn("Test", "test"),
        NumberColumn("Statistic", "statistic", to_digits(4)),
        NumberColumn("p-value", "pvalue", probability),
        TextColumn("Meaning, at the 5% level", "meaning"),
    ]
    return ReportTable([finding._asdict() for finding in findings], columns)


def _tests_of_fit(summary: Summary) -> tuple[list[screening.Finding], list[Doubt]]:
    findings = []
    failures = []
    with collected() as caught:
        for test in () if summary.sample.weights.size else ("ks", "ad"):
            try:
                found = goodness_of_fit(summary.result, test, _SIMULATIONS, summary.seed or 0)
                findings.append(screening.of_goodness(found))
            except FitError as error:
                failures.append(Doubt(Code.FAILED_REFITS, str(error)))
    return findings, failures + caught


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
    text = f"The T-year level is {verb} once in T years on average. {chance} {summary.design_words}"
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
    if result.rating:
        yield Step(
            "The errors of rating are unknown factors on the recorded flows, which were sampled "
            "with the parameters",
            works.NEPPEL,
        )
    yield method.of_fitted_limits(result, summary.levels.confidence_level)
    if summary.design is not None:
        yield method.of_design(summary.prior)


def _levels_section(summary: Summary, table: ReportTable) -> Section:
    longest = max(200.0, float(np.max(summary.levels.at, initial=0)))
    draw = partial(
        plots.return_levels,
        result=summary.result,
        level=summary.levels.confidence_level,
        longest=longest,
    )
    picture = Picture("The fitted distribution and the observations.", draw)
    return Section("Return levels", table, _explanation(summary), [picture])


def _with_checks(summary: Summary, document: Document) -> Document:
    of_fit, doubts = _tests_of_fit(summary)
    of_change = screening.stationarity(summary.sample)
    findings = [*of_change] if summary.result.model.is_given else [*of_change, *of_fit]
    steps = list(document.method)
    if of_change:
        steps.append(
            Step("The gauged values were tested for a trend and a break", works.MANN, works.PETTITT)
        )
    if of_fit:
        against = "" if summary.result.model.is_given else "refits to "
        steps.append(Step(f"The fit was tested against {against}{_SIMULATIONS} simulated samples"))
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
    """A given distribution is there to be tested, so even its summary has the tests of fit."""
    findings, doubts = _tests_of_fit(summary)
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
        "n_sim": None if result.diagnostics else result.n_sim,
        "mcmc": result.diagnostics and result.diagnostics.settings,
        "fixed": result.model.fixed,
        "priors": result.model.priors,
        "extreme": result.sample.extreme,
        "events_per_year": result.sample.events_per_year,
        "split_zeros": result.sample.split_zeros,
        "rating_errors": result.rating and result.rating.errors,
    }
    given = ", ".join(f"{name}={value!r}" for name, value in options.items() if value)
    unknown = "a generator was given" if result.draws is not None else "0"
    return [("Options", given), ("Seed", unknown if summary.seed is None else str(summary.seed))]


def document(summary: Summary) -> Document:
    result = summary.result
    data = summary.data()
    rating = []
    if result.rating:
        rated = RatingSummary(result, result.rating, summary.levels, summary.seed)
        rating = rated.sections()
        data["rating_errors"] = rated.data()
    levels = summary.level_table()
    parameters = summary.parameter_table()
    statistics = summary.statistics_table()
    sections = [
        _levels_section(summary, levels),
        *rating,
        Section("Parameters", parameters),
        Section("Moments and L-moments", statistics),
    ]
    facts = summary.facts()
    paragraphs = [
        aligned(facts),
        levels.text(),
        wrapped(summary.design_words),
        parameters.text(),
        statistics.text(),
    ]
    found = document_on(summary.sample, "Frequency analysis", facts, sections)
    found = replace(
        found,
        answer=summary.answer(),
        method=list(_method(summary)),
        warnings=summary.warnings,
        data=found.data | data,
        rows=summary.csv_rows(),
        recipe=_recipe(summary),
        paragraphs=[*paragraphs, *paragraphs_of(rating)],
        in_full=partial(_with_checks, summary),
    )
    return _with_tests(summary, found) if result.model.is_given else found
