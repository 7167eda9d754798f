"""The documents of the original programs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.messages import counted
from pyhydro.distributions.distribution import Distribution
from pyhydro.inference.sample import Sample
from pyhydro.legacy._itco import ItcoResult
from pyhydro.legacy._itco_deck import Card, print_case
from pyhydro.legacy._itco_plots import plot_hzk, plot_itco
from pyhydro.legacy._orstom.fitting import OrstomFit
from pyhydro.report.answer import Answer
from pyhydro.report.document import Document, Picture, Section
from pyhydro.report.formatting import (
    in_form,
    number,
    significant,
    whole_number,
)
from pyhydro.report.levels import (
    period_columns,
    with_aep,
)
from pyhydro.report.sample import document_on, gauged_span, level_heading, spread_of
from pyhydro.report.tables import (
    NumberColumn,
    ReportTable,
    TextColumn,
    rows_from,
)

#: What single precision held.
_DIGITS = 7
_OUTPUTS = ("shape", "p", "q", "scale", "location", "f0", "mean")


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


def _cell(value: object) -> str:
    if isinstance(value, int):
        return f"{value:d}"
    return significant(value, _DIGITS) if isinstance(value, float) else str(value)


def _table(rows: list[dict[str, Any]]) -> ReportTable:
    return ReportTable(rows, [NumberColumn(key, key, _cell) for key in rows[0]])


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
        said = (_cell(v) if len(columns) == 1 else f"{k} = {_cell(v)}" for k, v in rows[0].items())
        answer = f"{name} gives {', '.join(said)}."
    sections = [Section("Results", _table(rows))] if len(rows) > 1 else []
    data = {"results": rows}
    return Document(name, purpose_of(routine), [], sections, data=data, rows=rows, answer=answer)


def _outputs_of(found: OrstomFit | Distribution) -> dict[str, Any]:
    if isinstance(found, Distribution):
        return found.params
    outputs = {name: getattr(found, name) for name in _OUTPUTS}
    return {name: value for name, value in outputs.items() if value is not None}


def fit_document(
    routine: Callable[..., object],
    found: OrstomFit | Distribution,
    sample: Sample,
    periods: Array,
    levels: Array,
) -> Document:
    description = sample.description
    fitted = found if isinstance(found, Distribution) else found.distribution
    outputs = _outputs_of(found)
    facts = [
        ["Routine", purpose_of(routine)],
        ["Sample", f"{sample.size} values{gauged_span(sample)}"],
    ]
    if description.counts_events:
        facts.append(["Values a year", significant(description.events_per_year, 5)])
    if isinstance(found, OrstomFit) and found.at_limit:
        facts.append(["Location", "The search stopped at XS."])
    if isinstance(found, OrstomFit) and found.fallback:
        facts.append(["Location", f"The {found.fallback} stood in for the likelihood's equation."])
    rows = [
        with_aep({"return_period": period, "estimate": level}, description)
        for period, level in zip(periods.tolist(), levels.tolist(), strict=True)
    ]
    level_column = NumberColumn(level_heading(sample), "estimate", _cell)
    table = ReportTable(rows, [*period_columns(description), level_column])
    parameters = ReportTable(
        rows_from({"name": list(outputs), "value": list(outputs.values())}),
        [TextColumn("Name", "name"), NumberColumn("Value", "value", _cell)],
    )
    sections = [
        Section("Return levels", table, "The original gives no confidence intervals."),
        Section("Parameters", parameters),
    ]
    name = routine.__name__.upper()
    words = Answer(description, partial(number, spread=spread_of(sample)))
    place = words.place(periods)
    answer = f"By {name}, the {words.subject(periods[place])} is {words.amount(levels[place])}."
    document = document_on(sample, name, facts, sections)
    data = {"law": fitted.law, "params": fitted.params, "results": outputs, "return_levels": rows}
    return replace(document, answer=answer, rows=rows, data=document.data | data)
