"""The contract of every analysis: a row changes the input, and says what the answer must do.

A row takes a `Subject`, which is one analysis with one kind of sample. It is given nothing else, so
a new analysis meets every row by being registered.
"""

import html
import inspect
import io
import json
import re
import shlex
from dataclasses import replace
from functools import cache, wraps

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.signal import lfilter

import pyhydro as ph
from pyhydro.framework.options.option import Chosen, options_of
from pyhydro.web.controls import form

from support import expecting

KINDS = ("series", "maxima", "minima", "peaks")
THRESHOLD = 100
#: The keys under which a result's rows hold values of the data's own quantity.
LEVEL = re.compile(r"(design_|level_)?(estimate|level|lower|upper)(_[\d.]+)?")
ROWS = []
_CLEAN = {}
NAMES = "abcdefgh"
SITES = pd.DataFrame(
    {"x": [0, 10, 25, 30, 45, 50, 65, 80], "y": [5, 40, 20, 60, 0, 35, 55, 15]},
    pd.Index(list(NAMES), name="station"),
)


#: The doubts that the plain samples raise, by analysis and kind.
PLAIN_DOUBTS = {
    # Some of the distributions that are compared do not suit these peaks.
    ("compare", "peaks"): ("peaks_contradict_maxima",),
    ("bulletin17c", "maxima"): ("daily_means",),
    # In some years a season has no storm, and its maximum is the base flow.
    ("seasonal", "series"): ("rejected_law",),
    # The five rivers have their storms on the same days.
    ("regional", "maxima"): ("rejected_law",),
    ("regional", "minima"): ("discordant_stations",),
    ("regional", "peaks"): ("dependent_stations",),
    ("network", "maxima"): ("few_stations",),
}
#: Absurd values spoil a fit, or a region, in these ways.
SPOILT = (
    "design_level_exceeded",
    "discordant_stations",
    "estimate_outside_interval",
    "every_law_rejected",
    "excluded_values",
    "failed_limit",
    "failed_refits",
    "heterogeneous_region",
    "no_regular_maximum",
    "prior_conflict",
    "rejected_law",
    "runs_dry",
)
CHANGES = ("break", "trend")


def row(*kinds, where=lambda analysis, kind: True, doubts=()):
    """`doubts` are those that the row's own changes may raise. Any other fails it."""

    def add(check):
        @wraps(check)
        def function(subject):
            with expecting(*doubts, *PLAIN_DOUBTS.get((subject.analysis.name, subject.kind), ())):
                check(subject)

        function.applies = lambda analysis, kind: kind in (kinds or KINDS) and where(analysis, kind)
        ROWS.append(function)
        return function

    return add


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
    return {"n_sim": 50} if analysis.name in ("compare", "regional") else {}


def arguments_for(analysis, sample):
    """Those that the command would pass."""
    given = analysis.adapt(Chosen(quick(analysis)).arguments(analysis.options), sample)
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
        self.gauge, self.unit = (rain, "mm") if analysis.name == "idf" else (river, "m3/s")

    def samples(self, change=lambda daily: daily, threshold=THRESHOLD):
        if self.kind == "peaks":
            return [taken("peaks", change(river(seed)), threshold) for seed in self.stations]
        return [taken(self.kind, change(self.gauge(s)), unit=self.unit) for s in self.stations]

    def with_first(self, sample):
        return [sample, *self.samples()[1:]]

    def result(self, samples, like=None, **more):
        """With the defaults that the command would choose for samples `like` these."""
        arguments = arguments_for(self.analysis, (like or samples)[0]) | more
        several = self.analysis.intake.several
        data = dict(zip(NAMES, samples, strict=False)) if several else samples[0]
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


def close(found, expected, rel=1e-4):
    assert found == pytest.approx(expected, rel=rel)


def _estimates(analysis, kind):
    """The numbers that `verify` is given do not change with its sample. Its own tests do that."""
    return analysis.estimates


@row(where=_estimates, doubts=("impossible_rain",))
def another_unit_is_followed(subject):
    found = subject.levels(subject.samples(lambda daily: 35.3 * daily, 35.3 * THRESHOLD))
    close(found, {place: 35.3 * v for place, v in levels_in(subject.clean_data()).items()})


@row(
    where=lambda analysis, _: (
        analysis.name not in ("regional", "bulletin17c", "verify", "idf", "network")
    )
)
def another_datum_is_followed(subject):
    """An index flood, a logarithm and a depth of rain need a true zero."""
    found = subject.levels(subject.samples(lambda daily: daily + 500, THRESHOLD + 500))
    plain = levels_in(subject.clean_data())
    located = [place for place in plain if place[1] not in ("lognormal", "logpearson3")]
    close({place: found[place] - 500 for place in located}, {p: plain[p] for p in located})


@row(
    "minima",
    where=_estimates,
    doubts=("dependent_stations", "impossible_level", "rejected_law", "runs_dry"),
)
def minima_are_mirrored_maxima(subject):
    """The design level is left out, since low flows have their own prior."""
    floods = [taken("maxima", river(seed)) for seed in subject.stations]
    # Reflected about their own mean, the values keep their index flood.
    turned = [ph.Record(2 * flood.series.mean() - flood.series, extreme="low") for flood in floods]
    high, low = (estimates(subject.levels(samples)) for samples in (floods, turned))
    mirrors = {"gev": "gev_min", "gumbel": "gumbel_min", "normal": "normal"}
    compared = 0
    for (table, place, key), level in high.items():
        if "design" not in key and (isinstance(place, int) or place in mirrors):
            centre = floods[place if subject.analysis.intake.several else 0].series.mean()
            close(2 * centre - low[table, mirrors.get(place, place), key], level)
            compared += 1
    assert compared


def _file(series):
    return ph.read(io.BytesIO(series.to_csv().encode()))


def _centuries_earlier(series):
    if series.index.dtype.kind == "M":
        # A whole number of leap cycles keeps every date.
        return series.set_axis(series.index - pd.DateOffset(years=400))
    return series.set_axis(series.index - 100)


FORMS = {
    "Series": lambda series: series,
    "DataFrame": lambda series: series.reset_index(),
    "DataArray": lambda series: series.to_xarray(),
    "file": _file,
    "reversed": lambda series: series[::-1],
    "earlier": _centuries_earlier,
}


def bare(series):
    """Without any attribute."""
    return pd.Series(series.to_numpy(), series.index, name="flow")


def stated(sample, data):
    """Only maxima and a whole series need no word beside their values."""
    if sample.extreme == "high" and sample.events_per_year is None:
        return data
    given = {name: getattr(sample, name) for name in ("extreme", "events_per_year", "threshold")}
    return ph.Record(data, **given)


@row()
def every_form_gives_the_same(subject):
    samples = subject.samples()
    expected = subject.levels([ph.Record(stated(s, bare(s.series))) for s in samples])
    for name, turned in FORMS.items():
        given = [stated(sample, turned(bare(sample.series))) for sample in samples]
        assert subject.levels(given, samples) == pytest.approx(expected, rel=1e-4), name


def troubled(daily):
    """A record with a trend, and a flood and a drought in years that have gaps."""
    daily = daily * np.linspace(1, 1.9, len(daily))
    daily["1990-03-02"], daily["1995-07-02"] = 900, 1
    daily["1990-03-03":"1990-06-30"] = daily["1995-07-03":"1995-10-30"] = np.nan
    return daily.round(3)


def _part(page, pattern):
    return [html.unescape(text) for text in re.findall(pattern, page.text, re.DOTALL)]


def _doubts(data):
    return [(doubt["code"], doubt["option"], doubt["value"]) for doubt in data["doubts"]]


def _files(subject, change):
    files = {}
    for name, seed in zip(NAMES, subject.stations, strict=False):
        files[f"{name}.csv"] = (
            change(subject.gauge(seed)).rename(f"value ({subject.unit})").to_csv().encode()
        )
    if subject.placed:
        files["sites.csv"] = SITES.to_csv().encode()
    for name, data in files.items():
        (subject.folder / name).write_bytes(data)
    return files


def _commanded(subject, files, *more):
    flags, _ = flags_for(subject.analysis, subject.kind)
    code, out, said = subject.cli(subject.analysis.name, *files, *flags, *more, "--format", "json")
    assert code == 0, said
    return json.loads(out)


def _has_flag(analysis, name):
    return name in (option.name for option in options_of(*analysis.groups))


@row(
    where=lambda analysis, kind: kind != "peaks" or _has_flag(analysis, "per_year"),
    doubts=(
        *CHANGES,
        "changing_rate",
        "excluded_values",
        "hidden_extreme",
        "peaks_contradict_maxima",
        "rejected_law",
    ),
)
def every_face_agrees(subject):
    from pyhydro.web.app import create_app

    files = _files(subject, troubled)
    commanded = _commanded(subject, files)
    samples = subject.samples(troubled)
    if subject.analysis.name == "bulletin17c":
        samples = [ph.Record(troubled(river(1)), "m3/s").annual_maxima(10)]
    answers = {"Python": subject.data(samples)}
    client = create_app().test_client()
    uploads = [(io.BytesIO(data), name) for name, data in files.items()]
    _, choices = flags_for(subject.analysis, subject.kind)
    sent = {"upload": uploads, "analysis": subject.analysis.name, **choices}
    page = client.post("/open", data=sent, follow_redirects=True)
    assert not _part(page, r'class="problem" role="alert">(.*?)</p>')
    answers["page"] = client.get(_part(page, r'href="(/download.json[^"]*)"')[0]).json
    shown = _part(page, r'class="warnings">(.*?)</div>')
    assert "".join(shown).count("<li>") == len(commanded["warnings"])
    command = shlex.split(_part(page, r'id="command"[^>]*>(.*?)</pre>')[0])[1:]
    answers["printed command"] = json.loads(subject.cli(*command, "--format", "json")[1])
    script = _part(page, r'id="python"[^>]*>(.*?)</pre>')[0]
    exec(script.replace("print(result.summary(", "data = (result.to_dict("), names := {})
    answers["printed Python"] = names["data"]
    for face, data in answers.items():
        assert levels_in(data) == pytest.approx(levels_in(commanded), rel=1e-12), face
        assert _doubts(data) == _doubts(commanded), face


def stepped(daily):
    return daily.where(daily.index.year > 1992, daily / 1.8).round(3)


def _drying(daily):
    return daily.where((daily.index.year % 5 > 0) | (daily.index.month != 8), 0)


def _cut_by_new_year(daily):
    daily = daily.copy()
    daily["1999-12-29":"2000-01-02"] = [300, 500, 520, 510, 310]
    return daily


@row(
    "maxima",
    "minima",
    where=lambda analysis, _: _has_flag(analysis, "year_start"),
    doubts=(
        *CHANGES,
        *SPOILT,
        "beyond_record",
        "dependent_stations",
        "event_in_two_years",
        "impossible_level",
        "many_zeros",
    ),
)
def a_remedy_runs_and_its_doubt_goes(subject):
    applied = 0
    for change in (stepped, _cut_by_new_year if subject.kind == "maxima" else _drying):
        files = _files(subject, change)
        for doubt in _commanded(subject, files)["doubts"]:
            if doubt["value"] is not None:
                value = [] if doubt["value"] is True else [doubt["value"]]
                flag = "--" + doubt["option"].replace("_", "-")
                after = _commanded(subject, files, flag, *value)["doubts"]
                assert doubt["code"] not in [each["code"] for each in after], doubt
                applied += 1
    assert applied or subject.kind == "minima"


@row("peaks", where=_estimates, doubts=("every_law_rejected", "rejected_law"))
def peaks_agree_with_their_annual_maxima(subject):
    """Exponential peaks at 3 a year have Gumbel maxima, with the same 100-year level."""
    true = THRESHOLD + 40 * np.log(3 * 100)
    rivers = [river(seed, 400) for seed in subject.stations]
    for kind in {"peaks", "maxima"} & set(subject.analysis.kinds):
        data = subject.data([taken(kind, daily) for daily in rivers])
        hundred = [
            level
            for (table, place, key), level in estimates(levels_in(data)).items()
            if key.endswith("level_100")
            or (isinstance(place, int) and data[table][place].get("return_period") == 100)
            or data.get("return_period") == 100
        ]
        assert np.median(hundred) == pytest.approx(true, rel=0.07), kind


def _no_rating_error_or_history(sample):
    exact = ph.RatingErrors.by_years({(1981, 1990): ph.priors.normal(1, 1e-7)})
    fits = ph.fit(sample, rating_errors=exact), ph.fit(sample.with_history(1981, 999), "gev", "ml")
    return [fit.return_level(100).estimate for fit in fits]


def _no_covariate(sample):
    return [ph.nonstationary(sample, location=[], scale=[]).return_level(100).estimate]


def _one_law(sample):
    return ph.compare(sample, [_usual_law(sample)], n_sim=19).to_frame()["level_100"].tolist()


def _no_censoring(sample):
    return [ph.bulletin17c(sample, low_outlier_threshold=0).return_level(100).estimate]


def _usual_law(sample):
    return "gpd3" if sample.threshold else "gev" if sample.extreme == "high" else "gev_min"


def _by_likelihood(sample):
    fixed = sample.threshold and {"location": sample.threshold}
    return ph.fit(sample, _usual_law(sample), "ml", fixed=fixed).return_level(100).estimate


def _by_moments_of_logarithms(sample):
    logs = np.log(sample.series)
    return np.exp(stats.pearson3.ppf(0.99, logs.skew(), logs.mean(), logs.std()))


#: By analysis and kind: its levels with the extension off, and the plain fit's.
TURNED_OFF = {
    ("fit", "maxima"): (_no_rating_error_or_history, _by_likelihood),
    ("bulletin17c", "maxima"): (_no_censoring, _by_moments_of_logarithms),
    **{("nonstationary", kind): (_no_covariate, _by_likelihood) for kind in KINDS},
    **{("compare", kind): (_one_law, _by_likelihood) for kind in KINDS},
}


@row(where=lambda analysis, kind: (analysis.name, kind) in TURNED_OFF)
def an_extension_turned_off_is_the_plain_fit(subject):
    (sample,) = subject.samples()
    if subject.kind == "maxima":
        # A year with no storm would put the skew of the logarithms on the Bulletin's floor.
        sample = replace(sample, series=sample.series.clip(lower=THRESHOLD))
    extended, plain = TURNED_OFF[subject.analysis.name, subject.kind]
    for level in extended(sample):
        close(level, plain(sample), 1e-3)


def _changed(sample, value):
    series = sample.series.copy()
    series.iloc[7] = value
    return replace(sample, series=series)


def _raises(subject, samples, code, refusal=None, **more):
    """The doubt, or a refusal that names the same cause. A clean sample has neither."""
    try:
        found = code in [
            doubt.code for doubt in subject.result(samples, **more).document().warnings
        ]
    except ph.DataError as error:
        found = refusal and re.search(refusal, str(error))
    assert found
    assert code not in [doubt["code"] for doubt in subject.clean_data()["doubts"]]


@row(
    "maxima",
    "minima",
    "peaks",
    doubts=("wild_value", "impossible_level", "no_threshold", "peaks_contradict_maxima", *SPOILT),
)
def a_wild_value_is_doubted(subject):
    first = subject.samples()[0]
    wild = _changed(first, 1000 * first.series.max())
    _raises(subject, subject.with_first(wild), "wild_value")


@row("maxima", "minima", doubts=(*CHANGES, "hidden_extreme", "heterogeneous_region"))
def a_lost_extreme_is_doubted(subject):
    lost = taken(subject.kind, troubled(river(1)))
    _raises(subject, subject.with_first(lost), "hidden_extreme")


@row("maxima", "minima", doubts=("missing_code", "not_flows", *SPOILT))
def a_code_for_a_missing_value_is_doubted(subject):
    coded = _changed(subject.samples()[0], -999)
    _raises(subject, subject.with_first(coded), "missing_code", "looks like a code")


@row(
    "minima",
    where=lambda analysis, _: _has_flag(analysis, "law") or _has_flag(analysis, "laws"),
    doubts=("wrong_tail",),
)
def the_wrong_tail_is_doubted(subject):
    unmarked = [ph.Record(bare(sample.series)) for sample in subject.samples()]
    law = {"laws": ["gev_min"]} if takes(subject.analysis, "laws") else {"law": "gev_min"}
    _raises(subject, unmarked, "wrong_tail", "extreme=.low.", **law)
