"""What `verify` found, in words and tables."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.verify.matching import MOST_CHANCE, Match, Trial
from pyhydro.analyses.verify.search import Outcome
from pyhydro.analyses.verify.working import WorkedLine
from pyhydro.base.axes import ACCENT, LINE, finish
from pyhydro.base.messages import counted, figure
from pyhydro.report import method
from pyhydro.report import references as works
from pyhydro.report.document import LOW, Document, Picture, Section, Step
from pyhydro.report.formatting import (
    Show,
    significant,
    to_digits,
    whole_number,
)
from pyhydro.report.sample import document_on, gauged_span
from pyhydro.report.tables import (
    AnyColumn,
    NumberColumn,
    ReportTable,
    TextColumn,
    yes_or_no,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LISTED = 8
_MOST_NAMED = 3
MOST_WORKED = 3
#: A difference under this may come from rounding on the way.
_SLIGHT = 0.002


def _percent(share: float) -> str:
    return f"{100 * share:+.2g}%" if abs(share) < 0.1 else f"{100 * share:+.0f}%"


def _as_printed(line: WorkedLine) -> Show:
    """Return the format that shows their number as they typed it, if they did."""
    return lambda value: line.printed or significant(value, 4)


def _prints_alike(match: Match) -> str:
    return "with the slip" if match.slip else yes_or_no(match.agrees)


def _chance(share: float) -> str:
    return (
        "under 0.1%" if share < 0.001 else f"{100 * share:.2g}%" if share < 0.1 else f"{share:.0%}"
    )


class Verdict:
    """The outcome of a search, with the working of its nearest candidates."""

    def __init__(self, trial: Trial, finding: Outcome, workings: list[list[WorkedLine]]) -> None:
        self.trial = trial
        self.finding = finding
        self.matches = finding.in_order
        self.workings = workings
        self.working = workings[0]

    def _notation(self, match: Match) -> Iterator[str]:
        if match.reading:
            yield f"The notation of the parameters is {match.reading.notation.title}."

    def _of_agreement(self) -> Iterator[str]:
        best, *others = self.finding.agreeing
        within = (
            "to their printed digits"
            if best.to_the_digit
            else "to within the tolerance of a search or a table"
        )
        yield f"These numbers are reproduced {within}: {best.candidate}."
        yield from self._notation(best)
        if others:
            names = [str(match.candidate) for match in others[:_MOST_NAMED]]
            if hidden := len(others) - len(names):
                names.append(f"and {hidden} more")
            yield f"They cannot tell it from: {'; '.join(names)}."
        yield f"Wrong numbers would match by chance {_chance(self.finding.chance)} of the time."

    def _of_thin_evidence(self) -> Iterator[str]:
        count = len(self.finding.agreeing)
        yield (
            f"The evidence is too thin to tell: {counted(count, 'candidate')} would print these "
            f"numbers, but wrong ones would match by chance {_chance(self.finding.chance)} of "
            "the time."
        )
        yield "Give more numbers or more digits, or name the distribution."

    def _of_slip(self) -> Iterator[str]:
        best, *others = self.finding.with_slip
        yield "No candidate gives these numbers as they were described."
        yield f"They are reproduced if {best.slip}: {best.candidate}."
        yield from self._notation(best)
        rivals = list(dict.fromkeys(match.slip for match in others if match.slip != best.slip))
        if rivals and self.finding.slip == "one_left_out":
            yield f"Leaving out another would fit too, for {counted(len(rivals), 'value')}."

    def _of_difference(self) -> Iterator[str]:
        best = self.finding.best
        parted = next(line for line in self.working if line.agrees is False)
        yield "No candidate gives these numbers, and no usual slip was found to explain them."
        yield f"The nearest, at {_percent(best.difference)}, is {best.candidate}."
        yield from self._notation(best)
        if best.has_their_parameters:
            yield "Its parameters agree, so the difference is in the formula for the levels."
        yield (
            f"They first part at the {parted.quantity}, where it gives {figure(parted.ours, 6)} "
            f"for their {parted.printed}."
        )
        if abs(best.difference) < _SLIGHT:
            yield "So small a difference may come from numbers that were rounded on the way."

    @cached_property
    def explanation(self) -> str:
        finding = self.finding
        if finding.agreeing:
            return " ".join(self._of_thin_evidence() if finding.is_thin else self._of_agreement())
        return " ".join(self._of_slip() if finding.slip else self._of_difference())

    def rows(self) -> list[dict[str, Any]]:
        claims = self.trial.claims
        names = claims.names or [f"parameter_{place + 1}" for place in range(len(claims.params))]
        keys = [*(f"at_{period:g}" for period in claims.periods), *(f"as_{name}" for name in names)]
        return [
            {
                "distribution": match.candidate.law.name,
                "method": match.candidate.method,
                "source": match.candidate.source,
                "bound": match.candidate.bound,
                "notation": match.reading and match.reading.notation.title,
                "slip": match.slip or None,
                "reproduces": match.agrees,
                "difference": match.difference,
            }
            | dict(zip(keys, match.values.tolist(), strict=True))
            for match in self.matches
        ]

    def _return_levels(self) -> list[dict[str, Any]]:
        """Those of the first candidate, beside theirs."""
        claims = self.trial.claims
        rows = zip(claims.periods, self.finding.best.values, claims.levels, strict=False)
        return [
            {"return_period": period, "estimate": ours, "theirs": theirs.value}
            for period, ours, theirs in rows
        ]

    def steps(self) -> list[dict[str, Any]]:
        return [line._asdict() | {"difference": line.ours - line.theirs} for line in self.working]

    def _candidates(self) -> Section:
        rows = [
            {"place": place, "match": match, "difference": match.difference}
            for place, match in enumerate(self.matches[:_MOST_LISTED], 1)
        ]
        columns: list[AnyColumn] = [
            NumberColumn("Place", "place", whole_number),
            TextColumn("Candidate", "match", lambda match: str(match.candidate)),
            NumberColumn("Difference", "difference", _percent),
            TextColumn("Prints alike", "match", _prints_alike),
        ]
        aside = "The difference is the largest of ours from theirs."
        return Section("The nearest candidates", ReportTable(rows, columns), aside)

    def _working_table(self) -> ReportTable:
        """The nearest candidates stand side by side where they have the same steps."""
        columns = self.workings
        headings = [f"Candidate {place}" for place in range(1, len(columns) + 1)]
        order = list(dict.fromkeys(line.step for line in self.working))
        keys = dict.fromkeys((line.step, line.quantity) for column in columns for line in column)
        by_key = [{(line.step, line.quantity): line for line in column} for column in columns]
        rows = []
        their_formats = []
        for key in sorted(keys, key=lambda key: order.index(key[0])):
            absent = WorkedLine(*key, math.nan)
            first = by_key[0].get(key, absent)
            row = {"step": first.step, "quantity": first.quantity, "theirs": first.theirs}
            for heading, lines in zip(headings, by_key, strict=True):
                row[heading] = lines.get(key, absent).ours
            rows.append(row)
            their_formats.append(_as_printed(first))
        shown: list[AnyColumn] = [
            TextColumn("Step", "step"),
            TextColumn("Quantity", "quantity"),
            NumberColumn("Theirs", "theirs", their_formats),
            *(NumberColumn(heading, heading, to_digits(6)) for heading in headings),
        ]
        return ReportTable(rows, shown)

    def _plot(self, ax: Axes) -> None:
        claims = self.trial.claims
        count = len(claims.levels)
        rounding = 100 * claims.rounding[:count] / np.abs(claims.values[:count])
        ax.errorbar(
            claims.periods,
            np.zeros(count),
            rounding,
            fmt="none",
            capsize=5,
            color=ACCENT,
            label="Their rounding",
        )
        for place, match in enumerate(self.matches[:MOST_WORKED], 1):
            style = ("o-", "s--", "^:")[place - 1]
            ax.plot(
                claims.periods,
                100 * match.differences[:count],
                style,
                markersize=4,
                color=LINE,
                label=f"Candidate {place}",
            )
        ax.set_xscale("log")
        ax.set_xticks(claims.periods, [f"{period:.4g}" for period in claims.periods])
        ax.minorticks_off()
        finish(ax, "Ours against theirs", "Return period (years)", "Difference (%)")

    def _method(self) -> Iterator[Step]:
        yield from method.of_sample(self.trial.sample)
        yield Step(
            f"The numbers were compared, to their printed digits, with those of "
            f"{counted(len(self.finding.matches), 'candidate')}: methods of estimation and "
            "conventions that programs, textbooks and spreadsheets use",
            works.RENARD,
            works.HOSKING_WALLIS,
        )
        yield Step(
            f"A match counts only if numbers that are wrong by a few percent would match less than "
            f"{MOST_CHANCE:.0%} of the time"
        )

    def document(self) -> Document:
        sample = self.trial.sample
        finding = self.finding
        facts = [
            ["Sample", f"{sample.size} values{gauged_span(sample)}"],
            ["Candidates", f"{len(finding.matches)} have a fit"],
        ]
        aside = (
            "A frequency factor K counts the sample's standard deviations from its mean. Theirs is "
            "the one that their level implies."
        )
        if finding.slip:
            aside += " The sample is the record as it is; a candidate's other steps have the slip."
        pictures = []
        if self.trial.claims.levels:
            pictures.append(Picture("A match passes through every bar.", self._plot, LOW))
        sections = [
            replace(self._candidates(), pictures=pictures),
            Section("Their working, step by step", self._working_table(), aside),
        ]
        found = document_on(sample, "A check of someone's numbers", facts, sections)
        data = {
            "agrees": finding.agrees,
            "explanation": self.explanation,
            "chance": finding.chance,
            "slip": finding.slip,
            "return_levels": self._return_levels(),
            "matches": self.rows(),
            "steps": self.steps(),
        }
        return replace(
            found,
            answer=self.explanation,
            method=list(self._method()),
            data=found.data | data,
            rows=self.rows(),
        )
