"""The memory that reading takes in each format, and thirty years of one-minute rain."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

pytestmark = pytest.mark.filterwarnings("ignore")
ROWS = 500_000
#: It prints the count of values, the peak of its own allocations, and that of any worker.
MEASURE = """
import resource, sys, tracemalloc, warnings, pyhydro as ph, xarray
warnings.simplefilter("ignore")
ph.example("flatbrook")
tracemalloc.start()
count = len(ph.read(sys.argv[1]))
worker = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(count, tracemalloc.get_traced_memory()[1], worker * (1 if sys.platform == "darwin" else 1024))
"""


def points(series):
    return zip(series.index.strftime("%Y-%m-%dT%H:%M:%S"), series.tolist(), strict=True)


def write_records(series, path):
    path.write_text(json.dumps([{"time": time, "flow": flow} for time, flow in points(series)]))


def write_service_json(series, path):
    values = [
        {"value": str(flow), "qualifiers": ["A"], "dateTime": time} for time, flow in points(series)
    ]
    whole = {
        "sourceInfo": {"siteCode": [{"value": "99000800"}]},
        "variable": {"variableCode": [{"value": "00060"}]},
        "values": [{"value": values}],
    }
    path.write_text(
        json.dumps({"name": "timeSeriesResponseType", "value": {"timeSeries": [whole]}})
    )


def write_waterml_1(series, path):
    lines = (f'<value qualifiers="A" dateTime="{t}">{flow}</value>\n' for t, flow in points(series))
    inside = f"<timeSeries><values>{''.join(lines)}</values></timeSeries>"
    path.write_text(f"<timeSeriesResponse>{inside}</timeSeriesResponse>")


def write_waterml_2(series, path):
    lines = (
        f"<w:point><w:MeasurementTVP><w:time>{time}</w:time><w:value>{flow}</w:value>"
        "</w:MeasurementTVP></w:point>\n"
        for time, flow in points(series)
    )
    path.write_text(f"<w:MeasurementTimeseries>{''.join(lines)}</w:MeasurementTimeseries>")


#: By format: the name of its file, and what writes a Series there.
FORMATS = {
    "CSV": ("a.csv", pd.Series.to_csv),
    "CSV in gzip": ("a.csv.gz", lambda series, path: series.to_csv(path, compression=QUICK_GZIP)),
    "parquet": ("a.parquet", lambda series, path: series.to_frame().to_parquet(path)),
    "NetCDF": ("a.nc", lambda series, path: series.to_xarray().to_netcdf(path, engine="h5netcdf")),
    "workbook": ("a.xlsx", lambda series, path: series.to_excel(path, engine="xlsxwriter")),
    "JSON records": ("a.json", write_records),
    "the USGS's JSON": ("a.json", write_service_json),
    "WaterML 1": ("a.xml", write_waterml_1),
    "WaterML 2": ("a.xml", write_waterml_2),
}
QUICK_GZIP = {"method": "gzip", "compresslevel": 1}
IN_A_WORKER = {"parquet", "NetCDF", "workbook"}


@pytest.mark.parametrize("label", FORMATS)
def test_memory(record_ratio, tmp_path, label):
    times = pd.date_range("1990-01-01", periods=ROWS, freq="15min", name="time")
    flow = pd.Series(np.random.default_rng(1).lognormal(3, 1, ROWS).round(3), times, name="flow")
    name, write = FORMATS[label]
    write(flow, path := tmp_path / name)
    printed = subprocess.check_output([sys.executable, "-c", MEASURE, path])
    count, peak, worker = map(int, printed.split())
    assert count == ROWS
    size = path.stat().st_size
    peaks = {"peak memory": peak} | ({"its worker's": worker} if label in IN_A_WORKER else {})
    for whose, memory in peaks.items():
        in_megabytes = f"{memory / 1e6:.0f} MB", f"{size / 1e6:.1f} MB"
        record_ratio(f"{whose} / the file, {label}", *in_megabytes, memory / size, None)


@pytest.mark.parametrize("label", ["CSV", "CSV in gzip", "parquet", "NetCDF"])
def test_thirty_years_of_minutes_are_read(tmp_path, label):
    times = pd.date_range("1991-01-01", "2020-12-31 23:59", freq="min", name="time")
    tips = np.random.default_rng(1).poisson(0.01, len(times))
    rain = pd.Series(tips / 4, times, name="rain")
    name, write = FORMATS[label]
    write(rain, path := tmp_path / name)
    series = ph.read(path).series
    assert np.array_equal(series, rain)
    assert (series.index == times).all()
