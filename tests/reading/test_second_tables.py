"""Tables of sites, durations and covariates, as people and spreadsheets save them."""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph
from pyhydro.records.coordinates import degrees_in
from pyhydro.records.site_table import matching_rows

from support import codes, network_of

_FLOODS, _KNOWN = network_of(26, ungauged=1, years=25)
FLOODS = pd.DataFrame(_FLOODS).rename_axis("year").round(2)
_NAMES = [*FLOODS, "bridge"]
SITES = pd.DataFrame(
    {
        "station": _NAMES,
        "latitude": (45 + _KNOWN.y / 111).round(4).tolist(),
        "longitude": (-90 + _KNOWN.x / 78).round(4).tolist(),
        "area": _KNOWN.area.round(1).tolist(),
    }
)
RIVERS = [f"Creek {name} near Town, MI" for name in _NAMES]
pytestmark = pytest.mark.doubts("outside_network")


def flood_at_bridge(sites, **options):
    network = ph.network(FLOODS, sites, log=["area"], rng=1, **options)
    return network.return_level(100, at="bridge").estimate


@cache
def right():
    return flood_at_bridge(SITES.set_index("station"))


def in_sexagesimal(degrees, sides):
    minutes, seconds = divmod(round(abs(degrees) * 3600, 2), 60)
    return f"{minutes // 60:.0f}°{minutes % 60:02.0f}'{seconds:05.2f}\"{sides[degrees < 0]}"


SAVED = {
    "the new site last": SITES,
    "the new site first": SITES[::-1],
    "a name before the number": SITES.assign(name=RIVERS)[["name", *SITES]],
    "a row's number first": SITES.assign(id=range(1, 28))[["id", *SITES]],
    "another heading for the key": SITES.rename(columns={"station": "Pegelnummer"}).iloc[:, ::-1],
    "units in the headings": SITES.rename(columns=lambda c: c + " (deg)" * c.endswith("tude")),
    "qualified headings": SITES.rename(columns={"latitude": "LAT_GAGE", "longitude": "LNG_GAGE"}),
    "an agency's prefix": SITES.assign(station=[*("USGS-" + SITES.station[:-1]), "bridge"]),
    "a date for each site": SITES.assign(opened=pd.date_range("1950", periods=27, freq="YS")),
    "a count headed No.": SITES.assign(**{"No.": range(1, 28)})[["No.", *SITES]],
    "a name after the number": SITES.assign(station=[*(SITES.station[:-1] + " Lea"), "bridge"]),
    "a row twice": pd.concat([SITES, SITES[3:4]]),
    "lost zeros": SITES.assign(station=SITES.station.str.lstrip("0")),
    "units in the cells": SITES.assign(area=SITES.area.astype(str) + " mi2"),
    "hemispheres": SITES.assign(
        latitude=SITES.latitude.astype(str) + "N", longitude=(-SITES.longitude).astype(str) + " W"
    ),
    "minutes and seconds": SITES.assign(
        latitude=[in_sexagesimal(each, "NS") for each in SITES.latitude],
        longitude=[in_sexagesimal(each, "EW") for each in SITES.longitude],
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("way", SAVED)
def test_a_table_of_sites_is_read_as_it_was_saved(way, write):
    assert flood_at_bridge(write(SAVED[way].to_csv(index=False))) == pytest.approx(right(), 1e-3)
    assert flood_at_bridge(SAVED[way].reset_index(drop=True)) == pytest.approx(right(), 1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["parquet", "json", "xlsx", "csv.gz", "semicolons"])
def test_the_sites_take_every_format(kind, tmp_path):
    path = tmp_path / f"sites.{kind}"
    if kind == "xlsx":
        with pd.ExcelWriter(path) as book:
            FLOODS.to_excel(book, sheet_name="floods")
            SITES.to_excel(book, sheet_name="sites", index=False)
    elif kind == "parquet":
        SITES.to_parquet(path)
    elif kind == "json":
        SITES.to_json(path, orient="records")
    else:
        SITES.to_csv(path, index=False, **({} if "." in kind else {"sep": ";", "decimal": ","}))
    assert flood_at_bridge(path) == pytest.approx(right())


def by_command(run, *words):
    out = run("network", *words, "--log", "area", "--at", "bridge", "--format", "json").out
    data = json.loads(out)
    return next(row for row in data["return_levels"] if row["return_period"] == 100)[
        "estimate"
    ], data


@pytest.mark.slow
def test_one_workbook_may_hold_the_floods_and_the_sites(run, tmp_path):
    with pd.ExcelWriter(path := tmp_path / "both.xlsx") as book:
        SITES.to_excel(book, sheet_name="sites", index=False)
        FLOODS.to_excel(book, sheet_name="floods")
    assert by_command(run, path)[0] == pytest.approx(right())


@pytest.mark.slow
def test_the_advice_about_unknown_headings_leads_to_the_network(run, write, tmp_path):
    floods = write(FLOODS.to_csv(), "floods.csv")
    sites = write(SITES.set_axis(["Nr", "phi", "lambda", "AE"], axis=1).to_csv(index=False))
    assert "'phi'" in (error := run("network", floods, sites, code=2).err)
    assert "--names" in error
    names = "station,latitude,longitude,area"
    assert by_command(run, floods, sites, "--names", names)[0] == pytest.approx(right())
    assert flood_at_bridge(ph.read_many(sites, names=names)) == pytest.approx(right())
    run("read", sites, "--names", names, "--output", clean := tmp_path / "clean.csv")
    assert pd.read_csv(clean, dtype={"station": str}).equals(SITES)


@pytest.mark.slow
@pytest.mark.doubts("outside_network", "station_left_out")
def test_a_mark_in_a_column_matters_only_if_it_is_used(run, write):
    floods = write(FLOODS.to_csv(), "floods.csv")
    slopes = ["#N/D", *(np.arange(26) ** 2 % 13)]
    sites = write(SITES.assign(slope=slopes).to_csv(index=False))
    assert by_command(run, floods, sites, "--descriptors", "area")[0] == pytest.approx(right())
    assert "--missing '#N/D'" in run("network", floods, sites, code=2).err
    data = by_command(run, floods, sites, "--missing", "#N/D")[1]
    assert any("00001 (its slope is missing)" in doubt for doubt in data["warnings"])


@pytest.mark.slow
def test_a_site_is_found_by_a_name_with_a_comma(run, write):
    files = write(FLOODS.to_csv(), "f.csv"), write(SITES.assign(name=RIVERS).to_csv(index=False))
    out = run(
        "network", *files, "--log", "area", "--at", f"{RIVERS[-1]},00002", "--format", "json"
    ).out
    assert {row["station"] for row in json.loads(out)["return_levels"]} == {"bridge", "00002"}


@pytest.mark.slow
@pytest.mark.doubts(
    "outside_network",
    "unread_station",
    "station_left_out",
    "few_stations",
    "missing_values",
    "discordant_stations",
    "heterogeneous_region",
)
def test_what_reading_said_of_the_floods_reaches_the_network(run, write):
    long = FLOODS.melt(var_name="site", value_name="flow", ignore_index=False).astype(object)
    long.iloc[0, 1] = "Ice"
    long.loc[long.site == "00002", "flow"] = ""
    long = long[(long.site != "00003") | (long.index < long.index.min() + 3)]
    files = write(long.to_csv(), "f.csv"), write(SITES.to_csv(index=False))
    data = by_command(run, *files, "--min-years", 10)[1]
    assert any(note.startswith("00001: 1 missing value") for note in data["notes"])
    assert any("00002 is left out" in doubt for doubt in data["warnings"])
    assert any("00003 (has 3 years" in doubt for doubt in data["warnings"])
    assert "unread_station" in codes(ph.regional(ph.read_many(files[0]), n_sim=100, rng=1))


@pytest.mark.slow
def test_the_kind_of_coordinates_can_be_stated():
    as_exported = SITES.rename(columns={"longitude": "X", "latitude": "Y"})
    in_km = SITES.assign(longitude=_KNOWN.x.tolist(), latitude=5000 + _KNOWN.y.to_numpy())
    in_metres = in_km.assign(longitude=1000 * in_km.longitude, latitude=1000 * in_km.latitude)
    found = {}
    for kind, sites in {"degrees": as_exported, "km": in_km, "m": in_metres}.items():
        with pytest.raises(ph.DataError, match="coordinates=") as refusal:
            flood_at_bridge(sites)
        assert refusal.value.choices[0] == kind
        found[kind] = flood_at_bridge(sites, coordinates=kind)
    assert found["degrees"] == pytest.approx(right())
    assert found["m"] == pytest.approx(found["km"], 1e-4)
    headed = in_metres.rename(columns={"longitude": "Easting (m)", "latitude": "Northing (m)"})
    assert flood_at_bridge(headed) == found["m"]
    in_feet = in_metres.assign(
        **{"x (ft)": in_metres.longitude / 0.3048, "y (ft)": in_metres.latitude / 0.3048}
    )
    assert flood_at_bridge(in_feet.drop(columns=["latitude", "longitude"])) == pytest.approx(
        found["m"], 1e-4
    )


@pytest.mark.parametrize("last", ["Max Creek", "Ungauged sites\nMin River"])
def test_a_named_site_at_the_end_and_a_row_of_units(last, run, write, tmp_path):
    heading, *rows = SITES[:-1].assign(year=range(1930, 1956)).to_csv(index=False).splitlines()
    path = write("\n".join([heading, ",deg,deg,mi2,", *rows, f"{last},45.5,-89.5,100,1999"]))
    run("read", path, "--output", clean := tmp_path / "clean.csv")
    sites = pd.read_csv(clean, dtype={"station": str})
    assert sites.iloc[-1].tolist() == [last.splitlines()[-1], 45.5, -89.5, 100, 1999]
    assert sites.columns[1] == "latitude (deg)"


@pytest.mark.slow
@pytest.mark.doubts(
    "outside_network",
    "guessed_coordinates",
    "network_conflict",
    "unread_column",
    "unlogged_descriptor",
)
def test_doubts_about_the_table_of_sites():
    small = SITES.drop(columns=["latitude", "longitude"]).assign(
        x=_KNOWN.x.to_numpy() / 5 - 9, y=_KNOWN.y.to_numpy() / 5, slope=["0.5", *["steep"] * 26]
    )
    assert {"guessed_coordinates", "unread_column"} <= set(codes(ph.network(FLOODS, small)))
    settled = ph.network(FLOODS, small, ["area"], coordinates="km")
    assert not {"guessed_coordinates", "unread_column"} & set(codes(settled))


def test_two_columns_of_one_heading_are_refused(write):
    with pytest.raises(ph.DataError, match=r"two columns of one name \('area'\).*names="):
        flood_at_bridge(write(pd.concat([SITES, SITES.area[::-1]], axis=1).to_csv(index=False)))


def test_two_columns_that_match_the_floods_differently_are_refused():
    sites = SITES.drop(columns="station").assign(a=_NAMES, b=_NAMES[::-1])
    with pytest.raises(ph.DataError, match="under both 'a' and 'b'"):
        flood_at_bridge(sites)


@pytest.mark.slow
def test_a_key_of_two_columns_matches_the_floods():
    parts = [divmod(i, 10) for i in range(27)]
    floods = FLOODS.set_axis([f"{a}-{b}" for a, b in parts[:-1]], axis=1)
    sites = SITES.drop(columns="station").join(pd.DataFrame(parts, columns=["region", "gauge"]))
    network = ph.network(floods, sites, log=["area"], rng=1)
    assert network.return_level(100, at="2-6").estimate == pytest.approx(right())


@pytest.mark.parametrize(
    ("written", "degrees"),
    [
        ("46.5N", 46.5),
        ("S 33°51'36\"", -33.86),
        ("87 15 W", -87.25),
        ("-0:30:00", -0.5),
        ("12,25°E", 12.25),
        ("4°30'O", None),
        ("N46S", None),
        ("46°75'", None),
    ],
)
def test_angles(written, degrees):
    assert degrees_in(written) == pytest.approx(degrees)


HOURS = [1, 3, 6, 24]
_STORMS = np.random.default_rng(3).gumbel(20, 6, (30, 1)).round(1)
DEPTHS = pd.DataFrame(
    (_STORMS * np.array(HOURS) ** 0.3).round(1),
    pd.Index(range(1991, 2021), name="year"),
    [f"{hours}h" for hours in HOURS],
)
_LONG = DEPTHS.set_axis(HOURS, axis=1).melt(var_name="duration (h)", ignore_index=False)
TABLES = {
    "a row of units": "year,60,3,6,24\n,min,h,h,h\n" + DEPTHS.to_csv(header=False),
    "a row for each year and duration": _LONG.to_csv(),
    "years across": DEPTHS.T.rename_axis("duration").to_csv(),
    "a column of totals": DEPTHS.assign(total=DEPTHS["24h"] * 12).to_csv(),
    "an empty duration": DEPTHS.assign(**{"48h": np.nan}).to_csv(),
    "json": DEPTHS.reset_index().to_json(orient="records"),
}


@pytest.mark.doubts("unread_column", "unread_station", "mixed_stations")
@pytest.mark.parametrize("way", TABLES)
def test_a_table_of_durations_is_read_as_it_was_saved(way, write, run, tmp_path):
    right_depth = ph.idf(DEPTHS, model="gumbel").depth("3h", 100).estimate
    run("read", path := write(TABLES[way]), "--output", clean := tmp_path / "clean.csv")
    for each in (path, clean):
        curves = ph.idf(each, model="gumbel")
        assert curves.depth("3h", 100).estimate == pytest.approx(right_depth)
        assert not any("skipped" in note for note in curves.notes)
        assert ("unread_column" in codes(curves)) == (way == "a column of totals")


def test_an_odd_heading_is_named_and_can_be_replaced(run, write):
    path = write(DEPTHS.rename(columns={"3h": "3 xyz"}).to_csv())
    error = run("idf", path, code=2).err
    assert ("'3 xyz'" in error, "--names" in error) == (True, True)
    flags = "--model", "gumbel", "--format", "csv"
    stated = run("idf", path, "--names", "year,1h,3h,6h,24h", *flags).out
    assert stated == run("idf", write(DEPTHS.to_csv(), "plain.csv"), *flags).out


@pytest.mark.slow
@pytest.mark.doubts("beyond_record", "crossing_curves", "few_values")
def test_rain_without_times_takes_a_start_and_a_step(run, write):
    times = pd.date_range("2001", "2012-12-31 18:00", freq="6h")
    generator = np.random.default_rng(1)
    rain = pd.Series(
        generator.exponential(6, len(times)) * (generator.random(len(times)) < 0.1), times
    ).round(1)
    bare = write(rain.to_csv(index=False, header=["Rain"]))
    assert "--start" in run("idf", bare, code=2).err
    flags = "--model", "gumbel", "--format", "csv"
    stated = run("idf", bare, "--start", "2001-01-01 00:00", "--step", "6h", *flags).out
    assert stated == run("idf", write(rain.to_csv(header=["Rain"]), "dated.csv"), *flags).out


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["csv", "xlsx", "marked"])
def test_covariates_are_found_in_any_case_and_format(kind, run, write, tmp_path):
    floods = write(FLOODS["00001"].rename("flow").to_csv(), "floods.csv")
    index = pd.DataFrame({"NAO": np.sin(FLOODS.index).round(2), "soi": 0.1}, FLOODS.index)
    plain = write(index.rename(columns=str.lower).to_csv(), "plain.csv")
    path = write(index.to_csv() + "2090,gone,gone\n" * (kind == "marked"))
    if kind == "xlsx":
        with pd.ExcelWriter(path := tmp_path / "indices.xlsx") as book:
            index[["soi"]].to_excel(book, sheet_name="Pacific")
            index[["NAO"]].to_excel(book, sheet_name="Atlantic")
    flags = "--location", "nao", "--missing", "gone", "--format", "csv", "--covariates"
    assert (
        run("nonstationary", floods, *flags, path).out
        == run("nonstationary", floods, *flags, plain).out
    )


def test_an_empty_table_of_sites_and_a_unit_from_an_empty_cell_are_refused():
    with pytest.raises(ph.DataError, match="sites has no rows"):
        ph.network(FLOODS, SITES[:0])
    with pytest.raises(ph.DataError, match="a unit is text"):
        ph.Record(FLOODS.iloc[:, 0], unit=np.nan)


def test_one_duration_beside_other_columns_is_refused_by_their_headings(write):
    table = DEPTHS.set_axis(["1h", "morning", "evening", "daily"], axis=1)
    with pytest.raises(ph.DataError, match="no duration is known in 'morning', 'evening', 'daily'"):
        ph.idf(write(table.to_csv()))


@pytest.mark.slow
def test_copied_rows_of_the_sites_are_counted():
    network = ph.network(FLOODS, pd.concat([SITES, SITES[:2]]), log=["area"])
    assert "2 rows of the sites skipped, as copies of others." in network.notes


@pytest.mark.parametrize(
    "form",
    [
        *("{} (m3/s)", "Station: {}", "Station ID {}", "USGS {} Alder Creek", "X{}", "{}.0"),
        "Station {} - Alder Creek",
    ],
)
def test_a_station_is_matched_however_its_number_is_written(form):
    names = [form.format(number) for number in ("09910173", "09910000")]
    assert matching_rows(names, ["9910000", "bridge", "9910173"]) == [2, 0]


def test_two_gauges_of_one_number_are_not_taken_for_each_other():
    assert matching_rows(["12 upstream"], ["12 downstream"]) == [None]
    assert matching_rows(["12 upstream", "12 downstream"], ["12"]) == [None, None]
    assert matching_rows(["12", "12 downstream"], ["12", "12 weir"]) == [0, None]


@pytest.mark.parametrize(
    ("unit", "factor", "millimetres"), [("in", 1 / 25.4, 25.4), ("mm/h", 1 / np.array(HOURS), 1)]
)
def test_the_unit_of_rain_may_stand_in_a_row(unit, factor, millimetres, write):
    rows = (DEPTHS * factor).to_csv(header=False)
    curves = ph.idf(write(f"year,1h,3h,6h,24h\n{f',{unit}' * 4}\n{rows}"), model="gumbel")
    right_depth = ph.idf(DEPTHS, model="gumbel").depth("3h", 100).estimate
    assert millimetres * curves.depth("3h", 100).estimate == pytest.approx(right_depth)


@pytest.mark.doubts("unknown_unit")
@pytest.mark.parametrize(
    ("title", "is_doubted"),
    [
        ("Annual maximum series (inches)", True),
        ("# Units: in", True),
        ("Annual maximum rainfall 1990-2019 inches", True),
        ("Annual maximum rainfall (cm)", True),
        ("# Maximum intensity (mm/h): 700", True),
        ("Mean annual rainfall: 34 inches", False),
        ("Rain in a standard 5-inch gauge at Eagle Creek (IN)", False),
    ],
)
def test_a_unit_in_a_title_is_doubted_and_changes_no_depth(title, is_doubted, write):
    path = write(f"{title}\n{DEPTHS.to_csv()}")
    curves = ph.idf(path, model="gumbel")
    right_depth = ph.idf(DEPTHS, model="gumbel").depth("3h", 100).estimate
    assert curves.depth("3h", 100).estimate == pytest.approx(right_depth)
    assert ("unknown_unit" in codes(curves)) == is_doubted
    assert "unknown_unit" not in codes(ph.idf(path, model="gumbel", unit="mm"))


@pytest.mark.doubts("unknown_unit", "beyond_record", "crossing_curves", "few_values")
def test_so_it_is_over_a_series(write):
    days = pd.date_range("2001", "2015-12-31", name="date")
    generator = np.random.default_rng(1)
    depths = generator.exponential(6, len(days)) * (generator.random(len(days)) < 0.3)
    record = ph.read(write("Rainfall (inches)\n" + pd.Series(depths, days, name="rain").to_csv()))
    assert (record.unit, record.warnings) == (None, [])
    assert "unknown_unit" in codes(ph.idf(record, model="gumbel"))


def test_ungauged_sites_may_follow_under_a_heading_of_their_own(write):
    gauged, ungauged = (part.to_csv(index=False) for part in (SITES[:-1], SITES[-1:]))
    path = write(f"Gauged sites\n{gauged}\nUngauged sites\n{ungauged}")
    assert ph.read_many(path).site_table.labels["station"] == _NAMES
