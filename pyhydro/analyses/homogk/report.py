"""HOMOGK's tables."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pyhydro.base.messages import figure
from pyhydro.checks.homogeneity import Homogeneity
from pyhydro.checks.k_samples import method_in_words
from pyhydro.checks.screening import LEVEL, Finding
from pyhydro.report.document import Document, Section
from pyhydro.report.formatting import (
    in_form,
    probability,
    to_digits,
)
from pyhydro.report.tables import (
    AnyColumn,
    NumberColumn,
    ReportTable,
    TextColumn,
)

if TYPE_CHECKING:
    import pandas as pd


def _table(frame: pd.DataFrame, corner: str, digits: int) -> ReportTable:
    """Return a frame as a table, with its index under the heading `corner`."""
    columns: list[AnyColumn] = [TextColumn(corner, 0)]
    for place, label in enumerate(frame.columns, 1):
        heading = label if isinstance(label, str) else figure(label, 3)
        columns.append(NumberColumn(heading, place, in_form(f".{digits}g")))
    return ReportTable([dict(enumerate(row)) for row in frame.itertuples()], columns)


def _tests_of(result: Homogeneity) -> list[dict[Any, Any]]:
    others = result.to_frame().iloc[2:].rename_axis("test").assign(alternative="two-sided")
    return [
        row for table in (result.sides, others) for row in table.reset_index().to_dict("records")
    ]


def _sections(result: Homogeneity, noun: str) -> list[Section]:
    """The original's three tables, and its results for each pair of samples."""
    columns: list[AnyColumn] = [
        TextColumn("Test", "test"),
        TextColumn("Alternative", "alternative"),
        NumberColumn("Statistic", "statistic", to_digits(3)),
        NumberColumn("Scaled", "scaled", to_digits(3)),
        NumberColumn("p-value", "pvalue", probability),
        TextColumn("From", "method", method_in_words),
    ]
    merged = "every thin class" if result.regroup == "thin" else "the extreme classes only"
    return [
        Section(f"Table 1: each {noun}", _table(result.samples, noun, 4)),
        Section("Table 2: counts, by each class's upper edge", _table(result.classes, noun, 7)),
        Section("Table 2: relative frequencies", _table(result.frequencies.round(2), noun, 3)),
        Section("Table 2: cumulative frequencies", _table(result.cumulative.round(2), noun, 3)),
        Section(f"Successive {noun}s", _table(result.pairs.set_index("first"), "first", 4)),
        Section(
            "Table 3: the tests",
            ReportTable(_tests_of(result), columns),
            f"chi_square merges {merged}. A {noun} is worth {result.effective_size:.0f} "
            "independent values.",
        ),
    ]


def document(result: Homogeneity, findings: list[Finding], name: str | None, noun: str) -> Document:
    """Return HOMOGK's tables, with an answer that counts the `findings` that reject."""
    rows = _tests_of(result)
    data = {
        "name": name,
        "tests": rows,
        "samples": result.samples.rename_axis("year").reset_index().to_dict("records"),
        "class_edges": result.classes.columns.tolist(),
        "counts": result.classes.to_numpy().tolist(),
        "pairs": result.pairs.to_dict("records"),
        "effective_size": result.effective_size,
        "regroup": result.regroup,
    }
    differ = sum(finding.rejects for finding in findings)
    answer = (
        f"At the {LEVEL:.0%} level, {differ or 'none'} of the four tests "
        f"{'find' if differ > 1 else 'finds'} that the {len(result.samples)} {noun}s differ."
    )
    return Document(
        "HOMOGK", name, [], _sections(result, noun), data=data, rows=rows, answer=answer
    )
