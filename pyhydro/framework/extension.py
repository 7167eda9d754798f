"""`extend`."""

from __future__ import annotations

from collections.abc import Iterator, Set
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, about
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure, spans, warn_of
from pyhydro.base.wording import option
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.of_sample import change, odd_values
from pyhydro.distributions.samples import Batch
from pyhydro.inference.extension import Extension, move3
from pyhydro.inference.sample import prepare
from pyhydro.records import door
from pyhydro.records.door import SeriesLike
from pyhydro.records.origin import Origin
from pyhydro.records.provenance import REGULATED_CODES
from pyhydro.records.record import Record, description_of, origin_of
from pyhydro.records.time import water_years

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_SHARED = 10
_LEAST_CORRELATION = 0.8
#: The USGS's codes for a dam failure and for a bound.
_NOT_MEASURED = frozenset("348")
_REGULATED = "6"
#: An estimate is far if it is so many times the largest shared flood, if that ratio is so many
#: times the long record's own, and if its logarithm is so many deviations from the shared mean.
_FAR_RATIO = 1.5
_FAR_RATIO_OF_RATIOS = 1.2
_FAR_DEVIATIONS = 3


def _annual(data: SeriesLike, which: str) -> Record:
    record = door.as_record(data)
    if record is not None:
        description_of(record).require(("maxima", "minima"), "MOVE.3")
    years = None if record is None else water_years(record.series.index)
    if record is None or years is None:
        raise DataError(f"the {which} record needs its years")
    if record.estimated:
        raise DataError(f"the {which} record has been extended already; give its gauged years")
    return replace(record, series=record.series.set_axis(years).rename_axis("year"))


def _coded_years(record: Record, codes: Set[str]) -> list[int]:
    """Return the years whose peaks have any of these qualification codes."""
    coded = origin_of(record).coded
    by_year = {} if coded is None else coded["codes"].to_dict()
    years = record.series.dropna().index
    return [year for year in years if not codes.isdisjoint(by_year.get(year, ""))]


def _usable(record: Record, regulated: bool) -> pd.Series:
    """Return the peaks that may enter the regression."""
    unusable = _NOT_MEASURED if regulated else _NOT_MEASURED | REGULATED_CODES
    return record.series.dropna().drop(_coded_years(record, unusable))


def _peaks_left_out(short: Record, long: Record, regulated: bool) -> Iterator[str]:
    """Yield a clause for each cause that keeps peaks of either record out of the regression."""
    for which, record in (("short", short), ("long", long)):
        if years := _coded_years(record, _NOT_MEASURED):
            yield f"the {which} record's peaks of {spans(years)} are bounds, or of a dam failure"
        if not regulated and (years := _coded_years(record, REGULATED_CODES)):
            yield (
                f"the {which} record's peaks of {spans(years)} are regulated or urban (code 6 or "
                f"C), which {option('regulated', True)} keeps"
            )


def _with_regulated_estimates(short: Record, shared: pd.Index, added: pd.Series) -> Origin:
    """Return the origin, in which estimates that come from regulated peaks are regulated too."""
    import pandas as pd

    origin = origin_of(short)
    if origin.coded is None or not shared.isin(_coded_years(short, REGULATED_CODES)).any():
        return origin
    estimates = pd.DataFrame({"peak": added, "codes": _REGULATED})
    return replace(origin, coded=pd.concat([origin.coded, estimates]))


def _far_estimates(y: pd.Series, x: pd.Series, added: pd.Series, high: bool) -> Iterator[Doubt]:
    """Yield a doubt if the most extreme estimate goes far beyond what either gauge supports.

    `y` has the short record's shared years, and `x` all of the long record's. A few quiet shared
    years can set a steep line, which is then carried far beyond them.
    """
    sign = 1 if high else -1
    short, long, estimates = (sign * np.log(values.to_numpy()) for values in (y, x, added))
    rise = estimates.max() - short.max()
    rise_at_long = long.max() - long[x.index.isin(y.index)].max()
    deviations = (estimates.max() - short.mean()) / short.std(ddof=1)
    if (
        rise > np.log(_FAR_RATIO)
        and rise - rise_at_long > np.log(_FAR_RATIO_OF_RATIOS)
        and deviations > _FAR_DEVIATIONS
    ):
        place = int(estimates.argmax())
        extreme = "largest" if high else "smallest"
        text = (
            f"the estimate for {added.index[place]}, {figure(added.iloc[place])}, is "
            f"{np.exp(sign * rise):.2g} times the {extreme} value of the shared years, where the "
            f"long record's {extreme} is {np.exp(sign * rise_at_long):.2g} times its own. The line "
            "is carried far beyond the years that set it, so the levels may be too extreme; "
            "compare them with those of the gauged years alone"
        )
        yield Doubt(Code.DOUBTFUL_ESTIMATES, text)


def _largest_zero(record: pd.Series) -> float:
    """Return the largest value that counts as zero, as a model's 1e-10 does."""
    batch = Batch.of(record.to_numpy()[None])
    zeros = int(batch.zeros[0])
    return max(float(batch.values[0, zeros - 1]), 0.0) if zeros else 0.0


def _logarithms(values: pd.Series, largest_zero: float, which: str) -> Array:
    is_dry = values <= largest_zero
    if is_dry.any():
        raise DataError(
            f"MOVE.3 works on logarithms, but the {which} record has no positive value, or one "
            f"that is next to zero, in {spans(values.index[is_dry])}"
        )
    if values.nunique() < 2:
        raise DataError(f"the {which} record's values are all equal")
    return np.asarray(np.log10(values.to_numpy()))


def _refuse_unlike(short: Record, long: Record) -> None:
    if short.kind != long.kind:
        raise DataError(f"the short record has annual {short.kind}, and the long one {long.kind}")
    starts = {description_of(record).year_start for record in (short, long)} - {None}
    if len(starts) > 1:
        raise DataError("the years of the two records start in different months; take both alike")


def _doubts(long: Record, found: Extension) -> list[Doubt]:
    sample = prepare(long)
    # The estimates carry the whole span of the long record, and so any change in it. The short
    # record is tested too, so the two share the level.
    of_long = [*long.warnings, *odd_values(Case(sample)), *change(Case(sample, among=2))]
    doubts = [about("the long record", doubt) for doubt in of_long]
    if found.correlation < _LEAST_CORRELATION:
        text = (
            f"the two records have a correlation of {found.correlation:.2f}, and Bulletin 17C asks "
            f"for {_LEAST_CORRELATION:g} to extend one from the other"
        )
        doubts.append(Doubt(Code.WEAK_CORRELATION, text))
    return doubts


def _note(long: Record, found: Extension, shared: int, years: pd.Index) -> str:
    source = long.name or long.series.name or "the long record"
    return (
        f"MOVE.3 estimated {counted(len(years), 'year')} from {source}: {spans(years)}. Over "
        f"{shared} shared years the decimal logarithms have a correlation of "
        f"{found.correlation:.4f}. Their mean is estimated as {found.mean:.4f} and their variance "
        f"as {found.variance:.5f}, and the line is {found.intercept:.4f} + {found.slope:.4f} "
        f"(x - {found.centre:.4f})."
    )


def extend(short: SeriesLike, long: SeriesLike, *, regulated: bool = False) -> Record:
    """Extends a short record of annual extremes from a longer one nearby, by MOVE.3.

    It adds only as many years as the long record is worth: the latest that the short one lacks.
    They carry the information on the mean and the variance, and are not the best guesses of those
    years' own floods. The record's `estimated` lists them, and its notes give the statistics.

    Parameters
    ----------
    short, long : Record or Series
        Annual values, by year. They must share ten years or more, and may differ in their units.
    regulated : bool
        Let regulated and urban peaks (codes 6 and C) into the regression. The estimates then count
        as regulated too.
    """
    import pandas as pd

    own = _annual(short, "short")
    other = _annual(long, "long")
    _refuse_unlike(own, other)
    y = _usable(own, regulated)
    x = _usable(other, regulated)
    left_out = "; ".join(_peaks_left_out(own, other, regulated))
    shared = y.index.intersection(x.index)
    if len(shared) < _FEWEST_SHARED:
        raise DataError(
            f"MOVE.3 needs {_FEWEST_SHARED} years that both records have, and these have "
            f"{len(shared)}{left_out and f', since {left_out}'}"
        )
    coded = origin_of(own).coded
    known = own.series.dropna().index.union(own.historical.index)
    z = x.drop(known if coded is None else known.union(coded.index.unique()), errors="ignore")
    if len(z) < 2:
        raise DataError(
            f"the long record has {counted(len(z), 'year')} that the short one lacks; the short "
            "record comes first"
        )
    found = move3(
        _logarithms(y[shared], _largest_zero(y), "short"),
        _logarithms(x[shared], _largest_zero(x), "long"),
        _logarithms(z, _largest_zero(x), "long"),
    )
    years = z.index[-len(found.added) :]
    added = pd.Series(10**found.added, years, name=own.series.name)
    series = pd.concat([own.series.drop(years, errors="ignore"), added]).sort_index()
    doubts = [*_doubts(other, found), *_far_estimates(y[shared], x, added, own.extreme == "high")]
    origin = _with_regulated_estimates(own, shared, added)
    notes = [_note(other, found, len(shared), years)]
    if left_out:
        notes.append(f"Some peaks take no part in the extension: {left_out}.")
    warn_of(doubts)
    return replace(
        own,
        series=series.loc[series.first_valid_index() : series.last_valid_index()],
        notes=[*own.notes, *notes],
        _origin=replace(
            origin,
            estimated=tuple(years.tolist()),
            remarks=(*origin.remarks, *doubts),
            extension_span=(int(min(z.index[0], shared[0])), int(max(z.index[-1], shared[-1]))),
            long_source=other.source,
        ),
    )
