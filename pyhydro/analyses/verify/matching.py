"""Lays what the candidates give beside someone's numbers, and weighs a match against chance."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from pyhydro.analyses.verify import notations
from pyhydro.analyses.verify.candidates import Candidate
from pyhydro.analyses.verify.notations import Arrangement
from pyhydro.analyses.verify.printed import Claims
from pyhydro.base.arguments import Array
from pyhydro.base.blocks import blocks
from pyhydro.distributions.composite import Massed
from pyhydro.inference.sample import Sample
from pyhydro.records.periods import tail_probability

#: The evidence is too thin if wrong numbers would match more often than this.
MOST_CHANCE = 0.02
#: A wrong number is taken to be off by this share of its size, or less where the record is narrow.
_OF_SIZE = 0.02
_OF_REACH = 0.03
#: The errors of two levels go together, until their periods differ by about e to this power.
_ALIKE = 2.0
_WRONG_ANSWERS = 4000


class Question(NamedTuple):
    """What the levels are taken to be."""

    #: The chance that one value goes beyond each.
    q: Array
    upper: bool
    zero_share: float

    def levels(self, candidate: Candidate, params: Array) -> Array:
        if not self.zero_share:
            return candidate.quantile(self.q, self.upper, params)
        q = Massed.base_probability(self.q, self.upper, self.zero_share)
        levels = np.maximum(candidate.quantile(q, self.upper, params), 0.0)
        return np.where(q == float(self.upper), 0.0, levels)


@dataclass
class Attempts:
    """One candidate's answers, in one reading of the parameters. A slip may have many rows."""

    candidate: Candidate
    reading: Arrangement | None
    params: Array
    #: A column for each of the claims.
    values: Array
    tolerance: Array
    #: For each row, what was done otherwise.
    slips: Sequence[str]


class Match(NamedTuple):
    """One row of some attempts."""

    candidate: Candidate
    reading: Arrangement | None
    params: Array
    values: Array
    slip: str
    #: For each claim, whether it is met; and whether all are met with no allowance for a search.
    met: np.ndarray
    to_the_digit: bool
    #: For each claim, ours over theirs, less 1.
    differences: Array

    @property
    def agrees(self) -> bool:
        return bool(self.met.all())

    @property
    def has_their_parameters(self) -> bool:
        return self.reading is not None and bool(self.met[-len(self.reading.places) :].all())

    @property
    def is_orstoms_own(self) -> bool:
        """Whether this is an ORSTOM routine, and their parameters have ORSTOM's symbols."""
        in_its_symbols = (
            self.reading is not None and self.reading.notation.title == notations.ORSTOM
        )
        return in_its_symbols and self.candidate.source.startswith("ORSTOM")

    @property
    def difference(self) -> float:
        """The largest, with its sign."""
        return float(self.differences[np.abs(self.differences).argmax()])


@dataclass
class Trial:
    """A sample, and what someone says that it gives."""

    sample: Sample
    claims: Claims
    _fits: dict[Candidate, Array] = field(default_factory=dict)

    def __post_init__(self) -> None:
        claims = self.claims
        self.readings = cache(lambda law: notations.readings(law, claims.names, len(claims.params)))

    @cached_property
    def question(self) -> Question:
        sample = self.sample
        q = tail_probability(self.claims.periods, sample.events_per_year)
        return Question(q, sample.extreme == "high", sample.zero_share)

    @cached_property
    def _reach(self) -> Array:
        """The size of each number in terms that no datum changes."""
        x = self.sample.exact
        return np.asarray(np.abs(self.claims.values - x.mean()) + x.std())

    def params(self, candidate: Candidate) -> Array:
        """For the sample as it is: one row."""
        if candidate not in self._fits:
            self._fits[candidate] = candidate.fitted(self.sample, self.sample.batch)
        return self._fits[candidate]

    def _tolerance(self, candidate: Candidate, reading: Arrangement | None) -> Array:
        sizes = np.abs(self.claims.values)
        has_unit = [True] * len(self.claims.levels) + [
            slot.has_unit for slot in (reading.slots if reading else [])
        ]
        room = np.where(has_unit, np.minimum(sizes, self._reach), np.maximum(sizes, 1))
        return np.asarray(self.claims.rounding + candidate.estimator.slack * room)

    def attempts(
        self,
        candidate: Candidate,
        params: Array,
        slips: Sequence[str] = ("",),
        levels: Array | None = None,
    ) -> Iterator[Attempts]:
        """`levels` are for a slip that was made after the fit."""
        if not np.isfinite(params).all(axis=1).any():
            return
        if levels is None:
            levels = self.question.levels(candidate, params)
        for reading in self.readings(candidate.law) if self.claims.params else [None]:
            values = (
                levels
                if reading is None
                else np.hstack([levels, reading.values(candidate.law, params)])
            )
            yield Attempts(
                candidate, reading, params, values, self._tolerance(candidate, reading), slips
            )

    def match(self, attempts: Attempts, row: int = 0) -> Match:
        theirs = self.claims.values
        values = attempts.values[row]
        apart = np.abs(values - theirs)
        sizes = np.where(theirs == 0, self._reach, np.abs(theirs))
        return Match(
            attempts.candidate,
            attempts.reading,
            attempts.params[row],
            values,
            attempts.slips[row],
            met=apart <= attempts.tolerance,
            to_the_digit=bool((apart <= self.claims.rounding).all()),
            differences=np.nan_to_num((values - theirs) / sizes, nan=np.inf),
        )

    def agreeing(self, tried: Iterable[Attempts]) -> list[Match]:
        found = []
        for attempts in tried:
            within = np.abs(attempts.values - self.claims.values) <= attempts.tolerance
            found += [
                self.match(attempts, row) for row in np.flatnonzero(within.all(axis=1)).tolist()
            ]
        return ranked(found)

    @cached_property
    def _wrong_answers(self) -> Array:
        """Numbers like theirs, as some method that is not among the candidates might give."""
        claims = self.claims
        logs = np.log(claims.periods)
        together = np.eye(len(claims.printed))
        together[: len(logs), : len(logs)] = np.exp(
            -((np.subtract.outer(logs, logs) / _ALIKE) ** 2) / 2
        )
        errors = np.random.default_rng(0).multivariate_normal(
            np.zeros(len(together)), together, _WRONG_ANSWERS, method="eigh", check_valid="ignore"
        )
        sizes = np.minimum(_OF_SIZE * np.abs(claims.values), _OF_REACH * self._reach)
        return np.asarray(claims.values + errors * sizes)

    def chance(self, tried: Sequence[Attempts]) -> float:
        """How often a wrong answer, printed to the same digits, would agree with some attempt."""
        wrong = self._wrong_answers
        matched = np.zeros(len(wrong), dtype=bool)
        lowest = wrong.min(axis=0)
        highest = wrong.max(axis=0)
        for attempts in tried:
            tolerance = attempts.tolerance
            inside = (attempts.values >= lowest - tolerance) & (
                attempts.values <= highest + tolerance
            )
            near = attempts.values[inside.all(axis=1)]
            for block in blocks(len(near), wrong.size):
                matched |= (np.abs(near[block, None] - wrong) <= tolerance).all(axis=2).any(axis=0)
        return float(matched.mean())


def ranked(matches: Iterable[Match]) -> list[Match]:
    """Those that give every digit are equally near, and keep the order of the table. One that
    gives their parameters is nearer than any that does not. ORSTOM's symbols speak for its own
    routines."""

    def distance(match: Match) -> tuple[bool, bool, bool, float]:
        apart = 0.0 if match.to_the_digit else round(abs(match.difference), 9)
        is_named = match.agrees and match.is_orstoms_own
        return not match.agrees, not match.has_their_parameters, not is_named, apart

    return sorted(matches, key=distance)
