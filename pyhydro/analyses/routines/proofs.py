"""The documents of `reproduce` and `crosscheck`."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from pyhydro.base.messages import counted
from pyhydro.framework.result import FORMAT
from pyhydro.legacy.proof.crosscheck import CrossCheck
from pyhydro.legacy.proof.published import NOT_REPRODUCIBLE
from pyhydro.legacy.proof.reproduce import ReproducedTable
from pyhydro.report.document import Document, Section
from pyhydro.report.formatting import in_form
from pyhydro.report.tables import AnyColumn, NumberColumn, ReportTable, TextColumn


class PeerCase(Protocol):
    """One of a peer's studies, and how far our numbers are from its."""

    @property
    def name(self) -> str:
        """The name of the study."""

    @property
    def differences(self) -> dict[str, float]:
        """The largest relative difference of the "quantiles", and of the "lower" and "upper"."""

    @property
    def within(self) -> bool:
        """Whether they are all within their tolerances."""


def _table_lines(table: ReproducedTable) -> Iterator[str]:
    verb = "agree within the rounding of the printed inputs" if table.derived else "match"
    yield f"{table.name}: {table.matched} of {len(table.cells)} {verb}"
    for cell in table.errata + table.unexplained:
        kind = "erratum" if cell.reason else "UNEXPLAINED"
        yield (
            f"  {kind}, {cell.where}: printed {cell.printed}, ours {cell.computed:.7g}. "
            f"{cell.reason or ''}"
        )


def _peer_line(case: PeerCase) -> str:
    flows = case.differences["quantiles"]
    limits = max(case.differences["lower"], case.differences["upper"])
    verdict = "agrees" if case.within else "DIFFERS"
    return f"  {verdict}, flows to {flows:.3%} and limits to {limits:.2%}: {case.name}"


def reproduction_document(tables: Sequence[ReproducedTable], peers: Sequence[PeerCase]) -> Document:
    """Return how the papers' tables, and a peer's studies, compare with our numbers."""
    matched = sum(table.matched for table in tables if not table.derived)
    derived = sum(table.matched for table in tables if table.derived)
    errata = sum(len(table.errata) for table in tables)
    unexplained = sum(len(table.unexplained) for table in tables)
    answer = (
        f"In all: {matched} numbers match, {derived} more are consistent with the print, "
        f"{errata} are known errata, {unexplained} differ otherwise."
    )
    lines = [
        *(line for table in tables for line in _table_lines(table)),
        "",
        "Cannot be reproduced:",
        *(f"  {reason}" for reason in NOT_REPRODUCIBLE),
        "",
        "Bulletin 17C, against a peer's values (PeakFQ 7.5.1) and not against print:",
        *map(_peer_line, peers),
        "",
        answer,
    ]
    rows = [
        {"table": table.name} | cell._asdict() | {"derived": table.derived}
        for table in tables
        for cell in table.cells
    ]
    data = {
        "format": FORMAT,
        "cells": rows,
        "not_reproducible": NOT_REPRODUCIBLE,
        "peakfq": [
            {"name": case.name, "differences": case.differences, "within": case.within}
            for case in peers
        ],
    }
    return Document(
        "The published tables",
        None,
        [],
        [],
        data=data,
        rows=rows,
        incomplete=bool(unexplained) or not all(case.within for case in peers),
        answer=answer,
        printout="\n".join(lines),
    )


def crosscheck_document(checks: Sequence[CrossCheck]) -> Document:
    """Return each routine's worst error against its reference, beside its paper's claim."""
    rows = [check._asdict() | {"within": check.within} for check in checks]
    columns: list[AnyColumn] = [
        TextColumn("Routine", "routine"),
        NumberColumn("Worst error", "error", in_form(".1e")),
        NumberColumn("Claim", "claim", in_form(".1e")),
        TextColumn("", "stated", lambda stated: "" if stated else "*"),
        TextColumn("Within", "within", lambda within: "yes" if within else "NO"),
        TextColumn("Error in", "measure"),
        TextColumn("Where", "where"),
        TextColumn("Reference", "reference"),
    ]
    aside = (
        "* This translation's bound. The paper states none, except for pgama and pgamap, where its "
        "1e-4 is an erratum."
    )
    within = sum(check.within for check in checks)
    return Document(
        "The legacy routines against their references",
        None,
        [],
        [Section("Worst errors", ReportTable(rows, columns), aside)],
        data={"format": FORMAT, "routines": rows},
        rows=rows,
        incomplete=within < len(checks),
        answer=f"Of {counted(len(checks), 'check')}, {within} stay within their claim.",
    )
