"""The document of a legacy fit: the old answer beside today's, and why they differ."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pyhydro.analyses.routines.comparison import OldFit, distribution_of
from pyhydro.analyses.routines.plots import old_beside_today
from pyhydro.analyses.routines.report import in_seven_digits, purpose_of
from pyhydro.analyses.routines.summary import NOTABLE, Effect, LegacySummary
from pyhydro.base.doubt import plain_data
from pyhydro.base.wording import analysis_named
from pyhydro.distributions.distribution import Distribution, law_of
from pyhydro.inference.titles import METHOD_TITLES
from pyhydro.legacy import OrstomFit
from pyhydro.report import references as works
from pyhydro.report.answer import Answer
from pyhydro.report.document import Document, Picture, Section, Step
from pyhydro.report.formatting import (
    Rows,
    number,
    probability,
    significant,
    to_digits,
    whole_number,
)
from pyhydro.report.levels import period_columns, with_aep, years
from pyhydro.report.sample import document_on, gauged_span, level_heading, spread_of
from pyhydro.report.tables import AnyColumn, NumberColumn, ReportTable, TextColumn, rows_from

_OUTPUTS = ("shape", "p", "q", "scale", "location", "f0", "mean")


def _outputs_of(old: OldFit) -> dict[str, Any]:
    if isinstance(old, Distribution):
        return old.params
    outputs = {name: getattr(old, name) for name in _OUTPUTS}
    return {name: value for name, value in outputs.items() if value is not None}


def _signed_percent(share: float) -> str:
    return f"{round(share, 3) + 0.0:+.1%}" if np.isfinite(share) else "-"


def _size(share: float) -> str:
    return f"{abs(share):.0%}" if abs(share) >= 0.095 else f"{abs(share):.1%}"


def _words_for(summary: LegacySummary) -> Answer:
    return Answer(summary.sample.description, partial(number, spread=spread_of(summary.sample)))


def stated_place(summary: LegacySummary) -> int:
    """Return the place of the return period that the answer states."""
    return _words_for(summary).place(summary.periods)


def _effect_in_words(effect: Effect, place: int, summary: LegacySummary) -> str:
    amount = float(effect.amounts[place])
    share = float(effect.shares[place])
    is_telling = np.isfinite(share) and not summary.is_far_from_datum(place)
    size = _size(share) if is_telling else _words_for(summary).amount(abs(amount))
    return f"{effect.cause.words} {'adds' if amount > 0 else 'takes off'} {size}"


def causes_in_words(summary: LegacySummary, place: int) -> str:
    """Return a clause for each cause of the difference at one return period, with its share."""
    return "; ".join(_effect_in_words(each, place, summary) for each in summary.main_effects(place))


def explanation(summary: LegacySummary) -> str:
    """Return the sentence that says why the two fits differ, or that they agree."""
    if summary.today is None:
        return f"Today's method has no fit of this distribution to compare: {summary.refusal}."
    place = summary.place_to_explain(stated_place(summary))
    if place is None:
        return f"The two agree within {NOTABLE:.0%} at each return period that is shown."
    return f"At {years(summary.periods[place])} years, {causes_in_words(summary, place)}."


def _answer(name: str, summary: LegacySummary) -> str:
    words = _words_for(summary)
    place = stated_place(summary)
    subject = words.subject(summary.periods[place])
    sentences = [f"By {name}, the {subject} is {words.amount(summary.levels[place])}."]
    if summary.today is not None:
        today = words.amount(summary.todays_levels[place])
        caution = ", with its shape held at a limit" if summary.today.is_held else ""
        sentences.append(f"Today's fit of the same distribution gives {today}{caution}.")
    return " ".join([*sentences, explanation(summary)])


def _todays_method(summary: LegacySummary) -> str:
    if summary.today is None:
        return "none"
    return f"{law_of(summary.today.distribution).title}, by {METHOD_TITLES[summary.today.method]}"


def _facts(routine: Callable[..., object], summary: LegacySummary) -> Rows:
    sample = summary.sample
    old = summary.old
    facts = [
        ["Routine", purpose_of(routine)],
        ["Sample", f"{len(sample.exact)} values{gauged_span(sample)}"],
    ]
    if sample.description.counts_events:
        facts.append(["Values a year", significant(sample.events_per_year, 5)])
    if isinstance(old, OrstomFit) and old.at_limit:
        facts.append(["Location", "The search stopped at XS."])
    if isinstance(old, OrstomFit) and old.fallback:
        facts.append(["Location", f"The {old.fallback} stood in for the likelihood's equation."])
    return [*facts, ["Today's fit", _todays_method(summary)]]


def _level_rows(summary: LegacySummary) -> list[dict[str, Any]]:
    old = rows_from({"return_period": summary.periods, "estimate": summary.levels})
    new = rows_from({"today": summary.todays_levels, "difference": summary.differences})
    description = summary.sample.description
    return [with_aep(row, description) | today for row, today in zip(old, new, strict=True)]


def _levels_section(name: str, summary: LegacySummary, rows: list[dict[str, Any]]) -> Section:
    columns: list[AnyColumn] = [
        *period_columns(summary.sample.description),
        NumberColumn(level_heading(summary.sample), "estimate", in_seven_digits),
    ]
    remark = (
        "The original gives no confidence intervals. For those, and for the value to design for, "
        f"use {analysis_named('fit')}."
    )
    if summary.today is not None:
        columns.append(NumberColumn("Today's fit", "today", in_seven_digits))
        columns.append(NumberColumn("Difference", "difference", _signed_percent))
    draw = partial(old_beside_today, routine=name, summary=summary)
    picture = Picture("The old fit, today's and the observations.", draw)
    return Section("Return levels", ReportTable(rows, columns), remark, [picture])


def _parameters_section(summary: LegacySummary) -> Section:
    todays = {} if summary.today is None else summary.today.distribution.params
    rows = [
        {"name": name, "value": value, "today": todays.get(name)}
        for name, value in _outputs_of(summary.old).items()
    ]
    columns: list[AnyColumn] = [
        TextColumn("Name", "name"),
        NumberColumn("Value", "value", in_seven_digits),
    ]
    if todays:
        columns.append(NumberColumn("Today's fit", "today", in_seven_digits))
    return Section("Parameters", ReportTable(rows, columns))


def _test_section(summary: LegacySummary) -> Section:
    test = summary.test
    columns = [
        NumberColumn("Classes", "classes", whole_number),
        NumberColumn("χ²", "statistic", to_digits(4)),
        NumberColumn("Degrees of freedom", "degrees_of_freedom", whole_number),
        NumberColumn("p-value", "pvalue", probability),
    ]
    aside = (
        "As in Brunet-Moret's section 2.3.5, the degrees of freedom are the classes, less one, "
        f"less the parameters that were estimated: here {summary.n_estimated}. The test says "
        "little about the tail. The default classes allow for rounding; given ones do not."
    )
    aside += "".join(f" Here {doubt}." for doubt in summary.test_doubts)
    return Section("The χ² test of the old fit", ReportTable([test._asdict()], columns), aside)


def _method(name: str, summary: LegacySummary) -> Iterator[Step]:
    source = works.BRUNET_MORET if isinstance(summary.old, OrstomFit) else works.RENARD
    yield Step(f"The sample was fitted by a translation of {name}", source)
    if summary.today is not None:
        yield Step(f"It was fitted again in today's way: {_todays_method(summary)}")
        yield Step(
            "Each cause of a difference was brought in alone, from today's fit to the old one, and "
            "its share is relative to today's level"
        )


def _comparison_data(summary: LegacySummary) -> dict[str, Any]:
    today = summary.today
    return {
        "today": today
        and {
            "law": today.distribution.law,
            "method": today.method,
            "params": today.distribution.params,
            "doubts": [plain_data(doubt) for doubt in today.doubts],
        },
        "explanation": explanation(summary),
        "causes": [
            {
                "code": effect.cause.code,
                "text": effect.cause.words.rstrip(","),
                "amounts": effect.amounts,
                "shares": effect.shares,
            }
            for effect in summary.effects
        ],
        "chi_square": summary.test._asdict() | {"remarks": list(map(str, summary.test_doubts))},
    }


def fit_document(routine: Callable[..., object], summary: LegacySummary) -> Document:
    """Return the document of a legacy fit."""
    name = routine.__name__.upper()
    fitted = distribution_of(summary.old)
    rows = _level_rows(summary)
    sections = [
        _levels_section(name, summary, rows),
        _parameters_section(summary),
        _test_section(summary),
    ]
    document = document_on(summary.sample, name, _facts(routine, summary), sections)
    data = {
        "law": fitted.law,
        "params": fitted.params,
        "results": _outputs_of(summary.old),
        "return_levels": rows,
    }
    return replace(
        document,
        answer=_answer(name, summary),
        method=list(_method(name, summary)),
        rows=rows,
        data=document.data | data | _comparison_data(summary),
    )
