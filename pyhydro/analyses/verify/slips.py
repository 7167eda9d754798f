"""The usual slips. Each gives what the candidates would have given, had it been made."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from pyhydro.analyses.verify.candidates import CANDIDATES, Candidate
from pyhydro.analyses.verify.estimators import ByExpectedMoments, ByMoments, OneByOne, corrected
from pyhydro.analyses.verify.matching import Attempts, Trial
from pyhydro.analyses.verify.notations import Parameters
from pyhydro.base.arguments import Array
from pyhydro.base.messages import figure
from pyhydro.distributions.samples import Batch
from pyhydro.distributions.scaled import ScaledLaw

Slip = Callable[[Trial, Sequence[Candidate]], Iterator[Attempts]]

#: A factor, and two units that it lies between.
_UNITS = (
    (1 / 0.3048**3, "m3/s", "ft3/s"),
    (1 / 0.3048, "m", "ft"),
    (25.4, "in", "mm"),
    (2.54, "in", "cm"),
    (10.0, "cm", "mm"),
    (100.0, "m", "cm"),
    (1000.0, "m3/s", "l/s"),
    (86.4, "m3/s", "Ml/day"),
    (1000 * 0.3048**3, "1000 ft3/s", "m3/s"),
)
_WITH_UNIT = ("location", "scale", "a", "c", "e")
_SKEWS = np.arange(-1500, 1501) / 1000
#: A longer sample has only so many of its values left out: those furthest from its median.
MOST_LEFT_OUT = 150
#: The programs that take one sample at a time are rerun only if they come this near as they are.
_NEAR_ENOUGH = 0.25


def another_distribution(trial: Trial, candidates: Sequence[Candidate]) -> Iterator[Attempts]:
    for other in CANDIDATES:
        if other not in candidates:
            yield from trial.attempts(other, trial.params(other), ["the distribution is another"])


def wrong_tail(trial: Trial, candidates: Sequence[Candidate]) -> Iterator[Attempts]:
    asked = trial.question
    other = asked._replace(upper=not asked.upper)
    tail = "lower tail, as for low flows" if asked.upper else "upper tail, as for floods"
    for candidate in candidates if trial.claims.levels else ():
        params = trial.params(candidate)
        words = [f"the levels were taken from the wrong tail (the {tail})"]
        yield from trial.attempts(candidate, params, words, other.levels(candidate, params))


def wrong_chance(trial: Trial, candidates: Sequence[Candidate]) -> Iterator[Attempts]:
    """Of peaks, whose return period has more than one definition."""
    periods = trial.claims.periods
    if not (trial.sample.description.counts_events and len(periods) and periods.min() > 1):
        return
    chances = {
        "the rate of peaks was left out, so that each peak counts as a year": 1 / periods,
        "the return period is that of the annual maximum, which is 1/AEP": (
            -np.log1p(-1 / periods) / trial.sample.events_per_year
        ),
    }
    for words, q in chances.items():
        for candidate in candidates:
            params = trial.params(candidate)
            levels = trial.question._replace(q=q).levels(candidate, params)
            yield from trial.attempts(candidate, params, [words], levels)


def wrong_formula(trial: Trial, candidates: Sequence[Candidate]) -> Iterator[Attempts]:
    """The parameters are right, and the levels are computed as if they were in another notation."""
    for candidate in candidates if trial.claims.levels else ():
        params = trial.params(candidate)
        if candidate.law.name in ("gev", "gev_min", "gpd2", "gpd3", "glo"):
            turned = np.hstack([params[:, :-1], -params[:, -1:]])
            words = "the shape went into a formula that is written for its other sign"
            yield from trial.attempts(
                candidate, params, [words], trial.question.levels(candidate, turned)
            )
        if candidate.law.logarithmic:
            levels = trial.question.levels(candidate, params)
            for power, words in (
                (math.log(10), "natural logarithms were undone as decimal ones"),
                (1 / math.log(10), "decimal logarithms were undone as natural ones"),
            ):
                yield from trial.attempts(candidate, params, [words], levels**power)


def _in_other_units(candidate: Candidate, params: Array, factors: Array) -> Array:
    law = candidate.law
    if law.logarithmic:
        return np.asarray(params + np.outer(np.log(factors), np.equal(law.parameters, "location")))
    return np.asarray(params * factors[:, None] ** np.isin(law.parameters, _WITH_UNIT))


def another_unit(trial: Trial, candidates: Sequence[Candidate]) -> Iterator[Attempts]:
    changes = [*_UNITS, *((1 / factor, second, first) for factor, first, second in _UNITS)]
    factors = np.array([factor for factor, _, _ in changes])
    words = [
        f"they are in another unit ({figure(factor, 5)} times ours, as from {ours} to {theirs})"
        for factor, ours, theirs in changes
    ]
    for candidate in candidates:
        if not candidate.law.discrete:
            params = _in_other_units(candidate, trial.params(candidate), factors)
            yield from trial.attempts(candidate, params, words)


def _left_out_in_words(trial: Trial, value: float) -> str:
    sample = trial.sample
    if sample.gauged is None or not sample.description.dated:
        return f"the value {figure(value, 6)} was left out"
    labels = (
        str(label).removesuffix(" 00:00:00")
        for label in sample.gauged.index[sample.gauged == value]
    )
    return (
        f"one year or event was left out ({' or '.join(labels)}, whose value is {figure(value, 6)})"
    )


def _is_worth_refitting(trial: Trial, candidate: Candidate) -> bool:
    plain = [trial.match(each) for each in trial.attempts(candidate, trial.params(candidate))]
    if not isinstance(candidate.estimator, OneByOne):
        return bool(trial.readings(candidate.law)) or not trial.claims.params
    return any(abs(match.difference) < _NEAR_ENOUGH for match in plain)


def one_left_out(trial: Trial, candidates: Sequence[Candidate]) -> Iterator[Attempts]:
    sample = trial.sample
    x = sample.exact
    if len(x) < 5:
        return
    values, places = np.unique(x, return_index=True)
    chosen = np.argsort(-np.abs(values - np.median(x)))[:MOST_LEFT_OUT]
    batch = Batch(np.array([np.delete(x, place) for place in places[chosen]]))
    words = [_left_out_in_words(trial, value) for value in values[chosen]]
    growth = sample.size / (sample.size - 1)
    question = trial.question._replace(zero_share=sample.zero_share * growth)
    if sample.description.counts_events:
        question = question._replace(q=question.q * growth)
    for candidate in candidates:
        if _is_worth_refitting(trial, candidate):
            params = candidate.fitted(sample, batch)
            yield from trial.attempts(candidate, params, words, question.levels(candidate, params))


def another_skew(trial: Trial, candidates: Sequence[Candidate]) -> Iterator[Attempts]:
    words = [
        f"the skew is not the station's but {skew:.3f}, as a regional or weighted one may be"
        for skew in _SKEWS
    ]
    for candidate in candidates:
        law = candidate.law
        usual = candidate.estimator == ByMoments(1, corrected) or isinstance(
            candidate.estimator, ByExpectedMoments
        )
        if usual and law.name == "logpearson3" and isinstance(law, ScaledLaw):
            mean, deviation, _ = Parameters(law, trial.params(candidate)).moments()
            moments = np.broadcast_arrays(mean, deviation, _SKEWS, np.nan)
            yield from trial.attempts(candidate, law.match("mom", moments, {}), words)


#: In the order in which they are tried. The more rows a slip has, the more evidence it needs.
SLIPS: dict[str, Slip] = {
    "another_distribution": another_distribution,
    "wrong_tail": wrong_tail,
    "wrong_chance": wrong_chance,
    "wrong_formula": wrong_formula,
    "another_unit": another_unit,
    "another_skew": another_skew,
    "one_left_out": one_left_out,
}
