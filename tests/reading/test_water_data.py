"""The USGS Water Data API and dataretrieval give what the old format gives for the same peaks."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

from support import STUDIES, codes

GEOJSON = json.loads((STUDIES / "river-api.json").read_text())
HISTORY = {"thresholds": [(1940, 1994, 12000)]}


def as_the_package_gives_it():
    table = pd.DataFrame([feature["properties"] for feature in GEOJSON["features"]])
    return table.assign(value=table["value"].astype(float), time=pd.to_datetime(table["time"]))


def saved(write):
    return lambda: ph.read(io.BytesIO(write(as_the_package_gives_it())))


FORMS = {
    "GeoJSON": lambda: ph.read(STUDIES / "river-api.json"),
    "CSV": lambda: ph.read(STUDIES / "river-waterdata.csv"),
    "CSV of bare words": saved(
        lambda t: t.assign(qualifier=t["qualifier"].str.join(",")).to_csv().encode()
    ),
    "parquet": saved(lambda table: table.to_parquet()),
    "JSON records": saved(
        lambda table: table.to_json(orient="records", date_format="iso").encode()
    ),
    "read_csv": lambda: pd.read_csv(STUDIES / "river-waterdata.csv"),
    "frame": as_the_package_gives_it,
    "frame and metadata": lambda: (as_the_package_gives_it(), object()),
}
OLDER = {
    "CSV": lambda: ph.read(STUDIES / "river-nwis.csv"),
    "read_csv": lambda: pd.read_csv(STUDIES / "river-nwis.csv"),
    "frame": lambda: pd.read_csv(STUDIES / "river-nwis.csv", index_col=0, parse_dates=True),
}


def figures(study):
    found = study.return_level(100)
    return found.estimate, found.lower, found.upper


@pytest.mark.slow
@pytest.mark.doubts(
    "censored_peaks", "coded_peaks", "dam_failure", "peaks_left_out", "regulated", "unused_history"
)
@pytest.mark.parametrize("form", FORMS)
def test_peaks_give_the_answers_and_warnings_of_the_old_format(form):
    data, old = FORMS[form](), ph.read(STUDIES / "river.rdb")
    study = ph.bulletin17c(data, **HISTORY)
    assert figures(study) == pytest.approx((10_865, 7_236, 17_918), abs=0.5)
    assert study.warnings == ph.bulletin17c(old, **HISTORY).warnings
    new_fit, old_fit = (ph.fit(each, "gumbel", uncertainty="none") for each in (data, old))
    assert (new_fit.params, new_fit.warnings) == (old_fit.params, old_fit.warnings)
    record = ph.Record(data)
    assert (record.unit, record.name) == ("ft3/s", "USGS 99000600")
    pd.testing.assert_series_equal(record.dates, old.dates)


@pytest.mark.doubts("censored_peaks", "coded_peaks", "dam_failure", "peaks_left_out", "regulated")
@pytest.mark.parametrize("form", OLDER)
def test_the_older_frame_keeps_its_codes_and_says_what_it_lost(form):
    study = ph.bulletin17c(OLDER[form]())
    assert figures(study) == pytest.approx((5_497, 3_986, 11_307), abs=0.5)
    assert (
        study.warnings
        == ph.bulletin17c(ph.read(STUDIES / "river.rdb"), ignore_historic=True).warnings
    )
    assert "month or day is unknown" in " ".join(study.notes)


@pytest.mark.doubts("coded_peaks")
def test_stages_are_those_of_the_old_format():
    new = ph.read(STUDIES / "river-api.json", column="00065")
    old = ph.read(STUDIES / "river.rdb", column="gage_ht")
    assert (new.series.to_dict(), new.historical.to_dict()) == (
        old.series.to_dict(),
        old.historical.to_dict(),
    )
    assert (new.unit, new.warnings) == ("ft", old.warnings)


@pytest.mark.doubts("censored_peaks", "coded_peaks", "cut_download", "dam_failure")
def test_what_may_be_lost_is_named():
    table = as_the_package_gives_it()
    assert codes(ph.Record(table.drop(columns="qualifier"))) == ["coded_peaks"]
    assert "NOVEL" in " ".join(ph.Record(table.assign(qualifier="['NOVEL']")).notes)
    paged = GEOJSON | {"links": [{"rel": "next", "href": "x"}]}
    assert "cut_download" in codes(ph.read(io.StringIO(json.dumps(paged))))


@pytest.mark.doubts(
    "beyond_record", "censored_peaks", "coded_peaks", "dam_failure", "doubtful_stations"
)
def test_stations_are_never_merged():
    table = as_the_package_gives_it()
    other = table.assign(monitoring_location_id="USGS-01000700", value=2 * table["value"])
    both = pd.concat([table, other])
    with pytest.raises(ph.DataError, match="several stations"):
        ph.bulletin17c(both)
    levels = ph.fit_many(both, "gumbel", return_periods=[100]).to_frame()["level_100"]
    assert levels["01000700"] == pytest.approx(2 * levels["99000600"])
    assert list(ph.read_many(io.StringIO(both.to_csv()))) == ["99000600", "01000700"]
    assert ph.read(io.StringIO(both.to_csv()), station="USGS-01000700").series.max() == 19_600


DAYS = pd.date_range("2001-01-01", "2003-12-31")
FLOWS = np.random.default_rng(1).lognormal(4, 1, len(DAYS)).round(1)


def daily_rows(parameter="00060", statistic="00003", factor=1):
    return pd.DataFrame(
        {
            "monitoring_location_id": "USGS-01000700",
            "parameter_code": parameter,
            "statistic_id": statistic,
            "time": DAYS,
            "value": factor * FLOWS,
            "qualifier": [["GREATERTHAN"], ["ICE"], *[None] * (len(DAYS) - 2)],
        }
    )


def daily_forms():
    table = pd.concat([daily_rows("00065"), daily_rows(statistic="00001", factor=2), daily_rows()])
    table = table.sample(frac=1, random_state=1)
    records = json.loads(table.to_json(orient="records", date_format="iso"))
    geojson = {"type": "FeatureCollection", "features": [{"properties": r} for r in records]}
    older = pd.DataFrame(
        {
            "00060_Mean": FLOWS,
            "00060_Mean_cd": ["A, >", *"A" * (len(DAYS) - 1)],
            "site_no": "01000700",
        },
        DAYS.tz_localize("UTC").rename("datetime"),
    )
    return [table, older, *(ph.read(io.StringIO(t)) for t in (table.to_csv(), json.dumps(geojson)))]


@pytest.mark.slow
@pytest.mark.doubts("flagged_values")
def test_daily_values_are_the_mean_flows():
    for data in daily_forms():
        record = ph.Record(data)
        assert list(record.series.index) == list(DAYS)
        assert list(record.series) == list(FLOWS)
        assert (record.unit, codes(record)) == ("ft3/s", ["flagged_values"])
        assert list(ph.annual_maxima(data).series) == list(
            pd.Series(FLOWS).groupby(DAYS.year).max()
        )
