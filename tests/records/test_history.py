"""Where a history meets a span or a gap."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyhydro as ph

from support import DAYS, codes, doubts_of, river

LARGE = {1962: 420.0, 1966: 380.0, 1971: 510.0}
FLOODS = pd.Series(stats.genextreme(-0.1, 60, 22).rvs(60, random_state=1), range(1960, 2020))
FLOODS[list(LARGE)] = list(LARGE.values())
FLOW = pd.Series(river(), DAYS)
RECORD = ph.Record(FLOW, "m3/s")


def daily():
    days = pd.date_range("1960-01-01", "2019-12-31")
    flow = pd.Series(1.0, days)
    flow[(days.month == 3) & (days.day == 1)] = FLOODS.to_numpy()
    return flow


CUTS = {
    "maxima": lambda: ph.Record(FLOODS).between(1980),
    "twice": lambda: ph.Record(FLOODS).between(1975).between(1980),
    "daily": lambda: ph.Record(daily()).between(1980).annual_maxima(),
    "dated": lambda: ph.Record(daily()[daily() > 1]).between(1980),
}


def by_hand(lower, upper):
    """Forty gauged years, and the eighty before them."""
    quiet = 80 - len(lower)
    gauged = FLOODS.loc[1980:]
    sample = ph.Censored([*gauged, *lower, *[-np.inf] * quiet], [*gauged, *upper, *[300] * quiet])
    return ph.fit(sample, "gev", "ml").return_level(100).estimate


@pytest.mark.slow
@pytest.mark.parametrize("cut", CUTS.values(), ids=CUTS)
def test_floods_that_were_cut_do_not_come_back_as_small_ones(cut):
    for floods in (None, {1910: 450}, [450], [450, 420, 510]):
        with pytest.raises(ph.DataError, match=r"1966 \(380\).* cut from the record"):
            cut().with_history(1900, 300, floods)
    every = [450, *LARGE.values()]
    for floods in ({1910: 450} | LARGE, every):
        fit = ph.fit(cut().with_history(1900, 300, floods), "gev", "ml")
        assert fit.return_level(100).estimate == pytest.approx(by_hand(every, every))
    assert round(by_hand(every, every)) == 455
    assert len(cut().with_history(1972, 300, [])) == 48


@pytest.mark.doubts("daily_means")
@pytest.mark.parametrize("cut", CUTS.values(), ids=CUTS)
def test_nor_do_they_in_bulletin_17c(cut):
    with pytest.raises(ph.DataError, match=r"1962 \(420\).* cut from the record"):
        ph.bulletin17c(cut(), thresholds=[(1900, 1979, 300)])
    intervals = {year: (flood, flood) for year, flood in LARGE.items()}
    assert ph.bulletin17c(cut(), thresholds=[(1900, 1979, 300)], intervals=intervals).n == 120
    assert ph.bulletin17c(cut(), thresholds=[(1900, 1979, 600)]).n == 120


def test_the_command_refuses_too(cli, write):
    file = write(daily().rename_axis("date").rename("flow").to_csv())
    history = ["--historical-since", 1900, "--historical-threshold", 300, "--historical-floods"]
    code, _, said = cli("fit", file, "--since", 1980, "--year-start", 10, *history, "450")
    assert code == 2
    assert "1971 (510)" in said


@pytest.mark.doubts("hidden_extreme")
def test_an_incomplete_year_reached_its_largest_value_whatever_floods_are_given():
    flow = daily()["1971":].copy()
    flow["1971-03-02":"1979-12-31"] = np.nan
    maxima = ph.Record(flow).annual_maxima()
    fit = ph.fit(maxima.with_history(1900, 300, {1910: 450}), "gev", "ml")
    assert fit.return_level(100).estimate == pytest.approx(by_hand([450, 510], [450, np.inf]))
    with pytest.raises(ph.DataError, match=r"1971 \(510\)"):
        maxima.between(1980).with_history(1900, 300, {1910: 450})
    with pytest.raises(ph.DataError, match=r"1971 \(510\)"):
        ph.bulletin17c(maxima, thresholds=[(1900, 1979, 300)])


@pytest.mark.doubts("unused_history")
def test_floods_that_replace_the_records_own_are_doubted():
    record = ph.Record(FLOODS, historical=pd.Series({1910: 450.0}))
    assert "unused_history" in codes(ph.fit(record.with_history(1900, 300, {1930: 350})))
    assert "unused_history" not in codes(ph.fit(record.with_history(1900, 300, [350, 450])))


@pytest.mark.doubts("event_in_two_years", "unmeasured_floods")
def test_a_historic_peak_without_a_discharge_reached_the_threshold():
    floods = ph.Record(
        RECORD.annual_maxima().series, historical=pd.Series({1900: np.nan, 1913: 400})
    )
    sample, said = doubts_of(lambda: floods.with_history(1900, 300))
    assert "1900 have no discharge" in said
    assert (len(sample), (sample.upper == np.inf).sum(), (sample.upper == 300).sum()) == (
        120,
        1,
        68,
    )


@pytest.mark.doubts("unmeasured_floods")
def test_a_history_counts_the_floods_without_a_discharge():
    floods = pd.Series(np.arange(10.0, 30), range(1980, 2000)).drop(1999 - 1)
    record = ph.Record(floods, historical=pd.Series({1960: 50, 1965: np.nan, 1970: 60}))
    assert (
        "of 31 ungauged years from 1950 to 1999, 3 reached"
        in record.with_history(1950, 40).notes[0]
    )
