"""HOMOGK: four tests that k successive samples share one distribution (Der Megreditchian, 1986)."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.arguments import (
    Array,
    Integers,
    Numbers,
    Seed,
    choice,
    first_argument,
    positive,
    vector,
    whole,
)
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure, listed, warn, warn_of
from pyhydro.base.missing import warn_of_code
from pyhydro.base.tabular import Tabular, frame
from pyhydro.base.wording import named, option
from pyhydro.checks.class_table import counts_of
from pyhydro.checks.k_samples import HomogeneityTest, Tests, as_in_1986
from pyhydro.checks.pooled import Pooled, independent_share, outlasts_samples
from pyhydro.checks.ranks import LEVEL
from pyhydro.legacy import _homogk as laws
from pyhydro.records import forms, sampling, time
from pyhydro.records.annual import Rules
from pyhydro.records.door import StationsLike, as_record
from pyhydro.records.record import Record, annotated, description_of, refuse_empty

if TYPE_CHECKING:
    import pandas as pd

_SIDES = {"two-sided": 0, "decrease": 1, "increase": -1}
_TESTS = ("der_megreditchian", "fisz_chang", "gikhman_kiefer", "chi_square", "chi_square_unmerged")
_MOST_SAMPLES = 500


@dataclass(frozen=True, repr=False, eq=False)
class Homogeneity(Tabular):
    """HOMOGK's output.

    Attributes
    ----------
    der_megreditchian, fisz_chang, gikhman_kiefer, chi_square, chi_square_unmerged : HomogeneityTest
    samples : pandas.DataFrame
        Each sample's size, moments and entropy (in bits, over the classes).
    classes : pandas.DataFrame
        Each sample's count in each class, headed by the class's upper edge.
    pairs : pandas.DataFrame
        The gaps between each sample and the next, which show where a break is.
    effective_size : float
        The mean number of independent values in a sample.
    notes : tuple of str
    convention : str or None
        "1986", if the p-values are the paper's.
    """

    der_megreditchian: HomogeneityTest
    fisz_chang: HomogeneityTest
    gikhman_kiefer: HomogeneityTest
    chi_square: HomogeneityTest
    chi_square_unmerged: HomogeneityTest
    samples: pd.DataFrame
    classes: pd.DataFrame
    pairs: pd.DataFrame
    effective_size: float
    notes: tuple[str, ...]
    #: Which classes `chi_square` merged: "thin" or "extremes".
    regroup: str
    _tests: Tests
    convention: str | None = None

    @property
    def frequencies(self) -> pd.DataFrame:
        """Each sample's share in each class."""
        return self.classes.div(self.samples["n"], axis=0)

    @property
    def cumulative(self) -> pd.DataFrame:
        """Each sample's share up to each class, as in the paper's table 2."""
        return self.classes.cumsum(axis=1).div(self.samples["n"], axis=0)

    @cached_property
    def sides(self) -> pd.DataFrame:
        """The two tests that have a side, under every alternative, as in the paper's table 3."""
        rows = []
        tests = copy.copy(self._tests)
        for alternative, tests.side in _SIDES.items():
            found = tests.der_megreditchian(), tests.fisz_chang_and_kiefer()[0]
            if self.convention:
                found = as_in_1986(found[0]), as_in_1986(found[1])
            rows += [
                {"test": name, "alternative": alternative} | vars(test)
                for name, test in zip(_TESTS, found, strict=False)
            ]
        return frame(rows).set_index(["test", "alternative"]).sort_index()

    def to_frame(self) -> pd.DataFrame:
        table = frame([vars(getattr(self, name)) for name in _TESTS], index=_TESTS)
        return table[["statistic", "scaled", "pvalue", "method"]]

    def __repr__(self) -> str:
        return str(self.to_frame().to_string(float_format="{:.4g}".format))


def _seasons(record: Record, rules: Rules) -> tuple[pd.Series, Integers]:
    """Return the values that are present in the season, and the water year of each."""
    present = record.series.dropna()
    dates = present.index.to_numpy()
    months = time.month_of(dates, description_of(record).calendar)
    years = np.asarray(time.water_year(time.year_of(dates), months, rules.year_start))
    in_season = np.isin(months, rules.months)
    return present[in_season], years[in_season]


def _complete_years(record: Record, rules: Rules) -> list[int]:
    """A series that is neither daily nor monthly is judged by its count at its usual step."""
    step = float(np.median(np.diff(record.series.index.to_numpy()) / time.DAY))
    if step <= 1.01 or 28 <= step <= 31:
        calendar = description_of(record).calendar
        rules = replace(rules, unit=record.unit)
        return list(sampling.annual_extremes(record.series, rules, calendar).series.index)
    years, counts = np.unique(_seasons(record, rules)[1], return_counts=True)
    days = 365 * len(rules.months) / 12
    return list(years[counts >= (1 - rules.max_missing) * (days // step)])


def _by_year(record: Record, rules: Rules, notes: list[str]) -> dict[Any, Array]:
    refuse_empty(record)
    if record.kind != "series" or not time.is_dated(record.series.index):
        raise DataError(
            "homogeneity takes several samples, or a dated series with several values a year; "
            "for one annual series use pettitt or mann_kendall"
        )
    screened = sampling.screen(record.series, record.unit)
    warn_of(screened.doubts)
    record = annotated(record, series=screened.series)
    series, years = _seasons(record, rules)
    if len(rules.months) < 12:
        notes.append(f"Only the months {listed(rules.months, 12)} of each year are compared.")
    complete = _complete_years(record, rules)
    groups = series.groupby(years)
    if partial := [year for year in groups.groups if year not in complete]:
        notes.append(
            f"{counted(len(partial), 'incomplete year')} left out: {listed(partial, 500)}."
        )
    if partial and len(complete) < 2:
        raise DataError(
            f"fewer than 2 years are complete; accept more gaps with {named('max_missing')}"
        )
    return {year: part.to_numpy() for year, part in groups if year not in partial}


def _named(data: Any, notes: list[str]) -> dict[Any, Array]:
    data = time.with_time_index(data) if forms.is_frame(data) else data
    if forms.is_grid(data) and data.ndim == 2 and (dim := time.time_dimension(data)):
        data = data.transpose(dim, ...).to_pandas()
    try:
        pairs = list(
            data.items()
            if isinstance(data, Mapping) or hasattr(data, "columns")
            else enumerate(data, 1)
        )
    except TypeError:
        raise DataError(f"homogeneity takes several samples, not {data!r:.60}") from None
    samples = {
        name: vector(as_record(sample) or sample, f"sample {name}") for name, sample in pairs
    }
    warn_of_code(np.concatenate([[], *samples.values()]))
    if missing := sum(int(np.isnan(sample).sum()) for sample in samples.values()):
        notes.append(f"{counted(missing, 'missing value')} left out.")
        warn(Doubt(Code.MISSING_VALUES, notes[-1]))
    return {name: sample[~np.isnan(sample)] for name, sample in samples.items()}


def _describe(x: Array, counts: Integers, measured: bool) -> dict[str, float]:
    """A class table has no values that were `measured`, and so no moments."""
    m2, m3, m4 = (np.mean((x - x.mean()) ** r) for r in (2, 3, 4))
    skewness, kurtosis = laws.shape_coefficients(m2**0.5 * (x.min() < x.max()), m3, m4)
    moments = {
        "mean": x.mean(),
        "sd": m2**0.5,
        "m3": m3,
        "m4": m4,
        "skewness": skewness,
        "kurtosis": kurtosis,
    }
    return {"n": len(x), **(moments if measured else {}), "entropy": laws.entropy(counts / len(x))}


def _gaps_on_side(tests: Tests, alternative: str) -> HomogeneityTest:
    """Return Der Megreditchian's test under another alternative."""
    one_sided = copy.copy(tests)
    one_sided.side = _SIDES[alternative]
    return one_sided.der_megreditchian()


def _missed_rise(tests: Tests, of_fall: HomogeneityTest) -> list[Doubt]:
    """Return a doubt if the paper's G+ finds no fall, and its test would find a rise."""
    of_rise = as_in_1986(_gaps_on_side(tests, "increase"))
    if of_fall.pvalue < LEVEL or of_rise.pvalue >= LEVEL:
        return []
    text = (
        "as in 1986, Der Megreditchian's test looks only for a fall, and finds none. It would find "
        f"a rise, with a scaled statistic of {figure(of_rise.scaled, 3)}"
    )
    return [Doubt(Code.OUTSIDE_ASSUMPTIONS, text)]


def _unmeasured_dependence(
    result: Homogeneity, samples: list[Array], seasonal: bool
) -> list[Doubt]:
    """Return a doubt if a test rejects on an estimated effective size that cannot be trusted."""
    is_dependent = 2 * result.effective_size < result.samples["n"].mean()
    rejects = (result.to_frame()["pvalue"] < LEVEL).any()
    if not (is_dependent and rejects and outlasts_samples(samples, seasonal)):
        return []
    text = (
        "the samples are too short for their persistence to be measured, so each may be worth "
        f"far fewer than {figure(result.effective_size, 2)} independent values, and the tests then "
        "reject samples that do not differ. To tell a lasting change from a slow swing, test one "
        "value of each sample, such as its mean, for a trend or a break"
    )
    return [Doubt(Code.OUTSIDE_ASSUMPTIONS, text)]


def _misleading_pvalues(todays: Mapping[str, HomogeneityTest]) -> list[Doubt]:
    """Return a doubt if a p-value of 1986 and today's, of one statistic, lie either side of 5%."""
    reversed_verdicts = [
        f"{name}, {figure(test.pvalue_nominal, 2)} against {figure(test.pvalue, 2)}"
        for name, test in todays.items()
        if test.pvalue_nominal is not None
        and (test.pvalue_nominal < LEVEL) != (test.pvalue < LEVEL)
    ]
    if not reversed_verdicts:
        return []
    text = (
        "the paper's distributions take large samples with no ties and no thin class, and these "
        f"data, in their classes, are not so. At the {LEVEL:.0%} level the p-value of 1986 gives "
        f"another verdict than a sound one for {'; '.join(reversed_verdicts)}. For a new study, "
        f"leave out {named('convention')}"
    )
    return [Doubt(Code.OUTSIDE_ASSUMPTIONS, text)]


@np.errstate(all="ignore")
def homogeneity(
    samples: StationsLike | None = None,
    alternative: str = "two-sided",
    *,
    effective_size: float | str | None = None,
    classes: Any = 20,
    from_classes: bool = False,
    regroup: str = "thin",
    year_start: int = 1,
    n_sim: int = 999,
    rng: Seed = 0,
    max_missing: float = 0.1,
    class_table: bool = False,
    sizes: Numbers | None = None,
    data: StationsLike | None = None,
    convention: str | int | None = None,
    months: Iterable[int] | None = None,
) -> Homogeneity:
    """Tests whether successive samples share one distribution.

    Parameters
    ----------
    samples, data : list or dict of samples, or a dated Record or Series
        A record is split into its years, from the month `year_start`. A year that lacks more than
        the fraction `max_missing` of its values is left out.
    alternative : {"two-sided", "decrease", "increase"}
        "decrease" is the paper's G+: a later sample runs lower. Gikhman-Kiefer and chi-square are
        always two-sided.
    effective_size : float or "auto"
        The number of independent values in a sample. By default "auto" for a daily record, and
        the full size otherwise.
    classes : int or array_like
        A number of classes of equal width, or their edges.
    from_classes : bool
        Take every statistic from the class table, as the original program did.
    regroup : {"thin", "extremes"}
        Before `chi_square`, merge every class that is expected to hold under 5 of a sample's
        values; or, as the original did, only the outer classes until each holds 5 values in all.
    n_sim, rng
        The number of permutations, where the paper has no distribution, and their seed.
    class_table : bool
        `samples` is a table of counts, with a row for each sample and a column for each class.
    sizes : int or array_like
        The size of each sample, where the class table has relative or cumulative frequencies.
    convention : {"1986"}
        Answer as the original did: from the classes, with only the extreme ones merged, and with
        the paper's limit distributions whatever the sizes and the ties. Der Megreditchian's
        test is then that of G+, unless the alternative is "increase".
    months : list of int
        Compare only this season of each year of a record.

    Examples
    --------
    >>> result = homogeneity([[5, 6, 7, 8], [1, 2, 3, 4]], "decrease")
    >>> round(1 / result.der_megreditchian.pvalue)
    70
    """
    samples = first_argument(samples, "samples", data)
    side = _SIDES[choice(alternative, "alternative", _SIDES)]
    notes = list[str]()
    regroup = choice(regroup, "regroup", ("thin", "extremes"))
    if convention is not None:
        convention = choice(str(convention), "convention", ("1986",))
        from_classes = True
        regroup = "extremes"
        notes.append(
            "As in 1986, the statistics come from the classes, and χ² merges only the extreme ones."
        )
    record = None if class_table else as_record(samples)
    if months is not None and record is None:
        raise DataError(f"{named('months')} is for the years of one dated series")
    if class_table:
        if isinstance(effective_size, str):
            raise DataError(
                f"a class table has no order, so {named('effective_size')} needs a number"
            )
        names, table = counts_of(samples, sizes, notes)
        numbers = np.arange(1.0, table.shape[1] + 1)
        by_name = {name: np.repeat(numbers, row) for name, row in zip(names, table, strict=True)}
        classes = np.append(0, numbers)
    elif sizes is not None:
        raise DataError(f"{named('sizes')} goes with {option('class_table', True)}")
    elif record is None:
        by_name = _named(samples, notes)
    else:
        rules = Rules.of("high", year_start, max_missing=max_missing, months=months)
        by_name = _by_year(record, rules, notes)
    if not 2 <= len(by_name) <= _MOST_SAMPLES:
        raise DataError(
            f"homogeneity needs 2 to {_MOST_SAMPLES} samples or years, not {len(by_name)}"
        )
    if short := [name for name, sample in by_name.items() if len(sample) < 2]:
        raise DataError(f"each sample needs at least 2 values, unlike sample {listed(short)}")
    names = list(by_name)
    parts = list(by_name.values())
    pooled = Pooled(parts, classes, from_classes)
    is_estimated = isinstance(effective_size, str) or (
        effective_size is None and record is not None
    )
    if is_estimated:
        choice(effective_size or "auto", "effective_size", ("auto",))
        share = independent_share(parts, seasonal=record is not None)
    else:
        size = pooled.sizes.mean()
        share = 1.0 if effective_size is None else positive(effective_size, "effective_size") / size
        if share > pooled.sizes.max() / size:
            raise DataError(
                f"{named('effective_size')} cannot exceed the size of a sample, {size:g}"
            )
    tests = Tests(pooled, side, min(share, 1.0), whole(n_sim, "n_sim", 19, 10**7), rng)
    counts = pooled.counts()
    gaps = tests.successive(tests.observed)
    merged = pooled.merged_ends() if regroup == "thin" else pooled.ends_without_thin_extremes()
    outcomes = [
        _gaps_on_side(tests, "decrease") if convention and not side else tests.der_megreditchian(),
        *tests.fisz_chang_and_kiefer(),
        tests.chi_square(merged),
        tests.chi_square(pooled.class_ends),
    ]
    todays = dict(zip(_TESTS, outcomes, strict=True))
    by_test = todays
    if convention:
        by_test = {name: as_in_1986(test) for name, test in todays.items()}
    result = Homogeneity(
        **by_test,
        samples=frame(
            [_describe(*pair, not class_table) for pair in zip(parts, counts, strict=True)],
            index=names,
        ),
        classes=frame(counts, index=names, columns=pooled.edges[1:]),
        pairs=frame(
            {
                "first": names[:-1],
                "second": names[1:],
                "gap": gaps[:, 0],
                "scaled": (gaps * tests.pair_scale)[:, 0] * tests.share**0.5,
                "gap_to_all_before": tests.against_pool(tests.observed)[0][:, 0],
            }
        ),
        effective_size=float(tests.share * pooled.sizes.mean()),
        notes=tuple(notes),
        regroup=regroup,
        _tests=tests,
        convention=convention,
    )
    if convention:
        warn_of(_misleading_pvalues(todays))
    if convention and not side:
        warn_of(_missed_rise(tests, result.der_megreditchian))
    if is_estimated:
        warn_of(_unmeasured_dependence(result, parts, seasonal=record is not None))
    return result
