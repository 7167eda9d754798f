"""A comparison of distributions as a table, a plot and plain data."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from pyhydro.base.arguments import Array
from pyhydro.checks.goodness import NAMES
from pyhydro.checks.ranking import Ranked
from pyhydro.inference import intervals
from pyhydro.inference.sample import Sample
from pyhydro.laws.registry import title_of
from pyhydro.report import plots
from pyhydro.report.document import Document, Picture, Section
from pyhydro.report.formatting import Rows, aligned, number, probability
from pyhydro.report.sample import document_on, spread_of


def levels_of(entry: Ranked, periods: Array) -> Array:
    law, params = intervals.whole_law(entry.result)
    sample = entry.result.sample
    q = intervals.tail_probability(periods, sample.events_per_year)
    levels: Array = law.quantile(q, sample.extreme == "high", *params)
    return levels


def rows_of(
    ranked: Sequence[Ranked], failures: dict[str, str], periods: Array
) -> list[dict[str, Any]]:
    """A row for each distribution, the failed ones last."""
    rows: list[dict[str, Any]] = []
    for entry in ranked:
        levels = zip(periods, levels_of(entry, periods).tolist(), strict=True)
        rows.append(
            {
                "law": entry.result.model.law.name,
                "parameters": len(entry.result.model.free),
                "loglik": entry.loglik,
                "aic": entry.aic,
                "delta_aic": entry.aic - ranked[0].aic,
                "bic": entry.bic,
                "pvalue": entry.pvalue,
                **{f"level_{period:g}": level for period, level in levels},
                "failure": None,
            }
        )
    blank = dict.fromkeys(rows[0], math.nan)
    return rows + [blank | {"law": name, "failure": reason} for name, reason in failures.items()]


def _table(ranked: Sequence[Ranked], periods: Array, tested: bool) -> Rows:
    spread = spread_of(ranked[0].result.sample)
    table = [["Distribution", "AIC", "Above best", "BIC", *(["Fit p"] if tested else [])]]
    table[0] += [f"{period:g} yr" for period in periods]
    for entry in ranked:
        criteria = entry.aic, entry.aic - ranked[0].aic, entry.bic
        table.append(
            [
                entry.result.model.law.title,
                *(f"{value:.1f}" for value in criteria),
                *([probability(entry.pvalue)] if tested else []),
                *(number(level, spread) for level in levels_of(entry, periods)),
            ]
        )
    return table


def _legend(test: str | None, sample: Sample) -> str:
    description = sample.description
    quantity = f" ({description.quantity}s)" if description.quantity else ""
    fit = "" if test is None else f"Fit p is the calibrated {NAMES[test]} p-value. "
    if test and sample.weights.size:
        fit = "Fit p is not available for censored data. "
    unit = f"are in {description.unit}" if description.unit else "follow"
    return (
        f"Likelihood fits to {sample.size} values, best AIC first; distributions within about 2 "
        f"of the best are as well supported.\n{fit}Return levels{quantity} {unit}."
    )


def document(
    ranked: Sequence[Ranked], failures: dict[str, str], periods: Array, test: str | None
) -> Document:
    results = [entry.result for entry in ranked]
    sample = results[0].sample
    table = _table(ranked, periods, test is not None)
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
    rows = rows_of(ranked, failures, periods)
    return replace(
        found,
        paragraphs=[legend, aligned(table), "\n".join(failed)],
        data=found.data | {"n": sample.size, "laws": rows},
        rows=rows,
    )
