"""The documents of `reproduce` and `crosscheck`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Protocol

from pyhydro.analyses.routines.printed_tables import printed_sections
from pyhydro.base.messages import counted, listed
from pyhydro.framework.result import FORMAT
from pyhydro.legacy.proof import papers
from pyhydro.legacy.proof.crosscheck import CrossCheck
from pyhydro.legacy.proof.papers import PAPERS, RENARD, Paper
from pyhydro.legacy.proof.published import NOT_REPRODUCIBLE
from pyhydro.legacy.proof.reproduce import ReproducedTable
from pyhydro.report import references as works
from pyhydro.report.document import Document, Section, Step, paragraphs_of, wrapped
from pyhydro.report.formatting import in_form
from pyhydro.report.tables import AnyColumn, NumberColumn, ReportTable, TextColumn, rows_from

_OF_HYDRO3 = (
    "HYDRO 3 (Renard 2016) prints formulas and no results, so it has no table to reproduce. Its "
    "estimates, intervals and tests of trend and break were checked instead against "
    "HydroPortailStats 1.1.0, its author's own R package, on four real records. The tests of a "
    "checkout repeat that, from reference_outputs/peer-values.json."
)
_METHOD = "Each printed number was recomputed, and compared at the precision of the print"
_WORKS = {
    papers.BOBEE_BOUCHER: works.BOBEE_BOUCHER,
    papers.LAUMON: works.LAUMON,
    papers.BRUNET_MORET: works.BRUNET_MORET,
    papers.DER_MEGREDITCHIAN: works.DER_MEGREDITCHIAN,
    papers.RENARD: works.RENARD,
}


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


def _peer_lines(peers: Sequence[PeerCase]) -> Iterator[str]:
    flows = max(case.differences["quantiles"] for case in peers)
    limits = max(case.differences[end] for case in peers for end in ("lower", "upper"))
    yield wrapped(
        f"Bulletin 17C is none of the five papers. Of PeakFQ 7.5.1's {len(peers)} cases, "
        f"{sum(case.within for case in peers)} agree: flows to {flows:.3%} and limits to "
        f"{limits:.2%} at worst."
    )
    yield from (f"  DIFFERS: {case.name}" for case in peers if not case.within)


def _totals(tables: Sequence[ReproducedTable]) -> str:
    matched = sum(table.matched for table in tables if not table.derived)
    derived = sum(table.matched for table in tables if table.derived)
    errata = sum(len(table.errata) for table in tables)
    unexplained = sum(len(table.unexplained) for table in tables)
    return (
        f"In all: {matched} numbers match, {derived} more are consistent with the print, "
        f"{errata} {'is a known erratum' if errata == 1 else 'are known errata'}, "
        f"{unexplained} differ otherwise."
    )


def _not_reproducible(asked: Sequence[Paper]) -> list[str]:
    return [f"{paper.cited}, {reason}" for paper, reason in NOT_REPRODUCIBLE if paper in asked]


def _sections(paper: Paper, tables: Sequence[ReproducedTable], cited: bool) -> list[Section]:
    """Return a paper's tables and figures, under its name if it is one of several."""
    sections = printed_sections(paper, tables)
    if reasons := [reason for owner, reason in NOT_REPRODUCIBLE if owner == paper]:
        table = ReportTable(rows_from({"reason": reasons}), [TextColumn("What, and why", "reason")])
        sections.append(Section("Cannot be reproduced", table))
    if paper == RENARD:
        sections.append(Section("HYDRO 3", aside=_OF_HYDRO3))
    if not cited:
        return sections
    return [replace(section, title=f"{paper.cited}: {section.title}") for section in sections]


def _overview(tables: Sequence[ReproducedTable], peers: Sequence[PeerCase]) -> Iterator[str]:
    for table in tables:
        yield from _table_lines(table)
    yield from ("", wrapped(_OF_HYDRO3), "", "Cannot be reproduced:")
    yield from (f"  {reason}" for reason in _not_reproducible(PAPERS))
    yield from ("", *_peer_lines(peers), "")
    yield f"For a paper's tables as they were printed, name it: {listed(p.name for p in PAPERS)}."
    yield _totals(tables)


def reproduction_document(
    tables: Sequence[ReproducedTable], peers: Sequence[PeerCase], paper: Paper | None = None
) -> Document:
    """Return how one paper's tables compare with our numbers; or all five's, and a peer's studies.

    At a terminal, one paper has its tables in full and all five have an overview.
    """
    asked = PAPERS if paper is None else (paper,)
    answer = _OF_HYDRO3 if paper == RENARD else _totals(tables)
    sections = [section for each in asked for section in _sections(each, tables, paper is None)]
    if peers:
        sections.append(Section("Bulletin 17C", aside=" ".join(_peer_lines(peers))))
    if paper is None:
        printout = "\n".join(_overview(tables, peers))
    else:
        printout = "\n\n".join(
            filter(None, [paper.cited, *paragraphs_of(sections), wrapped(answer)])
        )
    rows = [
        {"table": table.name} | cell._asdict() | {"derived": table.derived}
        for table in tables
        for cell in table.cells
    ]
    data = {
        "format": FORMAT,
        "cells": rows,
        "not_reproducible": _not_reproducible(asked),
        "hydro3": _OF_HYDRO3 if RENARD in asked else None,
        "peakfq": [
            {"name": case.name, "differences": case.differences, "within": case.within}
            for case in peers
        ],
    }
    return Document(
        "The published tables",
        paper and paper.cited,
        [],
        [] if paper == RENARD else sections,
        data=data,
        rows=rows,
        incomplete=any(table.unexplained for table in tables) or not all(c.within for c in peers),
        answer=answer,
        printout=printout,
        method=[Step(_METHOD, *(_WORKS[each] for each in asked))] if tables else [],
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
