"""HOMOGK on the years of a record, for the faces."""

from dataclasses import replace
from typing import Any

import numpy as np

from pyhydro.analyses.steps import typed
from pyhydro.analyses.steps.options import Classes, Span
from pyhydro.analyses.steps.sampling import run, span_calls
from pyhydro.base.messages import figure
from pyhydro.checks.homogeneity import Homogeneity, homogeneity
from pyhydro.records.record import Record
from pyhydro.report.document import Section
from pyhydro.report.formatting import Rows, probability


def compare_years(
    whole: Record, span: Span, year_start: int, classes: Classes, seed: int
) -> tuple[Homogeneity, list[str]]:
    """The tests, and notes on what they rest on."""
    record = run(whole, span_calls(span, year_start))
    notes = []
    finer = False
    if record._is_continuous():
        days = record.series.index.to_numpy()[[0, -1]].astype("M8[D]")
        finer = len(record) > 1.5 * int(np.ptp(days).astype(int) + 1)
    if finer:
        record = replace(record, series=record.series.resample("D").mean())
        notes.append("The years are compared by their daily means.")
    edges = typed.numbers(classes.classes, "classes") or []
    found = homogeneity(
        record,
        classes.side,
        classes=edges[0] if len(edges) == 1 else edges,
        from_classes=classes.from_classes,
        regroup=classes.regroup,
        year_start=year_start,
        n_sim=199 if finer else 999,
        rng=seed,
    )
    return found, notes


def _table(rows: Any, corner: str, digits: int) -> Rows:
    head = [corner, *(c if isinstance(c, str) else figure(c, 3) for c in rows.columns)]
    return [head] + [
        [str(name), *(f"{value:.{digits}g}" for value in row)] for name, *row in rows.itertuples()
    ]


def tests_of(result: Homogeneity) -> list[dict[str, Any]]:
    others = result.to_frame().iloc[2:].rename_axis("test").assign(alternative="two-sided")
    return [
        row for table in (result.sides, others) for row in table.reset_index().to_dict("records")
    ]


def sections(result: Homogeneity) -> list[Section]:
    """The original's three tables, and its results for each pair of years."""
    tests = [["Test", "Alternative", "Statistic", "Scaled", "p-value", "From"]] + [
        [
            row["test"],
            row["alternative"],
            figure(row["statistic"], 3),
            figure(row["scaled"], 3),
            probability(row["pvalue"]),
            row["method"],
        ]
        for row in tests_of(result)
    ]
    merged = "every thin class" if result.regroup == "thin" else "the extreme classes only"
    return [
        Section("Table 1: each year", _table(result.samples, "year", 4)),
        Section("Table 2: counts, by each class's upper edge", _table(result.classes, "year", 7)),
        Section("Table 2: relative frequencies", _table(result.frequencies.round(2), "year", 3)),
        Section("Table 2: cumulative frequencies", _table(result.cumulative.round(2), "year", 3)),
        Section("Successive years", _table(result.pairs.set_index("first"), "first", 4)),
        Section(
            "Table 3: the tests",
            tests,
            f"chi_square merges {merged}. A year is worth {result.effective_size:.0f} independent "
            "values.",
            left=2,
            wordy=True,
        ),
    ]
