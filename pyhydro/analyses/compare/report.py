"""A comparison of distributions as a table, a plot and plain data."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from pyhydro.analyses.compare.model import Ranked
from pyhydro.base.arguments import Array
from pyhydro.checks.goodness import NAMES
from pyhydro.distributions.registry import title_of
from pyhydro.inference.fitting import Inference
from pyhydro.inference.intervals import Interval
from pyhydro.inference.sample import Sample
from pyhydro.records.periods import aep_of
from pyhydro.report import method, plots
from pyhydro.report import references as works
from pyhydro.report.answer import Answer
from pyhydro.report.document import Document, Picture, Section, Step, wrapped
from pyhydro.report.formatting import (
    in_form,
    number,
    percent,
    probability,
)
from pyhydro.report.levels import (
    years,
)
from pyhydro.report.sample import document_on, spread_of
from pyhydro.report.tables import (
    AnyColumn,
    NumberColumn,
    ReportTable,
    TextColumn,
    pvalue_column,
)

CONFIDENCE = 0.9
#: A distribution within so much of the best AIC is as well supported.
_AS_GOOD = 2
_NOMINAL = {
    "ks": "HYDRO 3's, which takes the parameters as known and is far too high",
    "chi2": "Brunet-Moret's, from the χ² distribution",
}


def rows_of(
    ranked: Sequence[Ranked], failures: dict[str, str], periods: Array, levels: Array
) -> list[dict[str, Any]]:
    """Return a row for each distribution, the failed ones last."""
    rows: list[dict[str, Any]] = []
    for entry, of_entry in zip(ranked, levels.tolist(), strict=True):
        by_period = zip(periods, of_entry, strict=True)
        rows.append(
            {
                "law": entry.result.model.law.name,
                "parameters": len(entry.result.model.free),
                "loglik": entry.loglik,
                "aic": entry.aic,
                "delta_aic": entry.aic - ranked[0].aic,
                "bic": entry.bic,
                "pvalue": entry.pvalue,
                **{f"level_{period:g}": level for period, level in by_period},
                "failure": None,
            }
        )
    if any(entry.pvalue_nominal is not None for entry in ranked):
        for row, entry in zip(rows, ranked, strict=True):
            row["pvalue_nominal"] = entry.pvalue_nominal
    blank = dict.fromkeys(rows[0], math.nan)
    return rows + [blank | {"law": name, "failure": reason} for name, reason in failures.items()]


def _table(rows: list[dict[str, Any]], sample: Sample, periods: Array, tested: bool) -> ReportTable:
    columns: list[AnyColumn] = [
        TextColumn("Distribution", "title"),
        NumberColumn("AIC", "aic", in_form(".1f")),
        NumberColumn("Above best", "delta_aic", in_form(".1f")),
        NumberColumn("BIC", "bic", in_form(".1f")),
    ]
    if tested:
        columns.append(pvalue_column("Fit p", rows))
    if "pvalue_nominal" in rows[0]:
        columns.append(NumberColumn("Nominal p", "pvalue_nominal", probability))
    show = partial(number, spread=spread_of(sample))
    for period, chance in zip(periods, aep_of(periods, sample.description), strict=True):
        heading = f"{years(period)} yr ({percent(chance)})"
        columns.append(NumberColumn(heading, f"level_{period:g}", show))
    return ReportTable(rows, columns)


def _legend(test: str | None, sample: Sample) -> str:
    description = sample.description
    quantity = f" ({description.quantity}s)" if description.quantity else ""
    fit = "" if test is None else f"Fit p is the calibrated {NAMES[test]} p-value. "
    if test in _NOMINAL:
        fit += f"Nominal p is {_NOMINAL[test]}. "
    if test and sample.weights.size:
        fit = "Fit p is not available for censored data. "
    chance = "AEP" if sample.extreme == "high" else "annual chance of a lower value"
    unit = f"are in {description.unit}" if description.unit else "follow"
    return (
        f"Likelihood fits to {sample.size} values, best AIC first; distributions within about 2 "
        f"of the best are as well supported. {fit}Return levels{quantity} {unit}, by return "
        f"period and {chance}."
    )


def _answer(
    ranked: Sequence[Ranked], periods: Array, levels: Array, stated: Interval | None
) -> str:
    best = ranked[0].result
    said = f"By AIC, {best.model.law.in_words} fits best."
    if stated is None:
        return said
    words = Answer(best.sample.description, partial(number, spread=spread_of(best.sample)))
    said += f" Its {words.of_level(stated)}."
    well_supported = [entry.aic <= ranked[0].aic + _AS_GOOD for entry in ranked]
    rivals = levels[well_supported, words.place(periods)]
    if len(rivals) == 1:
        return said
    span = f"{words.show(min(rivals))} to {words.show(max(rivals))}"
    return f"{said} The {len(rivals)} distributions that are well supported give {span}."


def _method(best: Inference, test: str | None) -> Iterator[Step]:
    sample = best.sample
    yield from method.of_sample(sample)
    yield Step(
        "Each distribution was fitted by maximum likelihood, and ranked by its AIC", works.AKAIKE
    )
    yield method.of_fitted_limits(best, CONFIDENCE)
    if test and not sample.weights.size:
        yield Step(f"Each fit was tested by {NAMES[test]}, against refits to simulated samples")


def document(
    ranked: Sequence[Ranked],
    failures: dict[str, str],
    periods: Array,
    levels: Array,
    stated: Interval | None,
    test: str | None,
) -> Document:
    """Return the document of a comparison.

    `levels` are by distribution and return period, and `stated` is the one that the answer gives.
    """
    results = [entry.result for entry in ranked]
    sample = results[0].sample
    rows = rows_of(ranked, failures, periods, levels)
    titled = [
        row | {"title": entry.result.model.law.title, "n_sim": entry.n_sim}
        for row, entry in zip(rows[: len(ranked)], ranked, strict=True)
    ]
    table = _table(titled, sample, periods, test is not None)
    legend = _legend(test, sample)
    failed = [f"{title_of(name)} failed: {reason}" for name, reason in failures.items()]
    draw = partial(plots.comparison, results=results, longest=periods.max(initial=0))
    section = Section(
        "Ranking and return levels",
        table,
        " ".join([legend, *(f"{text}." for text in failed)]),
        [Picture("The fitted distributions and the observations.", draw)],
    )
    found = document_on(sample, "Comparison of distributions", [], [section])
    return replace(
        found,
        paragraphs=[table.text(), wrapped(legend), *map(wrapped, failed)],
        answer=_answer(ranked, periods, levels, stated),
        method=list(_method(results[0], test)),
        data=found.data | {"n": sample.size, "laws": rows},
        rows=rows,
    )
