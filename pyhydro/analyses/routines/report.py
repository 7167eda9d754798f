"""The documents of the original programs."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pyhydro.base.messages import counted
from pyhydro.distributions.distribution import Distribution
from pyhydro.legacy._itco import ItcoResult
from pyhydro.legacy._itco_deck import Card, print_case
from pyhydro.legacy._itco_plots import plot_hzk, plot_itco
from pyhydro.report.document import Document, Picture, Section
from pyhydro.report.formatting import (
    in_form,
    significant,
    whole_number,
)
from pyhydro.report.tables import (
    NumberColumn,
    ReportTable,
    rows_from,
)

_DIGITS = 7


def _itco_section(card: Card, result: ItcoResult) -> Section:
    columns = {"Probability": result.probability, "Z": result.z}
    for level, lower, upper in zip(result.levels, result.lower, result.upper, strict=True):
        columns |= {f"Lower {level:g}%": lower, f"Upper {level:g}%": upper}
    shown = [NumberColumn(heading, heading, in_form(".3f")) for heading in columns]
    rows = rows_from({"rank": result.k} | columns)
    table = ReportTable(rows, [NumberColumn("Rank", "rank", whole_number), *shown])
    ranks = sorted({1 + quarter * (card.n - 1) // 4 for quarter in range(5)})
    pictures = [
        Picture("The curve and its confidence limits.", lambda ax: plot_itco(result, ax=ax)),
        Picture("The distributions of some ranks.", lambda ax: plot_hzk(card.n, ranks, ax=ax)),
    ]
    law = ", ".join(f"{name} = {value:g}" for name, value in zip("ABCDE", card.law, strict=True))
    return Section(f"Card {card.line}", table, f"N = {card.n}, {law}.", pictures)


def itco_document(cards: Sequence[Card], results: Sequence[ItcoResult], deck: Path) -> Document:
    sections = list(map(_itco_section, cards, results))
    answer = "These are ITCO's confidence limits of a Wakeby distribution, by order statistics."
    printout = "\n\n\n".join(map(print_case, cards, results))
    return Document(
        "ITCO", deck.name, [], sections, sources=[str(deck)], answer=answer, printout=printout
    )


def purpose_of(routine: Callable[..., object]) -> str:
    return " ".join((routine.__doc__ or "").partition("\n\n")[0].split())


def in_seven_digits(value: object) -> str:
    """Return a number to the digits that single precision held, and anything else as it is."""
    if isinstance(value, int):
        return f"{value:d}"
    return significant(value, _DIGITS) if isinstance(value, float) else str(value)


def _table(rows: list[dict[str, Any]]) -> ReportTable:
    return ReportTable(rows, [NumberColumn(key, key, in_seven_digits) for key in rows[0]])


def _columns_of(routine: Callable[..., object], found: object) -> dict[str, Any]:
    """A routine's answer, by name."""
    if isinstance(found, ItcoResult):
        columns = {"k": found.k, "probability": found.probability, "z": found.z}
        for level, lower, upper in zip(found.levels, found.lower, found.upper, strict=True):
            columns |= {f"lower_{level:g}": lower, f"upper_{level:g}": upper}
        return columns
    if isinstance(found, Distribution):
        return found.params
    if isinstance(found, tuple):
        numbered = [f"k{order}" for order in range(1, len(found) + 1)]
        return dict(zip(getattr(found, "_fields", numbered), found, strict=True))
    return {routine.__name__: found}


def value_document(
    routine: Callable[..., object], arguments: Mapping[str, Any], found: object
) -> Document:
    """The arguments that have a value for each answer stand beside the answers."""
    columns = _columns_of(routine, found)
    if isinstance(found, np.ndarray):
        varying = {name: v for name, v in arguments.items() if np.shape(v) == found.shape}
        columns = varying | columns
    rows = rows_from({name: np.ravel(column) for name, column in columns.items()})
    name = routine.__name__.upper()
    answer = f"{name} gives {counted(len(rows), 'row')} of results."
    if len(rows) == 1:
        said = (
            in_seven_digits(v) if len(columns) == 1 else f"{k} = {in_seven_digits(v)}"
            for k, v in rows[0].items()
        )
        answer = f"{name} gives {', '.join(said)}."
    sections = [Section("Results", _table(rows))] if len(rows) > 1 else []
    data = {"results": rows}
    return Document(name, purpose_of(routine), [], sections, data=data, rows=rows, answer=answer)
