"""Several historical periods, and floods that are known by their bounds."""

import html
import io
import json
import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import pyhydro as ph

from support import FLOODS, codes, doubts_with

GAUGED = ph.Record(pd.Series(FLOODS, range(1910, 1950)))
INF = np.inf


def bounds_of(sample):
    """Return how many observations have each pair of bounds, but for the gauged ones."""
    pairs = pd.Series(list(zip(sample.lower[40:], sample.upper[40:], strict=True)))
    return pairs.value_counts().to_dict()


#: From 1700, 180 years at a threshold of 150; and from 1880, 30 years at one of 90.
TWO_PERIODS = {(160, 160): 1, (-INF, 150): 179, (80, 110): 1, (90, INF): 1, (-INF, 90): 28}
LATER = {1887: (80, 110), 1902: (90, INF)}


@pytest.mark.parametrize(
    "history",
    [
        lambda r: r.with_history(1700, 150, {1750: 160}).with_history(1880, 90, LATER),
        lambda r: r.with_history(1700, 150, [160]).with_history(1880, 90, list(LATER.values())),
        lambda r: r.with_history(1880, 90, LATER).with_history(1700, 150, [160]),
        lambda r: r.with_history(1700, 150).with_history(1880, 90, LATER | {1750: 160}),
        lambda r: (
            pickle.loads(pickle.dumps(r.with_history(1700, 150, [160])))
            .with_history(1880, 90, {1887: (80, 110)})
            .with_history(1880, 90, [(90, INF)])
        ),
    ],
)
def test_every_period_counts_in_any_order(history):
    assert bounds_of(history(GAUGED)) == TWO_PERIODS


def test_the_fit_is_the_maximum_of_the_joint_likelihood():
    def loss(p):
        law = stats.gumbel_r(*p)
        bounded = sum(
            count * (law.logpdf(low) if low == high else np.log(law.cdf(high) - law.cdf(low)))
            for (low, high), count in TWO_PERIODS.items()
        )
        return -law.logpdf(FLOODS).sum() - bounded

    best = optimize.minimize(loss, [27, 17], method="Nelder-Mead", options={"xatol": 1e-7}).x
    sample = GAUGED.with_history(1700, 150, [160]).with_history(1880, 90, LATER)
    assert list(ph.fit(sample, "gumbel").params.values()) == pytest.approx(best, rel=1e-5)


def test_a_flood_of_the_record_is_judged_by_the_threshold_of_its_own_period():
    record = ph.Record(GAUGED.series, historical=pd.Series({1750: 100.0, 1887: 100.0}))
    sample = record.with_history(1700, 150).with_history(1880, 90)
    assert bounds_of(sample) == {(-INF, 150): 180, (100, 100): 1, (-INF, 90): 29}
    assert any("1750 (100)" in note for note in sample.notes)


@pytest.mark.parametrize(
    ("history", "cause"),
    [
        (lambda r: r.with_history(1880, 90).with_history(1880, 95), "two historical periods"),
        (lambda r: r.with_history(1880, 90, {1887: 95}).with_history(1700, 90, {1887: 99}), "two"),
        (lambda r: r.with_history(1880, 90, {1887: (110, 95)}), "lower bound, 110, above"),
        (lambda r: r.with_history(1880, 90, {1887: None}), r"\(threshold, inf\)"),
        (lambda r: r.with_history(1880, 90, [(-INF, INF)]), "no value"),
        (lambda r: r.with_history(1880, 90, [(90, 95, 99)]), "a lower and an upper bound"),
        (lambda r: r.with_history(1880, 90, {"old": 95}), "must be years"),
        (lambda r: r.with_history(1880, 90, {1920: (90, INF)}), "ungauged years"),
        (lambda r: r.with_history(1908, 150, [160] * 2).with_history(1909, 90), "1908 to 1908"),
        (lambda r: ph.Censored([1, 2], [1, 3]).with_history(1880, 90), "Record.with_history"),
    ],
)
def test_a_history_that_contradicts_itself_is_refused(history, cause):
    with pytest.raises(ph.DataError, match=cause):
        history(GAUGED)


@pytest.mark.parametrize("floods", [{1850: 120}, [60], {1887: (50, 70)}])
def test_a_flood_that_is_given_and_not_used_is_doubted(floods):
    with pytest.warns(ph.FitWarning, match="left out|not used") as raised:
        sample = GAUGED.with_history(1880, 90, floods)
    assert [each.message.args[0].code for each in raised] == ["unused_history"]
    assert bounds_of(sample) == {(-INF, 90): 30}


@pytest.mark.doubts("unlikely_threshold")
@pytest.mark.parametrize("floods", [1, 6])
def test_a_threshold_is_doubted_by_the_beta_binomial_chance_of_its_quiet_years(floods):
    """Thirty of the forty gauged floods are under the threshold."""
    threshold = np.sort(FLOODS)[29] + 0.01
    lengths = np.arange(20, 1000)
    shortest = lengths[stats.betabinom(lengths, 11, 31).cdf(floods) < 1e-6][0]

    def doubts(years):
        sample = GAUGED.with_history(1910 - years, threshold, [97] * floods)
        return doubts_with(ph.fit(sample, "gumbel"), "unlikely_threshold")

    assert not doubts(shortest - 1)
    assert "only 75% of the other years" in doubts(shortest)[0]


def test_a_flood_that_was_cut_may_be_typed_again_to_one_percent():
    later = ph.Record(100 * GAUGED.series.sort_values(ascending=False).set_axis(range(1910, 1950)))
    largest, second = later.series.iloc[:2]
    cut = later.between(1911, None)
    sample = cut.with_history(1900, (largest + second) / 2, [1.009 * largest, (-INF, 9000)])
    assert "at most 9000" in sample.notes[-1]
    with pytest.raises(ph.DataError, match="were cut from the record"):
        cut.with_history(1900, (largest + second) / 2, [1.011 * largest])


SINCE, THRESHOLD, KNOWN = "--historical-since", "--historical-threshold", "--historical-floods"
LATE, EARLY = [SINCE, 1880, THRESHOLD, 90], [SINCE, 1700, THRESHOLD, 150]


@pytest.mark.slow
@pytest.mark.parametrize(
    "flags",
    [
        [*LATE, *EARLY, KNOWN, "1750=160,1887=80-110,1902=90-inf"],
        [*EARLY, KNOWN, "160", *LATE, KNOWN, "80..110,>90"],
        [*LATE, KNOWN, "1887=80 to 110, 90-inf", *EARLY, KNOWN, "160"],
        [SINCE, "1700,1880", THRESHOLD, "150,90", KNOWN, "1750=160", KNOWN, "1887=80-110,1902=>90"],
    ],
)
def test_the_command_takes_the_same(flags, run, write):
    file = write(GAUGED.series.rename_axis("year").to_csv())
    data = json.loads(run("fit", file, "--law", "gumbel", *flags, "--format", "json").out)
    sample = GAUGED.with_history(1700, 150, [160]).with_history(1880, 90, LATER)
    assert data["params"] == pytest.approx(ph.fit(sample, "gumbel").params)
    assert "150 from 1700 to 1879, 90 since 1880" in data["answer"]


@pytest.mark.slow
def test_the_page_takes_the_same_and_prints_python_that_does(write, monkeypatch):
    from pyhydro.web.app import create_app

    client = create_app().test_client()
    file = Path(write(GAUGED.series.rename_axis("year").to_csv()))
    monkeypatch.chdir(file.parent)
    upload = io.BytesIO(file.read_bytes()), file.name
    address = client.post("/open", data={"upload": upload}).location
    query = {
        "files": re.search("files=([^&]+)", address)[1],
        "law": "gumbel",
        "historical_since": "1880\n1700",
        "historical_threshold": "90\n150",
        "historical_floods": "1750=160\n1887=80-110,1902=90-inf",
    }
    expected = ph.fit(
        GAUGED.with_history(1700, 150, [160]).with_history(1880, 90, LATER),
        "gumbel",
    ).params
    assert client.get("/download.json", query_string=query).json["params"] == pytest.approx(
        expected
    )
    page = client.get("/", query_string=query).text
    script = html.unescape(re.search(r'id="python"[^>]*>(.*?)</pre>', page, re.DOTALL)[1])
    exec(script.rpartition("\n")[0], names := {})
    assert names["result"].params == pytest.approx(expected)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([*LATE, SINCE, 1700], "go in pairs"),
        ([*LATE, *EARLY, KNOWN, "160,95"], "give each flood its year"),
        ([SINCE, "1700,1880", THRESHOLD, "130,000"], "mark thousands"),
        ([*LATE, KNOWN, "1887=95,1887=99"], "1887 twice"),
        ([*LATE, KNOWN, "large"], "takes the form"),
    ],
)
def test_the_command_refuses_what_it_cannot_pair(flags, cause, run, write):
    assert (
        cause in run("fit", write(GAUGED.series.rename_axis("year").to_csv()), *flags, code=2).err
    )


LARGE = ph.Record(1000 * GAUGED.series)


@pytest.mark.parametrize("floods", [[(1887, 95_000)], np.array([[1887, 95_000], [1902, 99_000]])])
def test_a_year_and_its_flow_are_no_pair_of_bounds(floods):
    with pytest.raises(ph.DataError, match=r"a year where a lower bound.*\{1887: flow\}"):
        LARGE.with_history(1880, 90_000, floods)


@pytest.mark.doubts("doubtful_history", "wild_value")
@pytest.mark.parametrize(
    ("history", "words"),
    [
        (lambda r: r.with_history(1880, 90, [1887, 95]), "look like years"),
        (lambda r: r.with_history(1880, 90, [(1887, 2000)]), "look like years"),
        (lambda r: ph.Record(20 * r.series).with_history(1800, 2000, [(1900, 2600)]), "look like"),
        (lambda r: r.with_history(1700, 90, [95]).with_history(1880, 90, {1887: 95}), r"1887 (95)"),
        (lambda r: r.with_history(1880, 80, [FLOODS.max()]), "counts as another"),
    ],
)
def test_a_flood_that_may_be_a_year_or_a_repeat_is_doubted(history, words):
    (doubt,) = doubts_with(ph.fit(history(GAUGED), "gumbel"), "doubtful_history")
    assert words in doubt


def test_floods_of_the_size_of_a_year_are_not_doubted_among_their_like():
    record = ph.Record(20 * GAUGED.series)
    assert codes(ph.fit(record.with_history(1800, 1700, [1887, (1750, 2100)]), "gumbel")) == []


def test_a_flood_that_is_given_twice_for_one_period_is_refused_or_counts_once(run, write):
    with pytest.raises(ph.DataError, match="given twice"):
        GAUGED.with_history(1880, 90, [95]).with_history(1880, 90, [95, 99])
    file = write(GAUGED.series.rename_axis("year").to_csv())
    assert "1 reached 90" in run("fit", file, *LATE, KNOWN, 95, KNOWN, 95).err


@pytest.mark.doubts("wild_value")
@pytest.mark.parametrize("bounds", [(9500, 11000), (9500, INF)])
def test_a_slip_in_a_bound_is_a_wild_value(bounds):
    fit = ph.fit(GAUGED.with_history(1880, 90, {1887: bounds}), "gumbel")
    study = ph.bulletin17c(GAUGED, thresholds=[(1880, 1909, 90)], intervals={1887: bounds})
    for result in (fit, study):
        assert "9500 is wild" in doubts_with(result, "wild_value")[0]
