"""The commands that run the original programs."""

from pathlib import Path
from typing import Annotated

import typer

from pyhydro.base.errors import DataError
from pyhydro.base.messages import collected
from pyhydro.cli.options import Command, Heading, Output
from pyhydro.cli.output import Format, formatted, tell


def reproduce(form: Output = Format.TEXT) -> None:
    from pyhydro import legacy
    from pyhydro.analyses.bulletin17c.peakfq.examples import agreements
    from pyhydro.legacy.proof.published import NOT_REPRODUCIBLE

    tables = legacy.reproduce()
    lines = []
    for table in tables:
        verb = "agree within the rounding of the printed inputs" if table.derived else "match"
        lines.append(f"{table.name}: {table.matched} of {len(table.cells)} {verb}")
        for cell in table.errata + table.unexplained:
            kind = "erratum" if cell.reason else "UNEXPLAINED"
            lines.append(
                f"  {kind}, {cell.where}: printed {cell.printed}, ours {cell.computed:.7g}. "
                f"{cell.reason or ''}"
            )
    matched, derived = (sum(t.matched for t in tables if t.derived is d) for d in (False, True))
    errata = sum(len(t.errata) for t in tables)
    unexplained = sum(len(t.unexplained) for t in tables)
    lines += ["", "Cannot be reproduced:", *(f"  {reason}" for reason in NOT_REPRODUCIBLE), ""]
    peers = list(agreements())
    lines.append("Bulletin 17C, against a peer's values (PeakFQ 7.5.1) and not against print:")
    for case in peers:
        worst = case.differences["quantiles"], max(case.differences[e] for e in ("lower", "upper"))
        verdict = "agrees" if case.within else "DIFFERS"
        lines.append(
            f"  {verdict}, flows to {worst[0]:.3%} and limits to {worst[1]:.2%}: {case.name}"
        )
    lines.append("")
    lines.append(
        f"In all: {matched} numbers match, {derived} more are consistent with the print, "
        f"{errata} are known errata, {unexplained} differ otherwise."
    )
    rows = [
        {"table": table.name} | cell._asdict() | {"derived": table.derived}
        for table in tables
        for cell in table.cells
    ]
    data = {"format": 1, "cells": rows, "not_reproducible": NOT_REPRODUCIBLE}
    data["peakfq"] = [case._asdict() | {"within": case.within} for case in peers]
    print(formatted(form, "\n".join(lines), data, rows))
    raise typer.Exit(1 if unexplained or not all(case.within for case in peers) else 0)


def _export(folder: Path) -> None:
    from pyhydro.analyses.verify.export import export
    from pyhydro.framework.run import quietly

    with quietly():
        count = export(folder)
    tell(f"Wrote {count} files to {folder}; its README.txt describes them.")


def crosscheck(
    form: Output = Format.TEXT,
    export: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="Write test vectors as CSV instead, for your own code."
        ),
    ] = None,
) -> None:
    from pyhydro import legacy
    from pyhydro.report.formatting import aligned

    if export is not None:
        return _export(export)
    checks = legacy.crosscheck()
    table = [["Routine", "Worst error", "Claim", "Within", "Error in", "Where", "Reference"]] + [
        [
            c.routine,
            f"{c.error:.1e}",
            f"{c.claim:.1e}{'' if c.stated else ' *'}",
            "yes" if c.within else "NO",
            c.measure,
            c.where,
            c.reference,
        ]
        for c in checks
    ]
    shown = aligned(table, [True] * len(table[0]))
    text = (
        f"{shown}\n\n* This translation's bound. The paper states none, "
        "except for pgama and pgamap, where its 1e-4 is an erratum."
    )
    rows = [c._asdict() | {"within": c.within} for c in checks]
    print(formatted(form, text, {"format": 1, "routines": rows}, rows))
    raise typer.Exit(0 if all(c.within for c in checks) else 1)


def itco(
    deck: Annotated[Path, typer.Argument(metavar="DECK", help="Cards in the format (6I5,5F10.2).")],
    tape1: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write TAPE1, the plotter's file.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write an HTML page with the plots.")
    ] = None,
) -> None:
    from pyhydro.analyses.routines.report import itco_document
    from pyhydro.legacy._itco_deck import print_case, read_deck, run_case, tape
    from pyhydro.reading.containers import load
    from pyhydro.reading.options import Reading
    from pyhydro.reading.source import Source
    from pyhydro.report import files

    try:
        cards, ignored = read_deck("\n".join(Source(load(deck)).text(Reading())))
        if not cards:
            raise DataError("the first card is blank or has N = 0, so there is no case")
        with collected() as doubts:
            results = [run_case(card) for card in cards]
    except DataError as error:
        raise DataError(f"{deck}: {error}") from error
    if ignored:
        tell(
            f"Note: the deck ends at a blank card or N = 0; cards not read from there on: {ignored}"
        )
    for doubt in doubts:
        tell(f"Warning: {doubt}")
    if tape1 is not None:
        files.write_text(tape1, "".join(map(tape, results)), [deck])
    if report is not None:
        itco_document(cards, results, deck).write(report)
    print("\n\n\n".join(map(print_case, cards, results)))


COMMANDS = (
    Command(
        "reproduce",
        reproduce,
        "Recompute the published tables.\n\nExits with 1 on a difference that is no known erratum.",
        heading=Heading.HISTORICAL,
    ),
    Command(
        "crosscheck",
        crosscheck,
        "Measure each legacy routine against SciPy, or export test vectors.\n\nExits with 1 if "
        "one is outside its claim.",
        heading=Heading.HISTORICAL,
    ),
    Command(
        "itco",
        itco,
        "Run ITCO on a deck of cards, and print its report.",
        heading=Heading.HISTORICAL,
    ),
)
