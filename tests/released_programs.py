"""Programs written against a release. Run this file under that release to record its answers:

PYTHONPATH=tests python tests/released_programs.py > tests/released/COMMIT.json
"""

import contextlib
import dataclasses
import inspect
import io
import json
import re
import sys
import tempfile
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import xarray as xr

import pyhydro as ph
from pyhydro.cli import main
from pyhydro.web.app import create_app

from support import DAYS, FLOODS, river

YEARS = pd.Index(range(1910, 1950), name="year")
ANNUAL = pd.Series(FLOODS, YEARS, name="flow")
DAILY = pd.Series(river().round(2), DAYS.rename("date"), name="flow")["1995":]
TABLE = pd.DataFrame(
    np.random.default_rng(1).gumbel(90, 20, (40, 5)).round(1), YEARS, list("abcde")
)
SOI = pd.DataFrame({"soi": np.random.default_rng(2).normal(size=40).round(2)}, YEARS)
RATING = ph.RatingErrors.by_years({(1910, 1925): ph.priors.triangular(0.8, 1.1, 1.6)})


def record():
    return ph.Record(DAILY, "m3/s", "river")


def peaks():
    return record().peaks_over_threshold(3)


def lows():
    return record().annual_minima(4, window=7)


def history():
    return ph.Record(ANNUAL).with_history(1850, 90, {1887: 95})


def described(sample):
    names = "unit", "name", "extreme", "events_per_year", "threshold", "quantity"
    return {name: getattr(sample, name) for name in names} | {"values": sample.series.tolist()}


def grid():
    days = xr.DataArray(DAILY.rename_axis("time"), attrs={"units": "mm/day"})
    return ph.annual_minima(days.expand_dims(x=2), window=3, total=True)


def framed(result):
    return json.loads(result.to_frame().reset_index().to_json(orient="records"))


def lifetime():
    fit = ph.nonstationary(peaks())
    return framed(fit.lifetime_level(0.1, {"year": range(2020, 2040)}))


CALLS = {
    "fit": lambda: ph.fit(ANNUAL, rng=1).to_dict(),
    "fit by likelihood": lambda: ph.fit(list(FLOODS), "pearson3", "ml", rng=1).to_dict(100, 0.8),
    "fit by Bayes": lambda: ph.fit(ANNUAL, "gev", "bayes", rng=1).to_dict(100),
    "fit to minima": lambda: ph.fit(lows(), "gev_min", rng=1).to_dict(10),
    "fit to peaks": lambda: ph.fit(
        peaks(), "gpd3", fixed={"location": peaks().threshold}, rng=1
    ).to_dict(100),
    "fit to a slice of minima": lambda: ph.fit(lows().series[3:] * 35.3, rng=1).to_dict(10),
    "fit to the series of peaks": lambda: ph.fit(peaks().series, "gpd3", rng=1).to_dict(10),
    "fit with history": lambda: ph.fit(history(), rng=1).to_dict(100),
    "fit with zeros": lambda: ph.fit([*FLOODS, 0, 0, 0], split_zeros=True, rng=1).to_dict(100),
    "fit with rating errors": lambda: ph.fit(ANNUAL, rating_errors=RATING, rng=1).to_dict(100),
    "compare": lambda: ph.compare(ANNUAL, n_sim=19).to_dict(),
    "compare peaks": lambda: framed(ph.compare(peaks(), n_sim=19)),
    "thresholds": lambda: ph.thresholds(record()).to_dict(),
    "nonstationary": lambda: ph.nonstationary(ANNUAL, "gev", SOI, ["soi"], ["year"]).to_dict(100),
    "nonstationary by Bayes": lambda: ph.nonstationary(ANNUAL, method="bayes", rng=1).to_dict(100),
    "lifetime of peaks": lifetime,
    "regional": lambda: ph.regional(TABLE, n_sim=50, rng=1).to_dict(100),
    "regional frame": lambda: framed(ph.regional(dict(TABLE.items()), "glo", 50, 1)),
    "bulletin17c": lambda: ph.bulletin17c(ANNUAL, -0.1, 0.3, [(1880, 1909, 90)]).to_dict(100),
    "fit_many": lambda: framed(ph.fit_many(TABLE, uncertainty="auto", design=True, rng=1)),
    "fit_many on minima": lambda: ph.fit_many(grid(), dim="year").return_levels.values.tolist(),
    "attributes of a grid": lambda: {key: grid().attrs[key] for key in ("extreme", "units")},
    "totals": lambda: described(record().annual_maxima(10, window=3, total=True)),
    "span of peaks": lambda: described(peaks().between(2010, None)),
    "replaced rate": lambda: described(dataclasses.replace(lows(), events_per_year=2)),
    "positions": lambda: ph.plotting_positions(peaks()).return_period[-3:].tolist(),
    "mann_kendall": lambda: framed(ph.mann_kendall(TABLE, slope=True)),
}
COMMANDS = [
    "fit annual.csv --law gumbel --return-periods 100",
    "fit daily.csv --extreme low --window 7 --months 6,7,8 --since 1998 --return-periods 10",
    "fit daily.csv --per-year 2 --method ml --return-periods 100",
    "fit annual.csv --historical-since 1850 --historical-threshold 90 --return-periods 100",
    "compare annual.csv --laws gev,gumbel --n-sim 19",
    "check daily.csv --year-start 10",
    "homogk daily.csv --since 2016 --classes 5",
    "nonstationary annual.csv --covariates soi.csv --location year,soi --at soi=1",
    "nonstationary annual.csv --at year=1960 --lifetime 1950-1969 --return-periods 100",
    "regional table.csv --index-flood 50 --n-sim 50 --return-periods 100",
    "bulletin17c annual.csv --since 1915 --interval 1921,30,40 --return-periods 100",
    "batch table.csv --return-periods 100",
]


def command(*words):
    out = io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["pyhydro", *words]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(io.StringIO()),
        contextlib.suppress(SystemExit),
    ):
        main()
    return out.getvalue()


def run_on_files(line):
    files = {"annual": ANNUAL, "daily": DAILY, "table": TABLE, "soi": SOI}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, values in files.items():
            Path(f"{name}.csv").write_text(values.to_csv())
        data = json.loads(command(*line.split(), "--format", "json"))
        table = command(*line.split(), "--format", "csv")
    return {"json": data, "columns": table.splitlines()[0].split(",")}


def parameters(function):
    """Each with its default. Those that may be given by position come first, in their order."""
    found = {"positional": [], "defaults": {}}
    for name, parameter in inspect.signature(function).parameters.items():
        if name.startswith("_"):
            continue
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            found["positional"].append(name)
        found["defaults"][name] = repr(parameter.default)
    return found


def signatures():
    found = {"Record": parameters(ph.Record)}
    for name in ph.__all__:
        item = getattr(ph, name)
        if inspect.isfunction(item):
            found[name] = parameters(item)
        elif inspect.isclass(item) and not issubclass(item, BaseException | int | str):
            for member, value in inspect.getmembers(item):
                if not member.startswith("_"):
                    found[f"{name}.{member}"] = parameters(value) if callable(value) else {}
    return found


def flags():
    names = re.findall(r"^  (\w+)  ", command("--help").partition("Commands")[2], re.MULTILINE)
    return {
        name: dict.fromkeys(re.findall(r"(?<![\w-])--[a-z][\w-]*", command(name, "--help")), True)
        for name in names
    }


def controls():
    page = create_app().test_client().get("/").text
    names = re.findall(r'<(?:input|select|textarea)[^>]* name="(\w+)"', page)
    return dict.fromkeys(names, True)


PROGRAMS = CALLS | {"signatures": signatures, "flags": flags, "controls": controls}
PROGRAMS |= {line: lambda line=line: run_on_files(line) for line in COMMANDS}

if __name__ == "__main__":
    warnings.simplefilter("ignore", ph.FitWarning)
    lines = [f"{json.dumps(name)}: {json.dumps(run())}" for name, run in PROGRAMS.items()]
    print("{\n" + ",\n".join(lines) + "\n}")
