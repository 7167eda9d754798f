"""The doubts that hold whatever is fitted."""

from collections.abc import Iterator

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.messages import figure, listed, listed_by_year
from pyhydro.base.missing import code_doubts, high_code_doubts
from pyhydro.base.wording import either, option
from pyhydro.checks import rates, screening, seasons
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.odd_values import odd_values_of
from pyhydro.inference.sample import Sample
from pyhydro.records import time
from pyhydro.records.counts import counts_of
from pyhydro.records.description import Description, doubts_about
from pyhydro.records.record import tail_labelled
from pyhydro.records.time import YEAR
from pyhydro.records.units import Measure, usual_measure

#: A summary runs several tests, which together must seldom raise a false alarm.
CHANGE_LEVEL = 0.015
#: About one clean sample in 1,000 has a wild value, and that chance falls as the fifth power of
#: the distance. Among more samples than these, the distance grows to keep their total at 1%.
_FEW_SAMPLES = 10
_ALLOWANCE_EXPONENT = 1 / 5


def _high_codes(sample: Sample) -> list[Doubt]:
    """Return a doubt if one of a sample's large values looks like a code for a missing one."""
    description = sample.description
    is_depth = usual_measure(description.unit) is Measure.DEPTH and sample.kind != "minima"
    # A total or a mean is no longer a number that a file could hold.
    return high_code_doubts(sample.given, of_rain=is_depth and description.quantity is None)


def origin(case: Case) -> Iterator[Doubt]:
    """What reading and sampling saw, and what the values have lost since."""
    sample = case.sample
    yield from sample.losses()
    yield from code_doubts(sample.batch.smallest)
    recorded = [] if sample.record is None else sample.record.warnings
    yield from recorded
    if all(doubt.code != Code.MISSING_CODE for doubt in recorded):
        yield from _high_codes(sample)
    if sample.past is not None:
        yield from sample.past.doubts
    yield from doubts_about(sample.description, sample.size if sample.censored is None else 0)


def floods_as_low_flows(case: Case) -> Iterator[Doubt]:
    record = case.sample.record
    if case.sample.kind == "minima" and record is not None and tail_labelled(record) == "high":
        text = (
            "these annual values are labelled as floods or maxima, so their lower tail is that of "
            "small floods, and not of low flows; for low flows, use the daily record"
        )
        yield Doubt(Code.WRONG_TAIL, text)


def repeated_event(case: Case) -> Iterator[Doubt]:
    """Choosing the rows that equal their year's maximum takes a flat-topped flood twice."""
    sample = case.sample
    description = sample.description
    if sample.gauged is None or not description.dated or description.rate is not None:
        return
    index = sample.gauged.index
    if not time.is_dated(index) and index.is_monotonic_increasing and index.is_unique:
        # No year repeats. pandas remembers this of an index, which a table's columns share.
        return
    times = index.to_numpy()[~np.isnan(sample.gauged.to_numpy())]
    close = np.diff(times) <= (7 * time.DAY if time.is_dated(index) else 0)
    if close.any():
        when = (str(moment)[:10] for moment in times[1:][close])
        text = (
            f"each value counts as a year, but that of {listed(when)} follows straight on another; "
            "if the two are one event, keep one of them"
        )
        yield Doubt(Code.REPEATED_EVENT, text)


def unused_history(case: Case) -> Iterator[Doubt]:
    sample = case.sample
    if sample.record is None or sample.censored is not None or sample.extreme == "low":
        return
    historical = sample.record.historical
    if len(historical) and len(larger := historical[historical > sample.batch.largest[0]]):
        floods = listed_by_year(larger.items())
        options = f"{option('historical_since')} and {option('historical_threshold')}"
        text = (
            f"a historical flood larger than any gauged is left out: {floods}; the levels may be "
            f"too low, so bring it in with {either('record.with_history', options)}"
        )
        yield Doubt(Code.UNUSED_HISTORY, text)


def _with_its_date(sample: Sample, value: float, earlier: int) -> str:
    """`earlier` counts the equal values that have been named."""
    if sample.gauged is None or not sample.description.dated:
        return figure(value)
    when = sample.gauged.index[sample.gauged.to_numpy() == value][earlier:]
    if not len(when):
        return figure(value)
    return f"{figure(value)} ({str(when[0]).removesuffix(' 00:00:00')})"


def _wild(sample: Sample, count: int) -> Doubt:
    """`count` is negative for values at the low end."""
    x = sample.exact[::-1] if count > 0 else sample.exact
    named = [
        _with_its_date(sample, x[i], int(np.count_nonzero(x[:i] == x[i])))
        for i in range(abs(count))
    ]
    subject = f"the value {named[0]} is" if len(named) == 1 else f"the values {listed(named)} are"
    text = (
        f"{subject} wild, far {'above' if count > 0 else 'below'} the next, "
        f"{figure(x[abs(count)])}, and may rule the fit; check for a slip or another unit, and if "
        "there is none, compare the levels with and without"
    )
    return Doubt(Code.WILD_VALUE, text)


def _zeros(case: Case, count: int) -> Doubt:
    """Return the doubt about so many values that are zero or negligible."""
    values = case.sample.exact
    remedy = Remedy("split_zeros", True) if "split_zeros" in case.options else None
    advice = f"; give {remedy}" if remedy else ""
    what = "zero, which no continuous distribution can describe"
    if values[:count].any():
        example = values[np.flatnonzero(values)[0]]
        what = f"zero or next to it, such as {figure(example, 3)}, which may rule the fit"
        if remedy is None or (case.law is not None and (case.law.massed or case.law.discrete)):
            remedy = None
            advice = "; if they stand for zero, write them so"
    text = f"{count} of the {len(values)} values {'are' if count > 1 else 'is'} {what}{advice}"
    return Doubt(Code.MANY_ZEROS, text, remedy)


def wild_bounds(sample: Sample, lower_bounds: Array) -> Iterator[Doubt]:
    """Yield a doubt if floods that are known to have reached these flows are wild even at them."""
    beyond = lower_bounds[lower_bounds > sample.exact.max(initial=-np.inf)]
    if not beyond.size or not sample.exact.size:
        return
    stand_in = Sample.of(np.concatenate([sample.exact, beyond]), Description())
    if (count := odd_values_of(stand_in.batch, False, None, None, 1).wild[0]) > 0:
        yield _wild(stand_in, count)


def odd_values(case: Case) -> Iterator[Doubt]:
    """Yield the doubts about wild values, and about zeros that are fitted as other values are."""
    sample = case.sample
    model = None if case.fitted is None else case.fitted.model
    allowance = max(case.among / _FEW_SAMPLES, 1) ** _ALLOWANCE_EXPONENT
    odd = odd_values_of(sample.batch, sample.extreme == "low", case.law, model, allowance)
    if odd.wild[0] and not code_doubts(sample.batch.smallest):
        yield _wild(sample, odd.wild[0])
    elif sample.weights.size:
        yield from wild_bounds(sample, sample.intervals[:, 0])
    if odd.spoilt_by_zeros[0] and not sample.split_zeros:
        yield _zeros(case, odd.zeros[0])


def changing_rate(case: Case) -> Iterator[Doubt]:
    sample = case.sample
    if sample.gauged is None:
        return
    timed = sample.description.dated and sample.size > 1
    if timed and sample.kind == "peaks" and Code.CHANGING_RATE not in case.allowed_for:
        counts = counts_of(sample.gauged, sample.description)
        yield from rates.against_constant(counts, YEAR, counts.times)


def change(case: Case) -> Iterator[Doubt]:
    if screening.is_ranked(case.sample):
        yield screening.ranked_values()
    if not case.allowed_for >= screening.CHANGES:
        findings = screening.stationarity(case.sample)
        level = CHANGE_LEVEL / case.tests_shared_by
        yield from screening.doubts_among(each for each in findings if each.pvalue < level)


def two_seasons(case: Case) -> Iterator[Doubt]:
    return seasons.two_seasons(case.sample, case.among)
