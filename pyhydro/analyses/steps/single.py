"""From a record and a face's options to the outcome of an analysis. Every face comes here."""

import functools
from collections.abc import Callable
from typing import Any, ParamSpec

import numpy as np

from pyhydro.analyses import compare as comparison
from pyhydro.analyses import fit as single
from pyhydro.analyses import thresholds as choosing
from pyhydro.analyses.result import Outcome
from pyhydro.analyses.steps import typed
from pyhydro.analyses.steps import years as yearly_tests
from pyhydro.analyses.steps.options import (
    Classes,
    Comparing,
    Fitting,
    History,
    Independence,
    Sampling,
    Screening,
    Span,
)
from pyhydro.analyses.steps.sampling import run, span_calls, take, with_history
from pyhydro.base.arguments import confidence, generator, whole
from pyhydro.base.errors import DataError
from pyhydro.base.messages import collected, figure
from pyhydro.checks import doubts, screening
from pyhydro.checks.ranking import rank_laws
from pyhydro.inference.fitting import choose_uncertainty, infer
from pyhydro.inference.intervals import tail_probability
from pyhydro.inference.model import make_model
from pyhydro.inference.sample import prepare
from pyhydro.records.record import Record
from pyhydro.report import page
from pyhydro.report.document import Document
from pyhydro.report.formatting import probability
from pyhydro.report.summary import DESIGN_KEYS

_P = ParamSpec("_P")
#: With fewer independent values, a test has little power.
_FEW = 20


def step(analysis: Callable[_P, Outcome]) -> Callable[_P, Outcome]:
    """Whatever is warned of on the way joins the outcome's warnings, once, and is not raised."""

    @functools.wraps(analysis)
    def quietly(*args: _P.args, **options: _P.kwargs) -> Outcome:
        with collected() as raised, np.errstate(all="ignore"):
            outcome = analysis(*args, **options)
        outcome.warnings[:] = dict.fromkeys(raised + outcome.warnings)
        outcome.data["warnings"] = outcome.warnings
        return outcome

    return quietly


def fit_arguments(fitting: Fitting, sample: Record | None = None) -> dict[str, Any]:
    """For `pyhydro.fit`. Where no law is named, minima and peaks get their own."""
    law = fitting.law
    fixed = typed.assignments(fitting.fixed, "fixed", float, "location=0")
    if law is None and sample is not None and sample.threshold is not None:
        law = "gpd3"
        fixed = {"location": sample.threshold} | (fixed or {})
    elif law is None and sample is not None and sample.extreme == "low":
        law = "gev_min"
    return {
        "law": law,
        "method": fitting.method,
        "uncertainty": fitting.uncertainty,
        "n_sim": fitting.n_sim,
        "rng": fitting.seed,
        "fixed": fixed,
        "priors": typed.assignments(fitting.prior, "prior", typed.prior, "shape=normal(0,0.2)"),
        "split_zeros": fitting.split_zeros,
        "mcmc": typed.sampler(fitting.mcmc),
        "rating_errors": typed.rating_errors(fitting.rating_error),
    }


def check_options(fitting: Fitting, sampling: Sampling) -> None:
    """Before many files: a bad option is one error, and not a failure of every file."""
    given = fit_arguments(fitting)
    if fitting.law is not None or sampling.per_year is sampling.threshold is None:
        default = "gev" if sampling.extreme == "high" else "gev_min"
        method = fitting.method or ("bayes" if fitting.rating_error else None)
        model = make_model(fitting.law or default, method, given["fixed"], given["priors"])
        choose_uncertainty(model, fitting.uncertainty)
    tail_probability(
        typed.numbers(fitting.return_periods, "return_periods") or [],
        1e6 if sampling.per_year or sampling.threshold else sampling.events_per_year or 1,
    )
    typed.numbers(sampling.months, "months")
    confidence(fitting.confidence_level)
    whole(fitting.n_sim, "n_sim", 2, 10**7)
    generator(fitting.seed)


@step
def fit(record: Record, sampling: Sampling, history: History, fitting: Fitting) -> Outcome:
    return fit_sample(take(record, sampling), history, fitting)


@step
def fit_sample(sample: Record, history: History, fitting: Fitting) -> Outcome:
    """A trend or a break is among the warnings."""
    result = single.fit(with_history(sample, history), **fit_arguments(fitting, sample))
    periods = typed.numbers(fitting.return_periods, "return_periods")
    summary = result._summary(periods, fitting.confidence_level)
    if sample.series.count() >= 3:
        summary.warnings += [f.meaning for f in screening.stationarity(sample) if f.rejects]
    return Outcome(
        summary.text(),
        summary.data(),
        summary.csv_rows(),
        summary.notes,
        summary.warnings,
        lambda: result._document(summary),
        lambda: page.fit_glance(summary),
    )


def station_row(fitted: Outcome, station: str) -> dict[str, Any]:
    """The outcome of `fit` on one line."""
    data = fitted.data
    row = {key: data[key] for key in ("name", "unit", "n", "law", "method", "uncertainty")}
    row |= data["params"]
    for level in fitted.rows:
        for kind, key in (("level", "estimate"), ("lower", "lower"), ("upper", "upper")):
            row[f"{kind}_{level['return_period']:g}"] = level[key]
    row |= {
        "tail": data["tail"],
        "warnings": " | ".join(fitted.warnings),
        "notes": " | ".join(fitted.notes),
    }
    row |= {"error": None, "quantity": data["quantity"], "station": station or None}
    return row | {
        f"{key}_{level['return_period']:g}": level[key]
        for level in fitted.rows
        for key in DESIGN_KEYS
    }


def compare_arguments(comparing: Comparing) -> dict[str, Any]:
    return {
        "laws": None if comparing.laws is None else comparing.laws.split(","),
        "return_periods": typed.numbers(comparing.return_periods, "return_periods"),
        "test": comparing.test,
        "n_sim": comparing.n_sim,
        "rng": comparing.seed,
        "split_zeros": comparing.split_zeros,
    }


@step
def compare(record: Record, sampling: Sampling, history: History, comparing: Comparing) -> Outcome:
    result = comparison.compare(
        with_history(take(record, sampling), history), **compare_arguments(comparing)
    )
    data = result.to_dict()
    return Outcome(
        result._text(), data, data["laws"], data["notes"], result.warnings, result._document
    )


@step
def rank(sample: Record, history: History, comparing: Comparing, tested: bool) -> Outcome:
    """`compare` on a sample, perhaps without the tests of fit, which take most of its time."""
    test = comparing.test if tested else None
    periods = compare_arguments(comparing)["return_periods"]
    prepared = prepare(with_history(sample, history), None, None, comparing.split_zeros)
    tail_probability(periods, prepared.events_per_year)
    found = rank_laws(prepared, None, test, comparing.n_sim, comparing.seed)
    result = comparison.Comparison(*found, periods, test)
    return Outcome("", {}, [], result._failed(), result.warnings, result._document)


@step
def thresholds(
    record: Record, span: Span, independence: Independence, screening: Screening
) -> Outcome:
    result = choosing.thresholds(
        run(record, span_calls(span)),
        return_period=screening.return_period,
        confidence_level=screening.confidence_level,
        months=typed.numbers(span.months, "months"),
        rng=screening.seed,
        **vars(independence),
    )
    return result._outcome(result.to_dict(), result._records())


@step
def homogk(record: Record, span: Span, year_start: int, classes: Classes, seed: int) -> Outcome:
    years, notes = yearly_tests.compare_years(record, span, year_start, classes, seed)
    notes = [*record.notes, *years.notes, *notes]
    rows = yearly_tests.tests_of(years)
    doubts = list(record.warnings)
    document = Document("HOMOGK", record.name, [], yearly_tests.sections(years), doubts, notes)
    data = {
        "format": 1,
        "name": record.name,
        "tests": rows,
        "samples": years.samples.rename_axis("year").reset_index().to_dict("records"),
        "class_edges": years.classes.columns.tolist(),
        "counts": years.classes.to_numpy().tolist(),
        "pairs": years.pairs.to_dict("records"),
        "effective_size": years.effective_size,
        "regroup": years.regroup,
        "notes": notes,
    }
    return Outcome(document.text(), data, rows, notes, doubts)


def _sample_doubts(record: Record) -> list[str]:
    sample = prepare(record, None, None, False)
    found = doubts.of_sample(sample)
    if record.threshold is not None and record.series.nunique() > 3:
        model = make_model("gpd3", "lmom", {"location": record.threshold})
        found += doubts.of_peaks(infer(model, sample, "none", 0, 0))
    if record.series.nunique() == 1:
        found.append("every value is the same, so no law can be fitted")
    return found


@step
def check(whole: Record, sampling: Sampling, classes: Classes, seed: int) -> Outcome:
    record = take(whole, sampling)
    findings = []
    skipped = []
    n = int(record.series.count())
    yearly = whole._is_continuous() and sampling.events_per_year is None and not sampling.months
    if n >= 3 or not yearly:
        findings += screening.stationarity(record)
    else:
        skipped.append(f"With {n} values, trend and break cannot be tested.")
    if yearly:
        years, told = yearly_tests.compare_years(
            whole, sampling, sampling.year_start, classes, seed
        )
        skipped += told
        findings += screening.of_homogeneity(years)
        skipped.append(
            f"The last four tests compare the {len(years.samples)} years of the whole series, "
            f"each worth {years.effective_size:.0f} independent values."
        )
        if classes != Classes():
            skipped.append(
                f"Their side is {classes.side}, and chi-square merges the {years.regroup} classes."
            )
        if years.effective_size < _FEW:
            skipped.append("With so few, they can detect only a large change.")
    elif classes != Classes():
        raise DataError("the options for the tests of the years need a whole daily record")
    found = _sample_doubts(record)
    verdict = "Nothing found speaks against treating the record as one sample."
    if any(finding.rejects for finding in findings):
        verdict = (
            "The record may not be one sample: look into the findings above before fitting it."
        )
    elif any(not doubt.endswith(" left out") for doubt in found):
        verdict = "No test rejects the record, but look into the warnings before fitting it."
    if n < _FEW:
        found.append(f"with only {n} values, these tests can detect very little")
    lines = [f"{record.name}: {n} values, tested at the 5% level", ""]
    for f in findings:
        lines += [
            f"{f.test}: statistic {figure(f.statistic, 4)}, p-value {probability(f.pvalue)}",
            f"  {f.meaning}",
        ]
    rows = [f._asdict() | {"rejects": f.rejects} for f in findings]
    data = {
        "format": 1,
        "name": record.name,
        "n": n,
        "tests": rows,
        "warnings": found,
        "notes": record.notes + skipped,
    }
    return Outcome("\n".join([*lines, "", *skipped, verdict]), data, rows, record.notes, found)
