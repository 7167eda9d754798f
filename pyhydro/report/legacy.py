"""The documents of the original programs."""

from collections.abc import Sequence
from pathlib import Path

from pyhydro.legacy._itco import ItcoResult
from pyhydro.legacy._itco_deck import Card
from pyhydro.legacy._itco_plots import plot_hzk, plot_itco
from pyhydro.report.document import Document, Picture, Section
from pyhydro.report.formatting import in_form


def _itco_section(card: Card, result: ItcoResult) -> Section:
    columns = {"Probability": result.probability, "Z": result.z}
    for level, lower, upper in zip(result.levels, result.lower, result.upper, strict=True):
        columns |= {f"Lower {level:g}%": lower, f"Upper {level:g}%": upper}
    table = [["Rank", *columns]]
    for place, rank in enumerate(result.k):
        table.append([in_form(rank, "d"), *(in_form(c[place], ".3f") for c in columns.values())])
    ranks = sorted({1 + quarter * (card.n - 1) // 4 for quarter in range(5)})
    pictures = [
        Picture("The curve and its confidence limits.", lambda ax: plot_itco(result, ax=ax)),
        Picture("The distributions of some ranks.", lambda ax: plot_hzk(card.n, ranks, ax=ax)),
    ]
    law = ", ".join(f"{name} = {value:g}" for name, value in zip("ABCDE", card.law, strict=True))
    return Section(f"Card {card.line}", table, f"N = {card.n}, {law}.", pictures, left=0)


def itco_document(cards: Sequence[Card], results: Sequence[ItcoResult], deck: Path) -> Document:
    sections = list(map(_itco_section, cards, results))
    answer = "These are ITCO's confidence limits of a Wakeby distribution, by order statistics."
    return Document("ITCO", deck.name, [], sections, sources=[str(deck)], answer=answer)
