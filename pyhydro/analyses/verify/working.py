"""A candidate's working, step by step, beside whatever numbers someone gave."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pyhydro.analyses.verify.matching import Match, Trial
from pyhydro.analyses.verify.notations import Parameters, own_notation
from pyhydro.analyses.verify.printed import Printed
from pyhydro.inference.statistics import TITLES, statistics_by_scale
from pyhydro.records.periods import tail_probability

_OF_SCALE = {"values": "", "log": ", of ln", "log10": ", of log10"}
_USUAL_PERIODS = (10.0, 100.0)


class WorkedLine(NamedTuple):
    step: str
    quantity: str
    ours: float
    theirs: float = math.nan
    #: Their number as they gave it; and whether ours prints so.
    printed: str | None = None
    agrees: bool | None = None


def _claimed(step: str, quantity: str, match: Match, place: int, theirs: Printed) -> WorkedLine:
    return WorkedLine(
        step,
        quantity,
        float(match.values[place]),
        theirs.value,
        theirs.text,
        bool(match.met[place]),
    )


def _of_sample(trial: Trial, match: Match) -> Iterator[WorkedLine]:
    law = match.candidate.law
    for scale, found in statistics_by_scale(trial.sample.exact, law.logarithmic).items():
        for key, title in TITLES.items():
            if scale == "values" or key != "n":
                yield WorkedLine("sample", title + _OF_SCALE[scale], found[key])
    for title, value in match.candidate.estimator.working(law, trial.sample.batch).items():
        yield WorkedLine("sample", title, value)


def _of_parameters(trial: Trial, match: Match) -> Iterator[WorkedLine]:
    """In their notation, if they gave any."""
    law = match.candidate.law
    notation = match.reading.notation if match.reading else own_notation(law)
    places = match.reading.places if match.reading else ()
    values = notation.values(Parameters(law, match.params[None]))
    for place, (slot, value) in enumerate(zip(notation.slots, values, strict=True)):
        if place in places:
            given = places.index(place)
            claims = trial.claims
            yield _claimed(
                "parameters", slot.title, match, len(claims.levels) + given, claims.params[given]
            )
        else:
            yield WorkedLine("parameters", slot.title, float(np.ravel(value)[0]))


def _of_levels(trial: Trial, match: Match) -> Iterator[WorkedLine]:
    """A frequency factor counts the sample's deviations from its mean, both of the logarithms for a
    distribution of logarithms. Theirs is the one that their level implies."""
    claims = trial.claims
    candidate = match.candidate
    periods = claims.periods
    ours = match.values[: len(periods)]
    theirs = claims.values[: len(periods)]
    if not claims.levels:
        periods = np.array(_USUAL_PERIODS) / min(trial.sample.events_per_year, 1)
        question = trial.question._replace(
            q=tail_probability(periods, trial.sample.events_per_year)
        )
        (ours,) = question.levels(candidate, match.params[None])
        theirs = np.full(len(periods), np.nan)
    scaled = np.log if candidate.law.logarithmic else np.asarray
    x = scaled(
        trial.sample.exact[trial.sample.exact > 0]
        if candidate.law.logarithmic
        else trial.sample.exact
    )
    factors = (scaled([ours, theirs]) - x.mean()) / x.std(ddof=candidate.estimator.ddof)
    for period, pair in zip(periods, factors.T.tolist(), strict=True):
        yield WorkedLine("frequency factors", f"K for {period:.4g} years", *pair)
    for place, period in enumerate(periods):
        quantity = f"level for {period:.4g} years"
        if claims.levels:
            yield _claimed("levels", quantity, match, place, claims.levels[place])
        else:
            yield WorkedLine("levels", quantity, float(ours[place]))


def working_of(trial: Trial, match: Match) -> list[WorkedLine]:
    return [*_of_sample(trial, match), *_of_parameters(trial, match), *_of_levels(trial, match)]
