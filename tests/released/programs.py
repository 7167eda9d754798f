"""Programs written against a release, in Python and at the command line.

Their inputs are the files of data/, and never change. The rain at Charlottetown is Environment and
Climate Change Canada's, and the floods of Michigan and Georgia are the US Geological Survey's, as
the manual's page on sources says. The rest is invented.
"""

import dataclasses
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

import pyhydro as ph

from released import surface
from released.faces import DATA, file_lines, follow_bookmark, output_of, run_command


def table(name, **options):
    return pd.read_csv(DATA / name, index_col=0, **options)


ANNUAL = table("annual.csv")["flow"]
DAILY = table("daily.csv", parse_dates=True)["flow"]
TABLE = table("table.csv")
SOI = table("soi.csv")
RAIN = table("rain-maxima.csv")
SITES = table("sites.csv", dtype={"station": str})
NEIGHBOURS = table("move3.csv")
RATING = ph.RatingErrors.by_years({(1910, 1925): ph.priors.triangular(0.8, 1.1, 1.6)})
#: By Chow's factor, from the mean of 36.278 and the deviation of 21.205.
GUMBEL_LEVELS = {10: "63.94", 50: "91.25", 100: "102.8"}
UNGAUGED = "04039900"
LIMITS = "estimate", "lower", "upper"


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
    return plain(result.to_frame())


def lifetime():
    fit = ph.nonstationary(peaks())
    return framed(fit.lifetime_level(0.1, {"year": range(2020, 2040)}))


def attributes(result, *names):
    return {name: getattr(result, name) for name in names}


def limits(interval):
    return {name: np.asarray(getattr(interval, name)).tolist() for name in LIMITS}


def plain(table):
    return json.loads(table.reset_index().to_json(orient="records"))


def written(write, name):
    """Return the files that a method writes, as their lines."""
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder, name))
        return {path.name: file_lines(path.read_text()) for path in sorted(Path(folder).iterdir())}


def idf():
    curves = ph.idf(RAIN, climate_factor=1.2)
    storm = (100, "2h", "30min")
    return attributes(curves, "params", "loglik", "model", "unit", "climate_factor", "n") | {
        "maxima": plain(curves.maxima.head(1)),
        "depth": limits(curves.depth(["15min", 60], [10, 100], 0.8)),
        "design depth": limits(curves.design_depth("6h", aep=0.01)),
        "intensity": framed(curves.intensity(durations="1h", periods=10)),
        "return period": limits(curves.return_period("1h", 45)),
        "formula": plain(curves.formula([10])),
        "storm": plain(curves.storm(*storm, "chicago", peak=0.3, design=True)),
        "file": written(lambda path: curves.write_storm(path, *storm, "euler2"), "storm.csv"),
        "frame": plain(curves.to_frame(return_periods=[100])),
        "json": curves.to_dict([100], 0.8, observed={"1h": 45}, storm=storm, pattern="euler2"),
    }


def idf_of_a_series():
    rain = ph.read(DATA / "wet-hours.csv")
    options = {"wet_only": True, "correction": "weiss", "year_start": 4, "max_missing": 0.3}
    return ph.idf(rain, ["1h", "3h", "12h"], depth_unit="in", **options).to_dict([10])


def idf_of_tips():
    rain = ph.read(DATA / "wet-hours.csv").series
    tips = rain.index.repeat((rain / 0.2).round().astype(int))
    return ph.idf(tips, [60, 180, 720], "ml", tip=0.2, step="1h").to_dict([10])


def network():
    net = ph.network(ph.read_many(DATA / "floods.csv"), SITES, ["area_mi2"], 1, log=["area_mi2"])
    culvert = pd.DataFrame({"latitude": 46.6, "longitude": -89, "area_mi2": 60}, ["culvert"])
    return attributes(net, "stations", "gauges", "descriptors") | {
        "coefficients": plain(net.coefficients),
        "weights": plain(net.weights(UNGAUGED, 3)),
        "return level": framed(net.return_level([10, 100], 0.8, at=[UNGAUGED, "04031000"])),
        "design level": limits(net.design_level(aep=0.01, at=culvert)),
        "cross-validation": plain(net.cross_validate(100, 0.9, repeats=1)),
        "frame": plain(net.to_frame([100], at=UNGAUGED)),
        "json": net.to_dict([100], at=[UNGAUGED, "04031000"]),
    }


def verify():
    check = ph.verify(ANNUAL, "gumbel", GUMBEL_LEVELS)
    return attributes(check, "agrees", "chance", "slip") | {
        "matches": plain(check.matches.head(1)),
        "steps": plain(check.steps),
        "json": with_best_match(check.to_dict()),
    }


def with_best_match(data):
    """Return the data of `verify` without its lesser matches, to which a release may add."""
    return data | {"matches": data["matches"][:1]} if "matches" in data else data


def verify_function():
    check = ph.verify_function(stats.gumbel_r.cdf, "gumbel", "cdf")
    return attributes(check, "agrees")


def seasonal():
    both = ph.seasonal(record(), {"melt": range(4, 8), "rain": (8, 9, 10, 11, 12, 1, 2, 3)}, rng=1)
    return attributes(both, "seasons") | {
        "rain": both.fits["rain"].params,
        "return level": limits(both.return_level([10, 100], 0.8)),
        "design level": limits(both.design_level(aep=0.01, prior=ph.priors.normal(-0.1, 0.1))),
        "frame": plain(both.to_frame(100)),
        "json": both.to_dict(100),
    }


def extend():
    extended = ph.extend(NEIGHBOURS["suwanee"].dropna(), NEIGHBOURS["etowah"])
    return described(extended) | {
        "estimated": list(extended.estimated),
        "fit": ph.fit(extended, "LP3", "mom", "none").to_dict(100),
        "study": ph.bulletin17c(extended).to_dict(100),
    }


def bulletin17c_study():
    study = ph.bulletin17c(
        ph.read(DATA / "river.rdb"),
        -0.2,
        0.3,
        [(1930, 1994, 10_000, "Newspapers")],
        intervals={1955: (10_000, 14_000, "A mark on the mill")},
        regulated=True,
        regional_skew_source="The state's report",
        regression={10: (5000, 0.02), 100: (9000, 0.03)},
        drainage_area=410,
        site_area=520,
        area_exponent=0.8,
    )
    return attributes(study, "params", "skews", "low_outliers", "low_outlier_threshold", "n") | {
        "years": plain(study.years.tail(16)),
        "variance": np.asarray(study.variance([10, 100])).tolist(),
        "return level": limits(study.return_level(aep=0.01)),
        "weighted level": framed(study.weighted_level(0.8)),
        "site level": limits(study.site_level()),
        "files": written(study.write_psf, "study.psf"),
        "json": study.to_dict([10, 100]),
    }


def results():
    """Return a result of each kind that the reference describes."""
    fit = ph.fit(ANNUAL, "gev", "bayes", rng=1)
    trend = ph.nonstationary(ANNUAL)
    region = ph.regional(TABLE, n_sim=50, rng=1)
    years = ph.homogeneity(TABLE, n_sim=19)
    return {
        "Bulletin17C": ph.bulletin17c(ANNUAL),
        "BreakResult": ph.pettitt(ANNUAL),
        "Comparison": ph.compare(ANNUAL, n_sim=19, rng=1),
        "ConditionalInterval": trend.return_level(100),
        "Diagnostics": fit.diagnostics,
        "Distribution": fit.distribution,
        "Doubt": ph.regional(TABLE.iloc[:, :3], n_sim=50, rng=1).warnings[0],
        "Fit": fit,
        "FunctionCheck": ph.verify_function(stats.gumbel_r.cdf, "gumbel", "cdf"),
        "GoodnessOfFit": ph.fit(ANNUAL).goodness_of_fit(n_sim=19),
        "Homogeneity": years,
        "HomogeneityTest": years.der_megreditchian,
        "IDF": ph.idf(RAIN),
        "Interval": fit.return_level(100),
        "LikelihoodRatio": trend.test,
        "MannKendallResult": ph.mann_kendall(ANNUAL),
        "ManyFits": ph.fit_many(TABLE),
        "Network": ph.network(ph.read_many(DATA / "floods.csv"), SITES, log=["area_mi2"]),
        "Nonstationary": trend,
        "Positions": ph.plotting_positions(ANNUAL),
        "Record": record(),
        "Region": region,
        "RegionalInterval": region.return_level(100),
        "Seasonal": ph.seasonal(TABLE[["a", "b"]]),
        "Thresholds": ph.thresholds(record()),
        "Verification": ph.verify(ANNUAL, "gumbel", GUMBEL_LEVELS),
    }


def members_of_results():
    return {name: surface.members_of(result) for name, result in results().items()}


def keys_of_rows(command):
    """Return the keys of the first row of each table in a command's JSON.

    It runs in another process, and so on its own stream: not every stream gives `crosscheck`
    samples that each routine can fit.
    """
    words = [sys.executable, "-P", "-m", "pyhydro", command, "--format", "json"]
    data = json.loads(subprocess.check_output(words))
    tables = {name: rows for name, rows in data.items() if isinstance(rows, list)}
    first_rows = {name: rows[0] for name, rows in tables.items() if isinstance(rows[0], dict)}
    keys = {name: dict.fromkeys(row, True) for name, row in first_rows.items()}
    return dict.fromkeys(data, True) | keys


def exported_columns():
    """Return the columns of each file that `crosscheck --export` writes."""
    with tempfile.TemporaryDirectory() as folder:
        output_of("crosscheck", "--export", folder)
        files = sorted(Path(folder).glob("*.csv"))
        return {path.name: {"columns": list(pd.read_csv(path, nrows=0))} for path in files}


CALLS = {
    "fit": lambda: ph.fit(ANNUAL, rng=1).to_dict(),
    "fit by likelihood": lambda: ph.fit(list(ANNUAL), "pearson3", "ml", rng=1).to_dict(100, 0.8),
    "fit by Bayes": lambda: ph.fit(ANNUAL, "gev", "bayes", rng=1).to_dict(100),
    "fit to minima": lambda: ph.fit(lows(), "gev_min", rng=1).to_dict(10),
    "fit to peaks": lambda: ph.fit(
        peaks(), "gpd3", fixed={"location": peaks().threshold}, rng=1
    ).to_dict(100),
    "fit to a slice of minima": lambda: ph.fit(lows().series[3:] * 35.3, rng=1).to_dict(10),
    "fit to the series of peaks": lambda: ph.fit(peaks().series, "gpd3", rng=1).to_dict(10),
    "fit with history": lambda: ph.fit(history(), rng=1).to_dict(100),
    "fit with zeros": lambda: ph.fit([*ANNUAL, 0, 0, 0], split_zeros=True, rng=1).to_dict(100),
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
    "idf": idf,
    "idf by Gumbel": lambda: ph.idf(RAIN, model="gumbel").to_dict([100]),
    "idf with a Chicago storm": lambda: ph.idf(RAIN).to_dict(
        [100], storm=(100, "2h", "30min"), pattern="chicago"
    ),
    "idf with a prior": lambda: ph.idf(RAIN, prior=ph.priors.normal(-0.2, 0.07), unit="mm").params,
    "idf of a series": idf_of_a_series,
    "idf of tips": idf_of_tips,
    "network": network,
    "verify": verify,
    "verify a function": verify_function,
    "seasonal": seasonal,
    "seasonal maxima": lambda: ph.seasonal(TABLE[["a", "b"]], None, "gumbel", rng=1).to_dict(100),
    "extend": extend,
    "bulletin17c study": bulletin17c_study,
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
    "thresholds daily.csv --separation 10 --return-period 50",
    "read river.rdb",
    "legacy q 20 9 2000",
    "legacy pgumb annual.csv --return-periods 100",
    "idf rain-maxima.csv --observed 1h=45 --climate-factor 1.2 --return-periods 100"
    " --storm 100,2h,30min --pattern chicago --peak 0.3 --swmm out.dat --storm-csv out.csv",
    "idf wet-hours.csv --wet-only --durations 1h,3h,12h --correction hershfield --model gumbel"
    " --since 2002 --depth-unit in --aep 10%",
    "network floods.csv sites.csv --log area_mi2 --at 04039900 --return-periods 100",
    "verify annual.csv --distribution Gumbel --levels 10=63.94,50=91.25,100=102.8",
    "verify annual.csv --distribution normal --params mean=36.278,sd=21.205",
    "seasonal daily.csv --season melt=4-7 --season rain=8-3 --window 3 --return-periods 100",
    "fit move3.csv --column suwanee --extend-column etowah --return-periods 100",
    "bulletin17c move3.csv --column suwanee --extend-from move3.csv --extend-column etowah"
    " --return-periods 100",
    "bulletin17c river.rdb --threshold 1930,1994,10000,Newspapers --regional-skew -0.2"
    " --regional-skew-mse 0.3 --regression 100,9000,0.03 --drainage-area 410 --site-area 520"
    " --area-exponent 0.8 --psf out.psf --return-periods 100",
    "bulletin17c suffix.psf --weighting bulletin --return-periods 100",
    "network floods.csv sites.csv --log area_mi2 --at 04031000 --validate --return-periods 100",
    "seasonal daily.csv --return-periods 100",
    "fit annual.csv --law gumbel --fixed location=26 --fixed scale=17 --return-periods 100",
    "homogk table.csv --classes 5",
    "legacy itco 10 1 80,95 0.3 0 1 0.4 0",
    "legacy pgamaj daily.csv xo=0 xh=20",
]
#: The files that were dropped on the page, and the rest of its address.
BOOKMARKS = [
    "daily.csv?since=2000&until=2015&days=3&law=gumbel&method=ml&return_periods=100",
    "daily.csv?analysis=fit&sample=low&window=7&days=3&year_start=4&aep=10%25",
    "annual.csv?analysis=compare&laws=gev,gumbel&compare_n_sim=19&n_sim=500",
    "daily.csv?analysis=thresholds&return_period=50&separation=10",
    "annual.csv?analysis=bulletin17c&since=1930&bulletin17c_since=1915&bulletin17c_until=1945"
    "&perception=1915,1945,1&return_periods=100",
    "suffix.psf+suffix.txt?return_periods=100",
    "annual.csv?analysis=nonstationary&trend_law=gumbel&law=glo&at=1960&return_periods=100",
    "daily.csv?analysis=seasonal&season=melt=4-7%0Arain=8-3&seasonal_law=gumbel&law=glo&method=ml"
    "&return_periods=100",
    "rain-maxima.csv?analysis=idf&model=gumbel&storm=10,1h,15min&return_periods=10",
    "table.csv?analysis=regional&region_law=glo&law=gumbel&n_sim=50&return_periods=100",
    "floods.csv+sites.csv?analysis=network&log=area_mi2&at_sites=04039900&at=1960&return_periods=100",
    "annual.csv?analysis=verify&named=gumbel&law=glo&levels=10=63.94,50=91.25,100=102.8",
]


def _without_lesser_matches(answer):
    return answer | {"json": with_best_match(answer["json"])}


PROGRAMS = CALLS | surface.PROGRAMS
PROGRAMS |= {
    "members of results": members_of_results,
    "keys of reproduce": lambda: keys_of_rows("reproduce"),
    "keys of crosscheck": lambda: keys_of_rows("crosscheck"),
    "columns of the test vectors": exported_columns,
}
PROGRAMS |= {
    line: lambda line=line: _without_lesser_matches(run_command(line)) for line in COMMANDS
}
PROGRAMS |= {
    address: lambda address=address: _without_lesser_matches(follow_bookmark(address))
    for address in BOOKMARKS
}


def answer_of(name):
    """Return the program's answer, as it would come back from JSON."""
    return json.loads(json.dumps(PROGRAMS[name]()))
