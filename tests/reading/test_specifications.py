"""What the formats' own documents say, on invented values."""

import io

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pyhydro as ph

from support import codes

DAYS = pd.date_range("1981", "1984-12-31")
RAIN = np.random.default_rng(1).gamma(0.5, 8, len(DAYS)).round(1)
WILD = np.where(np.arange(len(DAYS)) == 99, 900, RAIN)


def read(text, **options):
    return ph.read(io.BytesIO(text.encode()), **options)


def rows(head, row, values=RAIN, days=DAYS):
    return "\n".join([head, *map(row, days, values)]) + "\n"


def flags(value, source):
    return f",{'X' if value == 900 else ''},{source}"


@pytest.mark.slow
@pytest.mark.doubts("rejected_values")
@pytest.mark.parametrize("source", ["W,2400", "7,0700", "7", "7,"])
@pytest.mark.parametrize(
    ("head", "row"),
    [
        ('"STATION","DATE","PRCP","PRCP_ATTRIBUTES"', '"USW00099999","{day:%F}","{x}","{flags}"'),
        (
            "date,datatype,station,attributes,value",
            '{day:%FT%T},PRCP,GHCND:USW00099999,"{flags}",{x}',
        ),
    ],
)
def test_noaas_downloads_leave_out_what_failed_a_check(head, row, source):
    record = read(rows(head, lambda day, x: row.format(day=day, x=x, flags=flags(x, source)), WILD))
    assert list(record.series.dropna()) == list(np.delete(RAIN, 99))
    assert codes(record) == ["rejected_values"]


@pytest.mark.doubts("unknown_unit")
def test_ghcns_tenths_are_converted_or_warned_of():
    padded = read(
        rows('"STATION","DATE","PRCP"', lambda d, x: f'"USC00999999","{d:%F}","{x * 10:5.0f}"')
    )
    assert list(padded.series) == list(RAIN)
    assert padded.unit == "mm"
    resaved = rows("STATION,DATE,PRCP", lambda d, x: f"USC00999999,{d:%F},{x * 10:.0f}")
    assert codes(read(resaved)) == ["unknown_unit"]
    stated = read(resaved, scale=0.1, unit="mm")
    assert list(stated.series) == list(RAIN)
    assert not stated.warnings


@pytest.mark.slow
@pytest.mark.doubts("hidden_extreme")
@pytest.mark.parametrize(("days", "doubts"), [(2, ["hidden_extreme"]), (30, [])])
def test_rain_gathered_over_days_may_hide_the_wettest(days, doubts):
    row = "USC00999999,{:%Y%m%d},{},{:.0f},,,7,".format
    long = rows(row(DAYS[1], "MDPR", 4000), lambda d, x: row(d, "PRCP", 10 * x), RAIN, DAYS[2:])
    wide = rows(
        '"STATION","DATE","PRCP","MDPR","DAPR"\n'
        + f'"USC00999999","{DAYS[1]:%F}","","400.0","{days}"',
        lambda d, x: f'"USC00999999","{d:%F}","{x}","",""',
        RAIN,
        DAYS[2:],
    )
    for record in (read(long + row(DAYS[1], "DAPR", days)), read(wide)):
        assert codes(record) == doubts
        assert record.series.max() == RAIN[:-2].max()
        assert "the largest is 400" in " ".join(record.notes)


def netcdf(values, times=None, time=None, more=None, **attrs):
    times = np.arange(len(values)) if times is None else times
    coordinate = ("time", times * 1.0, {"units": "days since 1981-01-01"} | (time or {}))
    whole = xr.Dataset({"v": ("time", values, attrs), **(more or {})}, {"time": coordinate})
    return ph.read(io.BytesIO(whole.to_netcdf(engine="h5netcdf")))


@pytest.mark.slow
@pytest.mark.doubts("rejected_values")
@pytest.mark.parametrize(
    ("kind", "odd", "attrs", "doubts"),
    [
        ("f8", 9999, {"valid_range": [0.0, 2000.0]}, ["rejected_values"]),
        ("i2", -5, {"valid_min": np.int16(0)}, ["rejected_values"]),
        ("i2", 3000, {"valid_max": np.int16(2000)}, ["rejected_values"]),
        ("i2", 3000, {"valid_range": [0.0, 200.0]}, ["rejected_values"]),
        ("i2", -32767, {}, []),
        ("u2", 65535, {}, []),
    ],
)
def test_netcdf_values_that_are_invalid_or_unfilled_are_missing(kind, odd, attrs, doubts):
    packed = np.round(10 * RAIN).astype(kind)
    packed[99] = odd
    record = netcdf(packed, scale_factor=0.1, **attrs)
    assert list(record.series.dropna()) == pytest.approx(np.delete(RAIN, 99))
    assert codes(record) == doubts


@pytest.mark.slow
def test_netcdf_bounds_date_a_value():
    edges = np.r_[0, np.cumsum(np.tile([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], 20))]
    bounds = {"b": (("time", "nv"), np.c_[edges[:-1], edges[1:]])}
    record = netcdf(
        np.tile(np.arange(1.0, 13), 20), edges[1:], {"calendar": "noleap", "bounds": "b"}, bounds
    )
    assert list(record.series) == list(record.series.index.month)


@pytest.mark.slow
def test_netcdf_that_is_not_read_is_refused_by_its_cause():
    with pytest.raises(ph.DataError, match="no fixed length"):
        netcdf(RAIN[:240], time={"units": "months since 1960-01-01"})
    with pytest.raises(ph.DataError, match="CDF-5"):
        read("CDF\x05" + "\0" * 50)


@pytest.mark.doubts("hidden_extreme")
@pytest.mark.parametrize(
    ("code", "hidden"), [("5", "a flood"), ("4", "a low"), ("6", "a low"), ("7", "a low")]
)
def test_anas_drowned_or_dry_staff_is_no_ordinary_gap(code, hidden):
    names = [f"Cota{day:02}{end}" for end in ("", "Status") for day in range(1, 32)]
    cells = ["99990001", "01/03/1997", *["310"] * 25, *[""] * 6, *"1" * 25, *code * 6]
    (doubt,) = read(";".join(["EstacaoCodigo", "Data", *names]) + "\n" + ";".join(cells)).warnings
    assert doubt.code == "hidden_extreme"
    assert "6 days, in 1997" in doubt
    assert hidden in doubt


def test_zrxp_has_a_series_for_each_exchange_number():
    text = "#REXCHANGEa|*|RINVAL-777|*|\n20010101000000 1\n20010102000000 2\n#REXCHANGEb|*|RINVAL5555|*|\n20010101000000 250\n20010102000000 5555\n"
    found = ph.read_many(io.StringIO(text))
    assert {name: list(r.series.dropna()) for name, r in found.items()} == {"a": [1, 2], "b": [250]}
    of_one_station = ph.read_many(io.StringIO(text.replace("#", "#SANR7|*|")))
    assert list(of_one_station) == ["a", "b"]


def test_each_block_of_zrxp_is_read_by_its_own_header():
    text = (
        "#SANR7|*|LAYOUT(timestamp,value,status,remark)|*|\n20010101000000 1 200\n"
        '20010102000000 2 200 "ice at the bridge"\n'
        "#SANR7|*|RINVAL9|*|LAYOUT(timestamp,status,value)|*|\n20010103000000 200 3\n20010104000000 200 9\n"
    )
    assert list(read(text).series.dropna()) == [1, 2, 3]


@pytest.mark.slow
@pytest.mark.doubts("cut_download")
@pytest.mark.parametrize(("count", "doubts"), [(100_000, ["cut_download"]), (99_999, [])])
def test_a_csv_that_stops_at_the_agencys_limit(count, doubts):
    times = (
        pd.date_range("1991", periods=count, freq="15min").to_numpy().astype("M8[s]").astype(str)
    )
    row = "x-flow-i-900-m3s-qualified,{},{}".format
    assert codes(read(rows("measure,dateTime,value", row, np.resize(RAIN, count), times))) == doubts


@pytest.mark.parametrize(
    ("head", "row", "peaks", "means"),
    [
        ("measure,date,value", "x-flow-{}-86400-m3s-qualified,{:%F},{}", "max", "m"),
        ("grandeur_hydro_elab,date_obs_elab,resultat_obs_elab", "{},{:%F},{}", "QIXnJ", "QmnJ"),
    ],
)
def test_daily_peaks_are_not_called_daily_means(head, row, peaks, means):
    for quantity in (peaks, means):
        notes = read(rows(head, lambda d, x, q=quantity: row.format(q, d, x))).annual_maxima().notes
        assert any("Daily mean flows are lower" in note for note in notes) == (quantity == means)


@pytest.mark.parametrize("head", ["STAID,SOUID,DATE,RR,Q_RR", "year,flow"])
def test_an_over_wide_file_is_refused(head):
    with pytest.raises(ph.DataError, match="20,000 cells"):
        read(head + ",RR" * 20_001 + "\n" + "1,1,19810101,5,0" + ",1" * 20_001 + "\n")
