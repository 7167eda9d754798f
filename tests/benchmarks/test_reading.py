import tracemalloc

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

pytestmark = pytest.mark.filterwarnings("ignore")
TIMES = pd.date_range("1990-01-01", periods=1_000_000, freq="15min", name="time")
FLOW = pd.Series(np.random.default_rng(1).lognormal(3, 1, len(TIMES)).round(3), TIMES, name="flow")
EUROPEAN = {"sep": ";", "decimal": ",", "date_format": "%d/%m/%Y %H:%M"}


@pytest.mark.parametrize(
    ("label", "options", "target"), [("ISO dates", {}, 2), ("day first, commas", EUROPEAN, 4)]
)
def test_a_million_rows(against, record_ratio, tmp_path, label, options, target):
    FLOW.to_csv(path := tmp_path / "long.csv", **options)
    record = against(
        f"1,000,000 rows, {label} / pandas.read_csv",
        lambda: ph.read(path),
        lambda: pd.read_csv(path, parse_dates=["time"], **options),
        target,
        peer_rounds=2,
    )
    assert np.array_equal(record.series, FLOW)
    assert (record.series.index == TIMES).all()
    tracemalloc.start()
    ph.read(path)
    peak, size = tracemalloc.get_traced_memory()[1], path.stat().st_size
    tracemalloc.stop()
    record_ratio(
        f"peak memory / the file, {label}",
        f"{peak / 1e6:.0f} MB",
        f"{size / 1e6:.0f} MB",
        peak / size,
        6,
    )


def test_check_on_a_million_rows(against, tmp_path, cli):
    FLOW.to_csv(path := tmp_path / "long.csv")
    code, _, _ = against(
        "pyhydro check / reading, 1,000,000 rows",
        lambda: cli("check", path),
        lambda: ph.read(path),
        5,
        rounds=3,
    )
    assert code == 0


def stations(count):
    values = np.random.default_rng(1).lognormal(3, 1, (50, count)).round(2)
    return pd.DataFrame(values, pd.RangeIndex(1951, 2001, name="year")).add_prefix("s")


def write_wide(table, path):
    table.to_csv(path)
    return lambda: dict(pd.read_csv(path, index_col=0).items())


def write_long(table, path):
    table.melt(var_name="station", value_name="flow", ignore_index=False).to_csv(path)
    return lambda: dict(iter(pd.read_csv(path, index_col=0).groupby("station")["flow"]))


@pytest.mark.parametrize(("label", "write"), [("wide", write_wide), ("long", write_long)])
def test_many_stations(against, tmp_path, label, write):
    peer = write(stations(1000), path := tmp_path / "stations.csv")
    found = against(
        f"1,000 stations of 50 years, {label} / pandas, split into Series",
        lambda: ph.read_many(path),
        peer,
        5,
        rounds=3,
    )
    assert np.array_equal(found["s999"].series, peer()["s999"])
    write(stations(10_000), larger := tmp_path / "more.csv")
    against(
        f"10,000 stations / 1,000, {label}",
        lambda: ph.read_many(larger),
        lambda: ph.read_many(path),
        12,
        rounds=1,
        peer_rounds=1,
    )
