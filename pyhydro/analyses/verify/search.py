"""The search for the method that gave someone's numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pyhydro.analyses.verify.candidates import Candidate
from pyhydro.analyses.verify.matching import MOST_CHANCE, Attempts, Match, Trial, ranked
from pyhydro.analyses.verify.notations import notations_of
from pyhydro.analyses.verify.slips import SLIPS
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import listed


@dataclass
class Outcome:
    #: Each candidate that has a fit, in its best reading, nearest first.
    matches: list[Match]
    #: How often wrong numbers would have matched as well as these, or as well as the slip does.
    chance: float
    #: Where nothing matches: the first slip that fits, and the candidates that it fits with.
    slip: str | None = None
    with_slip: list[Match] = field(default_factory=list)

    @property
    def agreeing(self) -> list[Match]:
        return [match for match in self.matches if match.agrees]

    @property
    def is_thin(self) -> bool:
        return self.chance > MOST_CHANCE

    @property
    def agrees(self) -> bool:
        return bool(self.agreeing) and not self.is_thin

    @property
    def in_order(self) -> list[Match]:
        """The candidates that a slip fits, and then all of them, nearest first."""
        with_slip = {match.candidate: match for match in reversed(self.with_slip)}
        return [*reversed(with_slip.values()), *self.matches]

    @property
    def best(self) -> Match:
        return (self.with_slip or self.matches)[0]


def _refuse_unread(trial: Trial, candidates: Sequence[Candidate]) -> None:
    laws = dict.fromkeys(candidate.law for candidate in candidates)
    claims = trial.claims
    if not claims.params or any(trial.readings(law) for law in laws):
        return
    forms = (
        ", ".join(slot.title for slot in each.slots) for law in laws for each in notations_of(law)
    )
    given = (
        f"{len(claims.params)} parameters"
        if claims.names is None
        else f"the parameters {listed(claims.names)}"
    )
    known = "; or ".join(list(dict.fromkeys(forms))[:4])
    raise DataError(f"no known notation has {given}; name them as {known}")


def _best_of_each(trial: Trial, tried: Sequence[Attempts]) -> list[Match]:
    best: dict[Candidate, Match] = {}
    for match in ranked(map(trial.match, tried)):
        best.setdefault(match.candidate, match)
    return list(best.values())


def search(trial: Trial, candidates: Sequence[Candidate]) -> Outcome:
    _refuse_unread(trial, candidates)
    tried = [
        each
        for candidate in candidates
        for each in trial.attempts(candidate, trial.params(candidate))
    ]
    if not tried:
        raise FitError(
            "no method can fit this distribution to the sample, so there is nothing to compare"
        )
    finding = Outcome(_best_of_each(trial, tried), trial.chance(tried))
    if finding.agreeing or finding.is_thin:
        return finding
    for code, slip in SLIPS.items():
        attempts = list(slip(trial, candidates))
        tried += attempts
        if agreeing := trial.agreeing(attempts):
            # Every slip that was tried was one more chance of a match.
            with_slip = Outcome(finding.matches, trial.chance(tried), code, agreeing)
            return finding if with_slip.is_thin else with_slip
    return finding
