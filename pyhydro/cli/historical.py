"""The commands that run the original programs."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from pyhydro.base.errors import DataError
from pyhydro.base.file_kinds import PLAIN_TEXT
from pyhydro.base.messages import collected
from pyhydro.cli.options import Command, Heading, Output, Report
from pyhydro.cli.output import Format, tell
from pyhydro.cli.targets import OutputOption, Targets


def reproduce(
    paper: Annotated[
        str | None,
        typer.Argument(
            metavar="[PAPER]",
            help=(
                "bobee-boucher (or itco), laumon, brunet-moret (or orstom), der-megreditchian (or "
                "homogk), or renard (or hydro3). Without one, an overview of them all."
            ),
        ),
    ] = None,
    form: Output = Format.TEXT,
    report: Report = None,
) -> None:
    """Recompute one paper's tables; or those of all five, and PeakFQ's examples."""
    from pyhydro import legacy
    from pyhydro.analyses.bulletin17c.peakfq.examples import agreements
    from pyhydro.analyses.routines.proofs import reproduction_document
    from pyhydro.cli.showing import show
    from pyhydro.legacy.proof.papers import find_paper

    targets = Targets([], report)
    asked = None if paper is None else find_paper(paper)
    peers = [] if asked else list(agreements())
    document = reproduction_document(legacy.reproduce(paper), peers, asked)
    if form is Format.CSV and not document.rows:
        document.notes.append(document.answer)
    show(document, form, targets)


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
    """Measure each legacy routine against its reference, or export test vectors."""
    from pyhydro import legacy
    from pyhydro.analyses.routines.proofs import crosscheck_document
    from pyhydro.cli.showing import show

    if export is None:
        show(crosscheck_document(legacy.crosscheck()), form)
    else:
        _export(export)


def itco(
    deck: Annotated[Path, typer.Argument(metavar="DECK", help="Cards in the format (6I5,5F10.2).")],
    tape1: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write TAPE1, the plotter's file.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write an HTML page with the plots.")
    ] = None,
) -> None:
    """Run ITCO on a deck, and print what the original printed."""
    from pyhydro.analyses.routines.report import itco_document
    from pyhydro.cli.showing import show
    from pyhydro.legacy._itco_deck import read_deck, run_case, tape
    from pyhydro.reading.containers import load
    from pyhydro.reading.reading import Reading
    from pyhydro.reading.source import Source

    targets = Targets([deck], report, OutputOption("tape1", tape1, PLAIN_TEXT))
    try:
        cards, ignored = read_deck("\n".join(Source(load(deck)).text(Reading())))
        if not cards:
            raise DataError("the first card is blank or has N = 0, so there is no case")
        with collected() as doubts:
            results = [run_case(card) for card in cards]
    except DataError as error:
        raise DataError(f"{deck}: {error}") from error
    for_plotter = {tape1: "".join(map(tape, results))} if tape1 else {}
    document = replace(itco_document(cards, results, deck), warnings=doubts)
    if ignored:
        note = f"the deck ends at a blank card or N = 0; cards not read from there on: {ignored}"
        document.notes.append(note)
    show(document, Format.TEXT, targets, others=for_plotter)


COMMANDS = (
    Command(
        "reproduce",
        reproduce,
        "Recompute the published tables, and set ours beside theirs.\n\nThe report has every "
        "table, and the figures redrawn. Exits with 1 on a difference that is no known erratum.",
        ("laumon", "--report tables.html"),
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
