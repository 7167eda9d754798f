"""What an extension may not bring in, and what outranks its estimates."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

from support import codes, doubts_with


def pair(seed, correlation):
    """Return a long record, and a neighbour whose true 100-year flood is 292."""
    x, noise = np.random.default_rng(seed).normal(size=(2, 80))
    y = correlation * x + (1 - correlation**2) ** 0.5 * noise
    years = range(1940, 2020)
    return pd.Series(10 ** (3 + 0.2 * x), years), pd.Series(10 ** (2 + 0.2 * y), years)


@pytest.mark.doubts("doubtful_estimates", "no_perception_threshold")
def test_what_is_known_of_a_year_outranks_its_estimate():
    long, near = pair(4, 0.96)
    extended = ph.extend(near[-15:], long)
    estimates = extended.series[extended.estimated]
    assert estimates.index[estimates > 230].tolist() == [1955, 1988]
    kept = extended.series.drop([1955, 1960, 1988])
    by_hand = ph.Record(kept).with_history(1900, 230, {1960: 300})
    fit = ph.fit(extended.with_history(1900, 230, {1960: 300}), "gumbel")
    assert fit.params == pytest.approx(ph.fit(by_hand, "gumbel").params)
    assert "1955" in doubts_with(fit, "doubtful_estimates")[0]

    history = {"thresholds": [(1900, 2004, 230)], "intervals": {1960: (300, 300)}}
    study = ph.bulletin17c(extended, **history)
    assert study.params == pytest.approx(ph.bulletin17c(kept, **history).params)
    assert "doubtful_estimates" in codes(study)
    assert study.years["estimated"].sum() == len(estimates) - 3


def usgs_file(peaks, regulated_from):
    rows = (
        f"USGS\t01234567\t{year}-04-10\t\t{peak:.4f}\t{'6' if year >= regulated_from else ''}\n"
        for year, peak in peaks.items()
    )
    return (
        "agency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\n5s\t15s\t10d\t6s\t8s\t33s\n"
        + "".join(rows)
    )


@pytest.mark.doubts("coded_peaks", "regulated")
def test_regulated_peaks_stay_out_of_an_extension_unless_they_are_kept(run, write):
    long, near = pair(4, 0.96)
    dammed = near[-30:].where(near.index[-30:] < 2005, near[-30:] / 2)
    record = ph.read(io.StringIO(usgs_file(dammed, 2005)))
    natural = ph.extend(dammed.loc[:2004], long.loc[:2004])
    extended = ph.extend(record, long.loc[:2004])
    assert ph.bulletin17c(extended).params == pytest.approx(ph.bulletin17c(natural).params, 1e-4)

    text = usgs_file(near[-15:] / 2, 2005)
    with pytest.raises(ph.DataError, match="regulated=True keeps"):
        ph.extend(ph.read(io.StringIO(text)), long)
    kept = ph.extend(ph.read(io.StringIO(text)), long, regulated=True)
    with pytest.raises(ph.DataError, match="too few peaks remain"):
        ph.bulletin17c(kept)
    files = write(text, "dam.rdb"), "--extend-from", write(long.rename_axis("year").to_csv())
    assert "--regulated keeps" in run("bulletin17c", *files, code=2).err
    data = json.loads(run("bulletin17c", *files, "--regulated", "--format", "json").out)
    assert data["params"] == pytest.approx(ph.bulletin17c(kept, regulated=True).params)


@pytest.mark.doubts("doubtful_estimates")
def test_an_estimate_far_beyond_the_shared_years_is_doubted():
    long, near = pair(4738, 0.9)
    extended = ph.extend(near[-10:], long)
    assert extended.series.max() > 2 * near.max()
    (doubt,) = doubts_with(ph.bulletin17c(extended), "doubtful_estimates")
    assert f"is {extended.series.max() / near[-10:].max():.2g} times the largest" in doubt
    assert f"largest is {long.max() / long[-10:].max():.2g} times its own" in doubt
    lows = (ph.Record(1e4 / each, extreme="low") for each in (near[-10:], long))
    assert "smallest" in doubts_with(ph.extend(*lows), "doubtful_estimates")[0]


def test_a_span_is_cut_before_the_extension(run, write):
    long, near = pair(8, 0.88)
    long.loc[:1979] *= 2
    short_file = write(near[-15:].rename_axis("year").to_csv(), "short.csv")
    long_file = write(long.rename_axis("year").to_csv(), "long.csv")
    flags = "--extend-from", long_file, "--since", 1980, "--format", "json"
    data = json.loads(run("bulletin17c", short_file, *flags).out)
    right = ph.bulletin17c(ph.extend(near[-15:], long.loc[1980:]))
    assert data["params"] == pytest.approx(right.params)


@pytest.mark.doubts("doubtful_estimates")
def test_a_span_that_is_cut_after_the_extension_is_doubted():
    long, near = pair(8, 0.88)
    extended = ph.extend(near[-15:], long)
    for result in (ph.bulletin17c(extended, since=1980), ph.fit(extended.between(1980, None))):
        assert "1940 to 2019" in doubts_with(result, "doubtful_estimates")[0]
    assert codes(ph.fit(extended.between(2005, None))) == []
    assert codes(ph.bulletin17c(extended, since=1940, until=2019)) == []


@pytest.mark.parametrize(("which", "year"), [("short", 2005), ("long", 2005), ("long", 1942)])
def test_a_models_dry_year_has_no_logarithm(which, year):
    long, near = pair(10, 0.88)
    records = {"short": near[-20:].copy(), "long": long}
    records[which][year] = 1e-10
    with pytest.raises(ph.DataError, match=f"the {which} record .* next to zero, in {year}"):
        ph.extend(**records)


@pytest.mark.doubts("coded_peaks")
@pytest.mark.parametrize("flag", [["--since", 1980], ["--regulated"]])
def test_an_option_that_changes_only_the_long_record_is_not_called_idle(flag, run, write):
    long, near = pair(4, 0.96)
    short_file = write(near[-15:].rename_axis("year").to_csv(), "short.csv")
    long_file = write(usgs_file(long, 2018), "long.rdb")
    said = run("bulletin17c", short_file, "--extend-from", long_file, *flag).err
    assert "changes nothing" not in said


@pytest.mark.doubts("break", "trend", "wild_value", "doubtful_estimates")
def test_what_is_wrong_with_the_long_record_reaches_the_study():
    long, near = pair(4, 0.96)
    faults = {
        "break": long.where(long.index >= 1980, 2 * long),
        "wild_value": long.where(long.index != 1950, 99_999),
    }
    for code, faulty in faults.items():
        extended = ph.extend(near[-15:], faulty)
        for result in (ph.bulletin17c(extended), ph.fit(extended, rng=1)):
            assert doubts_with(result.document(), code)[0].startswith("the long record: ")
