"""The contract of every analysis: a row changes the input, and says what the answer must do.

A row takes a `Subject`, which is one analysis with one kind of sample. It applies by what the
analysis declares, so a new one gets its rows by being registered. `exemptions.py` has the others.
"""

import html
import inspect
import io
import json
import re
import shlex
from dataclasses import replace
from functools import wraps
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.framework.options.option import options_of

from contract.exemptions import EXEMPTIONS
from contract.subject import (
    KINDS,
    NAMES,
    SITES,
    TABLE,
    THRESHOLD,
    estimates,
    flags_for,
    kinds_of,
    levels_in,
    river,
    taken,
    takes,
)
from support import expecting

ROWS = []

#: The doubts that the plain samples raise, by analysis and kind.
PLAIN_DOUBTS = {
    # Some of the distributions that are compared do not suit these peaks.
    ("compare", "peaks"): ("peaks_contradict_maxima",),
    ("bulletin17c", "maxima"): ("daily_means",),
    # In some years a season has no storm, and its maximum is the base flow.
    ("seasonal", "series"): ("rejected_law",),
    ("seasonal", "table"): ("rejected_law",),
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
    "falling_depths",
    "high_variability",
    "heterogeneous_region",
    "impossible_rain",
    "no_regular_maximum",
    "prior_conflict",
    "rejected_law",
    "runs_dry",
    "unbounded_interval",
)
CHANGES = ("break", "trend")


def row(*kinds, where=lambda analysis, kind: True, doubts=(), is_long=False):
    """Add a row for these kinds of sample. One for maxima is for a table of them too.

    `where` may ask only what the analysis declares. `doubts` are those that the row's own changes
    may raise, and any other fails it. A row that `is_long` runs in `make test` only for an
    analysis's first kind of sample, and for the others with the long simulations.
    """
    kinds = (*kinds, TABLE) if "maxima" in kinds else kinds or (*KINDS, TABLE)

    def add(check):
        @wraps(check)
        def function(subject):
            with expecting(*doubts, *PLAIN_DOUBTS.get((subject.analysis.name, subject.kind), ())):
                check(subject)

        function.applies = lambda analysis, kind: kind in kinds and where(analysis, kind)
        function.is_long = is_long
        ROWS.append(function)
        return function

    return add


def cases_of(analysis):
    """Return each kind of sample and row that apply to an analysis, exempt or not."""
    return [
        (kind, row) for kind in kinds_of(analysis) for row in ROWS if row.applies(analysis, kind)
    ]


def marks_of(analysis, kind, row):
    return [pytest.mark.simulation] if row.is_long and kind != analysis.kinds[0] else []


def is_exempt(analysis, kind, row):
    return bool(EXEMPTIONS.get(row.__name__, {}).keys() & {analysis.name, (analysis.name, kind)})


def close(found, expected, rel=1e-4):
    assert found == pytest.approx(expected, rel=rel)


def _estimates(analysis, kind):
    """One that checks the numbers of others has none that change with its sample."""
    return analysis.estimates


@row(where=_estimates, doubts=("impossible_rain",))
def another_unit_is_followed(subject):
    found = subject.levels(subject.samples(lambda daily: 35.3 * daily, 35.3 * THRESHOLD))
    close(found, {place: 35.3 * v for place, v in levels_in(subject.clean_data()).items()})


@row(where=_estimates)
def another_datum_is_followed(subject):
    """The samples are stages, since the prior of a flow's design level depends on its zero."""

    def levels_above(datum):
        samples = subject.samples(lambda daily: daily - datum, THRESHOLD - datum)
        levels = subject.levels([replace(sample, unit="m") for sample in samples])
        logarithmic = ("lognormal", "logpearson3")
        return {place: v + datum for place, v in levels.items() if place[1] not in logarithmic}

    close(levels_above(-500), levels_above(0))


@row(
    "minima",
    where=_estimates,
    doubts=("dependent_stations", "impossible_level", "rejected_law", "runs_dry"),
)
def minima_are_mirrored_maxima(subject):
    """The design level is left out, since low flows have their own prior."""
    floods = [taken("maxima", river(seed)) for seed in subject.stations]
    # Reflected about their mean, which the stations share, the values keep their index flood.
    centre = floods[0].series.mean()
    floods = [ph.Record(flood.series * centre / flood.series.mean()) for flood in floods]
    turned = [ph.Record(2 * centre - flood.series, extreme="low") for flood in floods]
    high, low = (estimates(subject.levels(samples)) for samples in (floods, turned))
    mirrors = {"gev": "gev_min", "gumbel": "gumbel_min", "normal": "normal"}
    compared = 0
    for (table, place, key), level in high.items():
        if "design" not in key and (isinstance(place, int) or place in mirrors):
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
    if subject.kind == TABLE:
        columns = zip(subject.names, subject.samples(change), strict=True)
        table = pd.DataFrame({f"{name} ({subject.unit})": each.series for name, each in columns})
        files["maxima.csv"] = table.to_csv().encode()
    for name, seed in zip(NAMES, () if files else subject.stations, strict=False):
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
    if subject.kind == TABLE:
        # A file of maxima does not say which years were left out of it.
        samples = [ph.Record(bare(sample.series), subject.unit) for sample in samples]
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
    "series",
    "maxima",
    "minima",
    where=lambda analysis, kind: kind != TABLE and _has_flag(analysis, "year_start"),
    doubts=(
        *CHANGES,
        *SPOILT,
        "beyond_record",
        "dependent_stations",
        "event_in_two_years",
        "impossible_level",
        "many_zeros",
        "wild_value",
    ),
)
def a_remedy_runs_and_its_doubt_goes(subject):
    applied = 0
    for change in (stepped, _drying if subject.kind == "minima" else _cut_by_new_year):
        files = _files(subject, change)
        for doubt in _commanded(subject, files)["doubts"]:
            if doubt["value"] is not None:
                value = [] if doubt["value"] is True else [doubt["value"]]
                flag = "--" + doubt["option"].replace("_", "-")
                after = _commanded(subject, files, flag, *value)["doubts"]
                assert doubt["code"] not in [each["code"] for each in after], doubt
                applied += 1
    assert applied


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


def _usual_law(sample):
    return "gpd3" if sample.threshold else "gev" if sample.extreme == "high" else "gev_min"


def _plain_fit(sample, method):
    fixed = sample.threshold and {"location": sample.threshold}
    fit = ph.fit(sample, _usual_law(sample), method, "none", fixed=fixed, convention="exact")
    return fit.return_level(100).estimate


def _fit_without_errors_or_history(sample):
    exact = ph.RatingErrors.by_years({(1981, 1990): ph.priors.normal(1, 1e-7)})
    fits = ph.fit(sample, rating_errors=exact), ph.fit(sample.with_history(1981, 999), "gev", "ml")
    return [fit.return_level(100).estimate for fit in fits], _plain_fit(sample, "ml")


def _no_covariate(sample):
    constant = ph.nonstationary(sample, location=[], scale=[])
    return [constant.return_level(100).estimate], _plain_fit(sample, "ml")


def _one_law(sample):
    alone = ph.compare(sample, [_usual_law(sample)], n_sim=19)
    return alone.to_frame()["level_100"].tolist(), _plain_fit(sample, "ml")


def _no_censoring(sample):
    logs = np.log(sample.series)
    by_moments = np.exp(stats.pearson3.ppf(0.99, logs.skew(), logs.mean(), logs.std()))
    return [ph.bulletin17c(sample, low_outlier_threshold=0).return_level(100).estimate], by_moments


def _one_threshold(sample):
    tried = ph.thresholds(sample)
    peaks = sample.peaks_over_threshold(threshold=tried.suggested)
    return [tried.to_frame()["level"][tried.suggested]], _plain_fit(peaks, "lmom")


def _stations_alike(sample):
    doubled = replace(sample, series=2 * sample.series, threshold=None)
    law = "gev" if sample.threshold else _usual_law(sample)
    levels = ph.regional([sample, doubled], law, 20, rng=1).return_level(100).estimate
    alone = ph.fit(sample, law, "lmom", "none", convention="exact")
    return levels / [1, 2], alone.return_level(100).estimate


def _one_season_rules(sample):
    floods = sample.annual_maxima() if sample.kind == "series" else sample
    trickle = ph.Record(floods.series[::-1].set_axis(floods.series.index) / 1e6)
    both = ph.seasonal({"wet": floods, "dry": trickle}, method="ml", uncertainty="none")
    return [both.return_level(100).estimate], _plain_fit(floods, "ml")


def _one_duration(sample):
    depths = sample.annual_maxima(total=True) if sample.kind == "series" else sample
    curves = ph.idf(sample if sample.kind == "series" else {"1d": depths}, "1d", "gumbel")
    # Chow's frequency factor, with the standard deviation of divisor n - 1.
    factor = (stats.gumbel_r.ppf(0.99) - np.euler_gamma) * np.sqrt(6) / np.pi
    return [curves.depth("1d", 100).estimate], depths.series.mean() + factor * depths.series.std()


#: By analysis: its levels with its extension turned off, and the level of the plain fit.
TURNED_OFF = {
    "fit": _fit_without_errors_or_history,
    "bulletin17c": _no_censoring,
    "nonstationary": _no_covariate,
    "compare": _one_law,
    "thresholds": _one_threshold,
    "regional": _stations_alike,
    "seasonal": _one_season_rules,
    "idf": _one_duration,
}


@row(
    where=_estimates,
    doubts=("few_stations", "dependent_stations", "heterogeneous_region", "rejected_law"),
)
def an_extension_turned_off_is_the_plain_fit(subject):
    sample = subject.samples()[0]
    if subject.kind == "maxima":
        # A year with no storm would put the skew of the logarithms on the Bulletin's floor.
        sample = replace(sample, series=sample.series.clip(lower=THRESHOLD))
    levels, plain = TURNED_OFF[subject.analysis.name](sample)
    for level in levels:
        close(level, plain, 1e-3)


def _changed(sample, value):
    series = sample.series.copy()
    series.iloc[7] = value
    return replace(sample, series=series)


def _raises(subject, samples, code, refusal=None, **more):
    """The doubt, or a refusal that names the same cause. A clean sample has neither.

    The `code` is a pattern, where one cause may show in several ways.
    """
    try:
        doubts = subject.result(samples, **more).document().warnings
    except ph.DataError as error:
        if not (refusal and re.search(refusal, str(error))):
            raise
    else:
        assert [doubt for doubt in doubts if re.fullmatch(code, doubt.code)], doubts
    assert not any(re.fullmatch(code, doubt["code"]) for doubt in subject.clean_data()["doubts"])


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


@row("series", "maxima", "minima", doubts=(*CHANGES, "hidden_extreme", *SPOILT))
def a_lost_extreme_is_doubted(subject):
    lost = subject.samples(troubled)[0]
    _raises(subject, subject.with_first(lost), "hidden_extreme")


@row("maxima", "minima", doubts=("missing_code", "not_flows", *SPOILT))
def a_code_for_a_missing_value_is_doubted(subject):
    coded = _changed(subject.samples()[0], -999)
    _raises(
        subject, subject.with_first(coded), "missing_code", "looks like a code|mark a missing one"
    )


@row(
    "minima",
    where=lambda analysis, _: _has_flag(analysis, "law") or _has_flag(analysis, "laws"),
    doubts=("prior_conflict", "wrong_tail"),
)
def the_wrong_tail_is_doubted(subject):
    unmarked = [ph.Record(bare(sample.series)) for sample in subject.samples()]
    law = {"laws": ["gev_min"]} if takes(subject.analysis, "laws") else {"law": "gev_min"}
    _raises(subject, unmarked, "wrong_tail", "extreme=.low.", **law)


def _rising(sample):
    """Return the sample with a trend in its sizes, which leaves the dates of any peaks alone."""
    series = sample.series
    floor = sample.threshold or 0
    return replace(sample, series=floor + (series - floor) * np.geomspace(1, 12, len(series)))


def _stepping(sample):
    series = sample.series
    floor = sample.threshold or 0
    factors = np.where(np.arange(len(series)) < len(series) / 2, 1, 4)
    return replace(sample, series=floor + (series - floor) * factors)


_CHANGED = (
    *CHANGES,
    *SPOILT,
    "absent_days",
    "changing_rate",
    "no_threshold",
    "rough_covariance",
    "dependent_stations",
    "dependent_seasons",
    "peaks_contradict_maxima",
)


@row(doubts=(*_CHANGED, "impossible_level"))
def a_trend_in_every_sample_is_doubted(subject):
    """Over a higher threshold, a change in the size of peaks is one in their rate."""
    _raises(subject, [_rising(sample) for sample in subject.samples()], "trend|changing_rate")


@row(doubts=(*_CHANGED, "impossible_level"))
def a_break_in_every_sample_is_doubted(subject):
    _raises(subject, [_stepping(sample) for sample in subject.samples()], "break|changing_rate")


LEVEL_COLUMNS = ["return_period", "aep", "estimate", "lower", "upper", "design_level"]


@row(where=_estimates, doubts=("prior_conflict",))
def the_frame_of_levels_has_the_numbers_of_the_summary(subject):
    table = subject.result(subject.samples()).levels_frame()
    axes = list(table.columns[: -len(LEVEL_COLUMNS)])
    assert list(table.columns) == [*axes, *LEVEL_COLUMNS]
    assert not table.duplicated([*axes, "return_period"]).any()
    rate = 1 / table["return_period"]
    of_peaks = subject.kind == "peaks" or "threshold" in axes
    close(table["aep"].tolist(), (-np.expm1(-rate) if of_peaks else rate).tolist())
    assert not (table["lower"] > table["upper"]).any()
    summary = estimates(levels_in(subject.clean_data()))
    for column, is_design in (("estimate", False), ("design_level", True)):
        expected = [level for (*_, key), level in summary.items() if ("design" in key) == is_design]
        if expected:
            close(table[column].dropna().tolist(), expected, 1e-9)


@row()
def the_result_says_what_it_is_in_one_line(subject):
    samples = subject.samples()
    samples[0] = replace(samples[0], notes=["The weir was rebuilt."])
    result = subject.result([replace(sample, name="Mill\nBrook") for sample in samples])
    assert (result.unit, result.name[:4]) == (subject.unit, "Mill")
    assert any(note.endswith("The weir was rebuilt.") for note in result.notes)
    with mock.patch.object(type(result), "_describe", side_effect=AssertionError):
        assert re.fullmatch(r"<[^\n]{5,160}>", repr(result))
    assert "<table>" in result._repr_html_()


@row()
def the_interface_is_the_usual_one(subject):
    from matplotlib.figure import Figure

    assert takes(subject.analysis, "data")
    result = subject.result(subject.samples())
    for name in ("summary", "to_dict", "to_frame", "report", "levels_frame", "plot"):
        if subject.analysis.estimates or name not in ("levels_frame", "plot"):
            parameters = inspect.signature(getattr(result, name)).parameters
            assert not {"args", "options"} & parameters.keys(), name
            assert ("aep" in parameters) == ("return_periods" in parameters), name
    if subject.analysis.estimates:
        assert result.plot(kind="return_levels", ax=Figure().subplots()).lines
