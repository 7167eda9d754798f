"""Whether an answer makes sense: the doubts that every analysis raises, with cause and remedy."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import IntFlag, auto
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.messages import counted, figure, listed
from pyhydro.base.missing import code_doubts, is_code
from pyhydro.base.wording import either, option
from pyhydro.checks import annual_check
from pyhydro.inference import intervals
from pyhydro.inference.design.levels import Predictive
from pyhydro.inference.fitting import Inference
from pyhydro.inference.intervals import Interval
from pyhydro.inference.model import Model
from pyhydro.inference.sample import Sample
from pyhydro.laws.law import Law
from pyhydro.laws.samples import Batch
from pyhydro.records import time
from pyhydro.records.record import Record

SHORT = 10
#: A return period of more than this many record lengths draws a warning.
_REACH = 5
#: Among several laws, one is nearly always accepted at this level if any is right.
_REJECTED = 0.02


class Cause(IntFlag):
    """The same doubts, for the many stations that get a mark and no sentence."""

    FEW_VALUES = auto()
    TOO_MANY_VALUES_FOR_YEARS = auto()
    WILD_VALUE = auto()
    MANY_ZEROS = auto()
    IRREGULAR_FIT = auto()
    IMPOSSIBLE_LEVEL = auto()
    DOUBTFUL_SAMPLING = auto()
    DOUBTFUL_INTERVAL = auto()

    @property
    def words(self) -> str:
        return str(self.name).lower().replace("_", " ")


def _many(zeros: Any, sizes: Any) -> Any:
    return (zeros > 1) & (20 * zeros >= sizes)


def _takes_zeros(law: Law | None) -> bool:
    return law is not None and (law.discrete or law.massed)


def _excluded(model: Model, params: Any, smallest: Any, largest: Any) -> Any:
    """Whether the fitted law rules out an observed value."""
    if model.method in ("ml", "bayes") and not model.fixed:
        return False
    low, high = model.law.support(*params)
    return (smallest < low) | (largest > high)


def _wild(sample: Sample, count: int) -> str:
    x = sample.exact[::-1] if count > 0 else sample.exact
    named = [figure(value) for value in x[: abs(count)]]
    if sample.record is not None and time.has_time(sample.record.series.index):
        keys = sample.record.series.index
        found = (keys[sample.record.series.to_numpy() == value] for value in x[: abs(count)])
        named = [
            f"{text} ({str(key[0]).removesuffix(' 00:00:00')})" if len(key) else text
            for text, key in zip(named, found, strict=True)
        ]
    subject = f"the value {named[0]} is" if len(named) == 1 else f"the values {listed(named)} are"
    return (
        f"{subject} wild, far {'above' if count > 0 else 'below'} the next, "
        f"{figure(x[abs(count)])}, and may rule the fit; check for a slip or another unit, and if "
        "there is none, compare the levels with and without"
    )


def of_record(record: Record, tail_stated: bool, rate_stated: bool) -> list[str]:
    """What the sampling saw, and what the values have lost since."""
    found = record.warnings
    if record._origin.lost == "extreme" and not tail_stated:
        found.append(
            "these values were annual minima, but have changed sign, so their upper tail is "
            f"fitted; say which tail you want with {option('extreme')}"
        )
    if record._origin.lost == "events_per_year" and not rate_stated:
        found.append(
            "these values were peaks, but have been cut or changed and lost their rate, so each "
            f"counts as a year; use Record.between, or give {option('events_per_year')}"
        )
    return found


def unused_history(sample: Sample) -> Iterator[str]:
    record = sample.record
    if record is None or sample.censored is not None or sample.extreme == "low":
        return
    if len(record.historical) and len(
        larger := record.historical[record.historical > sample.batch.largest[0]]
    ):
        floods = listed(f"{year} ({figure(value)})" for year, value in larger.items())
        flags = "--historical-since and --historical-threshold"
        yield (
            f"a historical flood larger than any gauged is left out: {floods}; the levels may be "
            f"too low, so bring it in with {either('record.with_history', flags)}"
        )


def of_sample(sample: Sample, law: Law | None = None, can_split: bool = True) -> list[str]:
    """The doubts that hold whatever is fitted. Not every analysis can split off zeros."""
    record = sample.record
    n = len(sample.given)
    found = sample.warnings + (codes := code_doubts(sample.batch.smallest[0]))
    if record is not None:
        found += [
            *of_record(record, sample.tail_stated, sample.rate_stated),
            *unused_history(sample),
        ]
    if n > time.MOST_YEARS and not sample.rate_stated and sample.censored is None:
        undated = record is None or not time.has_time(record.series.index)
        found += [time.undated(n)] * (undated and sample.size > time.MOST_YEARS)
    (wild,), (zeros,) = sample.batch.wild_and_zeros(sample.extreme == "low")
    if wild and not codes:
        found.append(_wild(sample, wild))
    if _many(zeros, len(sample.exact)) and not _takes_zeros(law):
        found.append(
            f"{zeros} of the {len(sample.exact)} values are zero, which no continuous law can "
            "describe" + f"; give {option('split_zeros', True)}" * can_split
        )
    return found


def _of_estimate(result: Inference) -> Iterator[str]:
    model = result.model
    params = result.params
    sample = result.sample
    law = model.law
    x = sample.exact
    if sample.size - sample.zeros < SHORT:
        yield f"only {sample.size - sample.zeros} values are fitted; the estimate is fragile"
    if result.held:
        shapes = ", ".join(
            f"{name} {value:.4g}"
            for name, value in zip(law.parameters, params, strict=True)
            if name in ("shape", "p", "q")
        )
        yield (
            f"the likelihood of {law.name} has no regular maximum for this sample, so the shape is "
            f"held ({shapes}) and the rest maximised; neither the estimate nor its intervals are "
            "reliable. Try L-moments or another law"
        )
    if x.size and _excluded(model, params, x[0], x[-1]):
        low, high = law.support(*params)
        for beyond, side, bound, value in (
            (x < low, "below", low, x[0]),
            (x > high, "above", high, x[-1]),
        ):
            if beyond.any():
                yield (
                    f"the fitted law excludes {counted(int(beyond.sum()), 'observed value')}: it "
                    f"is bounded {side} at {figure(float(bound))}, but the sample reaches "
                    + figure(value)
                )
    if law.stands_in(*params):
        yield law.stand_in


def _outside_own(what: str) -> str:
    return (
        f"the estimate of {what} lies outside its own interval, so the sample is too odd for this "
        "law and method; look for a wild value, or try another law or method"
    )


def of_draws(result: Inference) -> Iterator[str]:
    """A shape that is published with a bound has no scale on which this would mean anything."""
    law = result.model.law
    if (
        result.draws is None
        or "shape" not in result.model.free
        or not law.kernel
        or law.kernel.bounded
    ):
        return
    if "shape" in result.model.priors:
        return
    at = law.parameters.index("shape")
    below = np.count_nonzero(result.draws[:, at] < result.params[at]) / len(result.draws)
    if len(result.draws) >= 100 and not 0.05 <= below <= 0.95:
        yield _outside_own(f"the shape, {result.params[at]:.3g},")


def of_peaks(result: Inference) -> Iterator[str]:
    if found := annual_check.contradiction(result):
        ours, theirs = found
        yield (
            f"these peaks contradict the record's annual maxima: they give a {annual_check.PERIOD}-"
            f"year level of {figure(ours, 4)}, and the maxima {figure(theirs.estimate, 4)} (90%: "
            f"{figure(theirs.lower, 4)} to {figure(theirs.upper, 4)}). The threshold may be so low "
            f"that it mixes two kinds of event; choose one with "
            f"{either('pyhydro.thresholds', 'pyhydro thresholds')}, or fit the annual maxima"
        )


def review(result: Inference) -> Inference:
    """The fit, with every doubt about it and its sample among its warnings."""
    result.warnings[:0] = of_sample(result.sample, result.model.law) + list(_of_estimate(result))
    result.warnings += [*of_draws(result), *of_peaks(result)]
    return result


def default_law(extreme: str, events_per_year: float | None, threshold: float | None) -> list[str]:
    """For a caller who named no law, and so has the GEV of annual maxima."""
    if extreme == "low":
        return [
            "no law was named, and the default, gev, is a law for maxima; for minima "
            f"{option('law', 'gev_min')} is the better one"
        ]
    if threshold is None and events_per_year in (None, 1):
        return []
    bound = "THRESHOLD" if threshold is None else f"{threshold:g}"
    fixed = either(f"fixed={{'location': {bound}}}", f"--fixed location={bound}")
    return [
        "no law was named, and the default, gev, is a law for annual maxima; for peaks over a "
        f"threshold {option('law', 'gpd3')} with {fixed} is the better one"
    ]


def beyond_record(periods: Array, years: float) -> list[str]:
    far = periods[periods > _REACH * years]
    return [
        f"a return period of {listed(figure(period, 4) for period in far)} years is far beyond the "
        f"record's {years:.0f} years: this extrapolation rests on the law chosen, and the interval "
        "does not allow for that choice"
    ] * bool(far.size)


def unlikely_tail(law: str, extreme: str, stated: bool) -> list[str]:
    """As in HYDRO 3, a law for minima does not choose the tail; users may expect it to."""
    if stated or extreme == "low" or not law.endswith("_min"):
        return []
    return [
        f"{law} is a law for minima, but these are levels of its upper tail; for low flows, give "
        + either('extreme="low"', "--extreme low")
    ]


def impossible_levels(sample: Sample, levels: Any) -> list[str]:
    if np.isinf(levels).any():
        return ["a return level is infinite; try another law"]
    if not (sample.exact.size and sample.exact[0] >= 0 and np.less(levels, 0).any()):
        return []
    remedy = "use a law bounded at zero, such as lognormal"
    if sample.exact[0] == 0:
        remedy = f"the sample has zeros, so give {option('split_zeros', True)}"
    return [f"a return level is negative although no observed value is; {remedy}"]


def estimate_outside(found: Interval) -> list[str]:
    """At a low confidence a skewed interval may well miss the estimate."""
    slack = 1e-9 * np.abs(found.estimate)
    outside = np.ravel(
        (found.estimate < found.lower - slack) | (found.estimate > found.upper + slack)
    )
    if not outside.any() or found.confidence_level < 0.8:
        return []
    return [
        _outside_own(f"the {listed(f'{at:g}' for at in np.ravel(found.at)[outside])}-year level")
    ]


def return_level(result: Inference, periods: Any, level: float) -> Interval:
    found = intervals.return_level(result, periods, level)
    sample = result.sample
    notes = beyond_record(np.asarray(found.at), sample.years)
    notes += unlikely_tail(result.model.law.name, sample.extreme, sample.tail_stated)
    notes += impossible_levels(sample, found.estimate) + estimate_outside(found)
    return replace(found, warnings=(*notes, *found.warnings))


def design_level(law: Predictive, periods: Any, level: float) -> Interval:
    found = law.levels(periods, level)
    result = law.result
    notes = beyond_record(np.asarray(found.at), result.sample.years)
    notes += unlikely_tail(result.model.law.name, result.sample.extreme, result.sample.tail_stated)
    notes += impossible_levels(result.sample, found.estimate)
    return replace(found, warnings=(*notes, *found.warnings))


def return_period(result: Inference, levels: Any, level: float) -> Interval:
    found = intervals.return_period(result, levels, level)
    sample = result.sample
    periods = np.ravel(found.estimate)
    notes = beyond_record(periods[np.isfinite(periods)], sample.years)
    notes += unlikely_tail(result.model.law.name, sample.extreme, sample.tail_stated)
    if np.isinf(periods).any():
        notes.append(
            "a level is beyond the reach of the fitted law, so its return period is infinite"
        )
    return replace(found, warnings=(*notes, *found.warnings))


def of_ranking(pvalues: Sequence[float]) -> list[str]:
    if not max(pvalues) < _REJECTED or np.isnan(pvalues).any():
        return []
    return [
        "every law is rejected by the test of fit, so the first is only the least bad; look for a "
        "wild value, zeros, a break or two kinds of event in the sample"
    ]


def of_batch(
    model: Model, batch: Batch, extreme: str, params: Array, held: Any, levels: Array
) -> Any:
    """The Causes of each station, as far as its values and its estimate show them."""
    wild, zeros = batch.wild_and_zeros(extreme == "low")
    low = batch.smallest
    high = batch.largest
    irregular = held | _excluded(model, params.T, low, high) | model.law.stands_in(*params.T)
    causes = np.zeros(len(batch), dtype=np.uint8)
    for cause, where in (
        (Cause.FEW_VALUES, batch.sizes < SHORT),
        (Cause.WILD_VALUE, (wild != 0) | is_code(low)),
        (
            Cause.MANY_ZEROS,
            zeros.any() and not _takes_zeros(model.law) and _many(zeros, batch.sizes),
        ),
        (Cause.IRREGULAR_FIT, irregular),
        (
            Cause.IMPOSSIBLE_LEVEL,
            np.fmin.reduce(levels, None, initial=0) < 0 and (low >= 0) & (levels < 0).any(axis=1),
        ),
    ):
        if np.any(where):
            causes[where] |= np.uint8(cause)
    return causes
