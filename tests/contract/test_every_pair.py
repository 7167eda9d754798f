"""Every pair of options of sampling, and every option with every analysis, on a known river.

The river has two storms a month, each of one day, on a base flow of 20. August has no storm, but a
drought. So each sample can be taken by hand, and each level has a formula.
"""

import itertools
from functools import cache

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph
from pyhydro.analyses.idf.intake import RainFile
from pyhydro.framework.intakes import StationFiles
from pyhydro.framework.options.option import Chosen, options_of
from pyhydro.framework.options.sampling import Extreme
from pyhydro.framework.registry import analyses
from pyhydro.framework.run import document_of, quietly

from contract.subject import SITES

pytestmark = pytest.mark.slow
FIRST, SINCE, GAUGED, LAST = 1860, 1880, 1920, 2019
DAYS = pd.date_range(f"{FIRST}-01-01", f"{LAST}-12-31", unit="s", name="date")
SUMMER = (6, 7, 8, 9)
PERIOD = 20
#: What each option adds to the command. The others change the river, or depend on it.
FLAGS = {
    "water year": {"year_start": 10},
    "season": {"months": "6,7,8,9"},
    "window": {"window": 3},
    "total": {"total": True},
    "span": {"since": str(SINCE)},
    "minima": {"extreme": "low"},
    "peaks": {"per_year": 3},
    "history": {},
    "zeros": {"split_zeros": True},
    "unit": {},
    "gaps": {},
}
#: These make no sense together, and the refusal says so.
REFUSED = {
    frozenset({"peaks", "minima"}): "choose one of",
    frozenset({"peaks", "window"}): "choose one of",
    frozenset({"peaks", "total"}): "choose one of",
    frozenset({"history", "minima"}): "a history needs annual maxima",
    frozenset({"history", "peaks"}): "a history needs annual maxima",
}
#: No pair should raise any other doubt about this river.
BENIGN = {"excluded_values", "few_stations", "dependent_stations", "daily_means"}
#: Among the distributions compared, some are wrong for these peaks; and dry years join the seasons.
DUE = {
    ("compare", "peaks"): ["peaks_contradict_maxima"],
    ("seasonal", "zeros"): ["dependent_seasons"],
}


def evenly(rng, count):
    """Uniform values, spread so evenly that a fit lies close to the truth."""
    return (rng.permutation(count) + rng.uniform(0.4, 0.6, count)) / count


def is_dry(years):
    return years % 5 == 0


@cache
def river(seed):
    rng = np.random.default_rng(seed)
    flow = pd.Series(20.0, DAYS)
    storms = DAYS.day.isin([5, 20]) & (DAYS.month != 8)
    flow[storms] = 100 - 40 * np.log(evenly(rng, storms.sum()))
    drought = (DAYS.month == 8) & (DAYS.day > 5) & (DAYS.day < 25)
    lows = 5 + 5 * (-np.log(evenly(rng, LAST - FIRST + 1))) ** (1 / 3)
    flow[drought] = lows[DAYS.year[drought] - FIRST]
    return flow


class Study:
    def __init__(self, *options):
        self.options = set(options)
        self.window = 3 if "window" in options else 1
        self.low = "minima" in options
        self.years = DAYS.year + (DAYS.month >= 10) * ("water year" in options)

    def __contains__(self, option):
        return option in self.options

    def whole(self, seed):
        """The river before any year of it is lost."""
        flow = river(seed) * (0.01 if "unit" in self else 1)
        if "zeros" in self:
            dry = is_dry(self.years) & ((DAYS.month == 8) | (not self.low))
            # A day more on each side keeps every window of a dry year dry.
            flow = flow.mask(dry | np.roll(dry, 1) | np.roll(dry, -1), 0.0)
        if "span" in self:
            flow = flow.where(self.years >= SINCE, 0.6 * flow)
        return flow

    def record(self, seed=1):
        flow = self.whole(seed)
        if "gaps" in self:
            flow = flow.mask(DAYS.year.isin([1931, 1962, 1993]) & DAYS.month.isin([5, 6, 7]))
            flow = flow.mask((DAYS.day == 12) & (DAYS.month % 3 == 0) & (DAYS.year % 2 == 0))
        if "history" in self:
            flow = flow[self.years >= GAUGED]
        return ph.Record(flow, "mm/h" if "unit" in self else "m3/s")

    def by_hand(self, flow):
        """The annual extremes of the complete years."""
        flow = flow.reindex(DAYS)
        means = flow.rolling(self.window, center=True).mean() * self.total_over_mean()
        chosen = DAYS.month.isin(SUMMER) if "season" in self else np.ones(len(DAYS), bool)
        years = self.years[chosen]
        extremes = means[chosen].groupby(years).agg("min" if self.low else "max")
        days = flow[chosen].groupby(years).count()
        kept = (days >= 0.9 * days.max()) & (days.index >= (SINCE if "span" in self else FIRST))
        return extremes[kept]

    def total_over_mean(self):
        return self.window * (24 if "unit" in self else 1) if "total" in self else 1

    def true_level(self):
        storms = 6 if "season" in self else 22
        wet = 0.8 if "zeros" in self else 1
        if self.low:
            level = 5 + 5 * (-np.log1p(-(1 / self.period - (1 - wet)) / wet)) ** (1 / 3)
        elif "peaks" in self:
            level = 100 + 40 * np.log(storms * wet * self.period)
        else:
            peak = 100 - 40 * np.log(1 - (1 - 1 / self.period / wet) ** (1 / storms))
            level = (peak + 20 * (self.window - 1)) / self.window
        return level * self.total_over_mean() * (0.01 if "unit" in self else 1)

    @property
    def period(self):
        """A drought of more than five years is dry, if a fifth of them are."""
        return 3 if self.low and "zeros" in self else PERIOD

    def flags(self):
        flags = {"return_periods": str(self.period), "return_period": self.period}
        for option in self.options:
            flags |= FLAGS[option]
        if "history" in self:
            before = self.by_hand(self.whole(1)).loc[SINCE : GAUGED - 1]
            threshold = 0.95 * self.true_level()
            flags["historical_since"] = [str(SINCE)]
            flags["historical_threshold"] = [str(threshold)]
            flags["historical_floods"] = [str(flood) for flood in before[before >= threshold]]
        return flags

    def offered_by(self, name):
        """Whether the analysis has a flag for each of these options."""
        if "minima" in self and not {"minima", "series"} & set(analyses()[name].kinds):
            return False
        has = {option.name for option in options_of(*analyses()[name].groups)}
        needed = {flag for option in self.options for flag in FLAGS[option]}
        return needed <= has and ("history" not in self or "historical_since" in has)


def chosen_for(name, study):
    flags = study.flags() | {"test": "none", "n_sim": 50}
    flags["extreme"] = Extreme(flags.get("extreme", "high"))
    if name == "nonstationary":
        flags |= {"at": ["year=1960"]}
    if name == "idf":
        flags |= {"durations": "1d", "model": "gumbel"}
    if name == "seasonal":
        flags |= {"season": ["early=1-7", "late=8-12"]}
    if name == "verify":
        fitted = document_of(
            analyses()["fit"], study.record(), Chosen(flags | {"return_periods": "10,50,100"})
        )
        flags |= {
            "levels": ",".join(f"{row['return_period']}={row['estimate']}" for row in fitted.rows)
        }
    if name == "bulletin17c" and "span" in study:
        flags |= {"since": SINCE}
    return Chosen(flags)


def level_in(data):
    if "thresholds" in data and "return_levels" not in data:
        return np.median([row["level"] for row in data["thresholds"]])
    if "stations" in data:
        return np.mean([row[f"level_{PERIOD}"] for row in data["stations"]])
    if "laws" in data:
        return next(value for key, value in data["laws"][0].items() if key.startswith("level_"))
    return np.mean([row["estimate"] for row in data["return_levels"]])


def data_for(name, study):
    if name == "idf":
        flow = study.record().series
        storms = flow.where(flow.index.day.isin([5, 20]), 0 * flow)
        # A day of the river's mm/h is 24 times as deep.
        rain = ph.Record(storms / 24, "mm/h") if "unit" in study else ph.Record(storms, "mm")
        return RainFile(None, rain)
    if name == "network":
        records = {site: study.record(seed) for seed, site in enumerate(SITES.index, 1)}
        return StationFiles({"floods.csv": records}, [], set())
    if analyses()[name].intake.several:
        records = {f"s{seed}": study.record(seed) for seed in (1, 2, 3)}
        return StationFiles({"floods.csv": records}, [], set())
    return study.record()


def check(name, study):
    analysis = analyses()[name]
    data = data_for(name, study)
    from_files = {"sites": SITES} if name == "network" else {}
    if cause := next((why for pair, why in REFUSED.items() if pair <= study.options), None):
        with pytest.raises(ph.DataError, match=cause):
            document_of(analysis, data, chosen_for(name, study), from_files)
        return
    if name == "thresholds":
        study = Study(*study.options, "peaks")
    document = document_of(analysis, data, chosen_for(name, study), from_files)
    if name == "verify":
        assert document.data["agrees"]
        return
    assert level_in(document.data) == pytest.approx(study.true_level(), rel=0.06)
    due = {code for option in study.options for code in DUE.get((name, option), ())}
    assert {doubt.code for doubt in document.warnings} <= BENIGN | due


PAIRS = list(itertools.combinations(FLAGS, 2))


@pytest.mark.parametrize("pair", [*PAIRS, ("season", "peaks", "zeros")], ids=" and ".join)
def test_two_options_give_the_true_level(pair):
    check("fit", Study(*pair))


@pytest.mark.parametrize(
    "pair", [pair for pair in PAIRS if not {"peaks", "history"} & set(pair)], ids=" and ".join
)
def test_two_options_give_the_sample_taken_by_hand(pair):
    study = Study(*pair)
    record = study.record()
    expected = study.by_hand(record.series)
    with quietly():
        sample = analyses()["fit"].intake.take(record, chosen_for("fit", study))
    assert sample.series.to_dict() == pytest.approx(expected.to_dict())


@pytest.mark.doubts(
    "daily_means",
    "dependent_seasons",
    "dependent_stations",
    "few_stations",
    "peaks_contradict_maxima",
)
@pytest.mark.parametrize(
    ("name", "option"),
    [
        (name, option)
        for name in analyses()
        for option in FLAGS
        if name != "fit" and Study(option).offered_by(name)
    ],
)
def test_an_option_gives_the_true_level_in_every_analysis(name, option):
    check(name, Study(option))
