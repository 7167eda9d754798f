"""One analysis with one kind of sample, and the invented rivers that the contract gives it."""

import inspect
import re
from functools import cache

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import pyhydro as ph
from pyhydro.framework.options.option import Chosen
from pyhydro.web.controls import form

KINDS = ("series", "maxima", "minima", "peaks")
THRESHOLD = 100
#: The keys under which a result's rows hold values of the data's own quantity.
LEVEL = re.compile(r"(design_|level_)?(estimate|level|lower|upper)(_[\d.]+)?")
_CLEAN = {}
NAMES = "abcdefgh"
SITES = pd.DataFrame(
    {"x": [0, 10, 25, 30, 45, 50, 65, 80], "y": [5, 40, 20, 60, 0, 35, 55, 15]},
    pd.Index(list(NAMES), name="station"),
)
#: The kind of sample that is a table of annual maxima; and by its axis, how each column is taken.
TABLE = "table"
COLUMNS = {
    "duration": {f"{days}d": {"window": days, "total": True} for days in (1, 2, 4)},
    "season": {"early": {"months": range(1, 7)}, "late": {"months": range(7, 13)}},
}


@cache
def river(seed, years=30):
    """Three storms a year, of exponential size, on a base flow that differs from year to year.

    The sizes are spread evenly over their distribution, so that a fit lies close to the truth.
    """
    days = pd.date_range(f"{2011 - years}-01-01", "2010-12-31", unit="s", name="date")
    count, rng = 3 * years, np.random.default_rng(seed)
    when = 10 * np.random.default_rng(0).choice(len(days) // 10, count, replace=False)
    shares = (rng.permutation(count) + rng.uniform(0.3, 0.7, count)) / count
    storms = np.zeros(len(days))
    storms[when] = THRESHOLD - 40 * np.log(shares)
    lowest = 10 + 8 * rng.weibull(3, years)[days.year - days.year[0]]
    base = lowest + 10 + 10 * np.cos(2 * np.pi * (days.day_of_year - 15) / 365.25)
    flow = np.maximum(base, lfilter([1], [1, -0.3], storms))
    return pd.Series(np.round(flow, 3), days, name="flow")


@cache
def rain(seed):
    """Showers on a third of the days, and the river's storms."""
    flow, rng = river(seed), np.random.default_rng(seed)
    showers = rng.exponential(6, len(flow)) * (rng.random(len(flow)) < 0.3)
    return (showers + (flow / 4).where(flow > THRESHOLD, 0)).round(3)


def taken(kind, daily, threshold=THRESHOLD, unit="m3/s"):
    record = ph.Record(daily, unit)
    if kind == "peaks":
        return record.peaks_over_threshold(threshold=threshold)
    return record if kind == "series" else getattr(record, f"annual_{kind}")()


def levels_in(data):
    """Every level and limit of a result's plain data, by its row and key."""
    found = {}
    for table, rows in data.items():
        if isinstance(rows, list) and table not in ("growth_curve", "years"):
            for place, cells in enumerate(rows):
                for key in cells if isinstance(cells, dict) else ():
                    if LEVEL.fullmatch(key) and cells[key] is not None:
                        found[table, cells.get("law", place), key] = cells[key]
    assert found
    return found


def estimates(levels):
    return {place: v for place, v in levels.items() if not re.search("lower|upper", place[2])}


def quick(analysis):
    """Fewer simulations, where they are only for a test or for limits; and numbers to verify."""
    if analysis.name == "verify":
        return {"levels": "10=190", "law": "normal"}
    return {"n_sim": 50} if analysis.name in ("compare", "regional", "thresholds") else {}


def arguments_for(analysis, sample):
    """Those that the command would pass."""
    chosen = Chosen(quick(analysis))
    given = analysis.adapt(chosen.arguments(analysis.options), sample, chosen)
    return {name: value for name, value in given.items() if takes(analysis, name)}


def flags_for(analysis, kind):
    """The flags, and the page's choices, that take this kind of sample from a daily file."""
    flags, choices = [], {}
    if kind == "minima":
        flags, choices = ["--extreme", "low"], {"sample": "low"}
    if kind == "peaks":
        flags, choices = ["--threshold", THRESHOLD], {"sample": "peaks", "threshold": THRESHOLD}
    keys = {box.option: key for key, box in form().boxes.items() if analysis.name in box.analyses}
    for name, value in quick(analysis).items():
        flags += [f"--{name.replace('_', '-')}", value]
        choices[keys[name]] = value
    return flags, choices


class Subject:
    def __init__(self, analysis, kind, cli=None, folder=None):
        self.analysis, self.kind, self.cli, self.folder = analysis, kind, cli, folder
        self.stations = range(1, 6) if analysis.intake.several else [1]
        self.placed = takes(analysis, "sites")
        if self.placed:
            self.stations = range(1, len(SITES) + 1)
        self.gauge, self.unit = (rain, "mm") if analysis.takes_rain else (river, "m3/s")
        self.names = list(COLUMNS[analysis.table_axis]) if kind == TABLE else NAMES

    def samples(self, change=lambda daily: daily, threshold=THRESHOLD):
        if self.kind == TABLE:
            record = ph.Record(change(self.gauge(1)), self.unit)
            return [
                record.annual_maxima(**how) for how in COLUMNS[self.analysis.table_axis].values()
            ]
        if self.kind == "peaks":
            return [taken("peaks", change(river(seed)), threshold) for seed in self.stations]
        return [taken(self.kind, change(self.gauge(s)), unit=self.unit) for s in self.stations]

    def with_first(self, sample):
        return [sample, *self.samples()[1:]]

    def result(self, samples, like=None, **more):
        """With the defaults that the command would choose for samples `like` these."""
        arguments = arguments_for(self.analysis, (like or samples)[0]) | more
        several = self.analysis.intake.several or self.kind == TABLE
        data = dict(zip(self.names, samples, strict=False)) if several else samples[0]
        if self.placed:
            arguments["sites"] = SITES
        return self.analysis.function(data, **arguments)

    def data(self, samples, like=None, **more):
        return self.result(samples, like, **more).to_dict()

    def clean_data(self):
        key = self.analysis.name, self.kind
        if key not in _CLEAN:
            _CLEAN[key] = self.data(self.samples())
        return _CLEAN[key]

    def levels(self, samples, like=None, **more):
        return levels_in(self.data(samples, like, **more))


def takes(analysis, argument):
    return argument in inspect.signature(analysis.function).parameters


def kinds_of(analysis):
    return (*analysis.kinds, TABLE) if analysis.table_axis else analysis.kinds
