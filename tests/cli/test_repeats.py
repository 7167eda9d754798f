"""A second value never replaces a first in silence."""

import pytest

import pyhydro as ph
from pyhydro.framework.options.option import options_of
from pyhydro.framework.registry import analyses
from pyhydro.web.app import create_app

from support import ROOT

PORT_PIRIE = ROOT / "pyhydro/records/examples/portpirie.csv"
#: For each option that may be repeated and has keys, two values under one key.
ONE_KEY = {
    "at": ["year=2030", "year=2050"],
    "fixed": ["shape=0", "shape=0.1"],
    "interval": ["1921,80,90", "1921,60,70"],
    "mcmc": ["cycles=200", "cycles=300"],
    "observed": ["1h=45", " 1h = 20"],
    "prior": ["shape=normal(0,0.2)", "shape=normal(0.1,0.2)"],
    "rating_error": ["1900-1910=triangular(0.8,1,1.2)", "1900-1910=triangular(0.9,1,1.1)"],
    "regression": ["100,3000,0.03", "100,4000,0.03"],
    "season": ["wet=4-7", "wet=8-11"],
}
#: These keep every value.
LISTS = {"threshold"}
REPEATED = {
    option.name: option
    for analysis in analyses().values()
    for option in options_of(*analysis.options)
    if option.kind is list and option.about.parse and option.name not in LISTS
}


@pytest.mark.parametrize("name", REPEATED)
def test_a_key_takes_one_value(name):
    with pytest.raises(ph.DataError, match="twice"):
        REPEATED[name].about.parse(ONE_KEY[name], name)


def test_the_advice_for_a_season_gives_both_runs_of_months():
    parse = REPEATED["season"].about.parse
    with pytest.raises(ph.DataError, match="wet=4-7,10-11"):
        parse(["wet=4-7", "wet=10-11"], "season")
    assert parse(["wet=4-7,10-11"], "season") == {"wet": (4, 5, 6, 7, 10, 11)}


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("--return-periods 10 --return-periods=100", "as in --return-periods 10,100"),
        ("--law gev --distribution gumbel", "(gev, gumbel)"),
        ("--report a.html --report a.xlsx", "give it once"),
        ("--dayfirst --monthfirst", "contradict"),
    ],
)
def test_a_flag_takes_one_value(run, flags, advice):
    assert advice in run("fit", PORT_PIRIE, *flags.split(), code=2).err


def test_a_repeat_that_loses_nothing_runs(run):
    flags = ["--method", "ml", "--fixed", "shape=0"]
    assert run("fit", PORT_PIRIE, *flags, *flags).out == run("fit", PORT_PIRIE, *flags).out


def test_so_does_a_key_of_the_pages_address():
    page = create_app().test_client().get("/?files=portpirie&law=gev&law=gumbel")
    assert (page.status_code, "two values" in page.text) == (400, True)
