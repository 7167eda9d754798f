import mpmath as mp
import pytest

from pyhydro import legacy
from pyhydro.legacy.proof import published
from pyhydro.legacy.proof import reproduce as _reproduce
from pyhydro.legacy.proof.printed import read_rows

TABLES = {table.name: table for table in legacy.reproduce()}


def counts(*words):
    tables = [t for t in TABLES.values() if all(word in t.name for word in words)]
    return sum(t.matched for t in tables), sum(len(t.cells) for t in tables)


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_every_difference_is_a_known_erratum(table):
    assert table.cells
    assert table.unexplained == []


def test_headline_counts():
    assert counts("ITCO limits") == (131, 132)
    assert counts("term counts") == (62, 63)
    assert counts("Q values") == (15, 15)
    assert counts("2.3: H") == (2, 2)
    assert counts("B maxima") == (22, 25)


def test_what_follows_from_rounded_print_is_not_called_reproduced():
    assert [t.derived for t in TABLES.values()] == ["Megreditchian" in name for name in TABLES]
    assert counts("BETA") == (37, 40)
    assert counts("entropy") == (17, 20)
    assert not _reproduce.agrees(".391", 0.39)


def test_every_erratum_is_in_use():
    assert sum(len(t.errata) for t in TABLES.values()) == len(read_rows("errata.csv"))


def test_an_erratum_does_not_excuse_another_value():
    table = published.TABLES[0]._replace(compute=lambda row: {"upper": 0.95})
    (cell,) = (c for c in _reproduce._cells(table) if c.where == "level=99 k=22 upper")
    assert not cell.matches
    assert cell.reason is None


@pytest.mark.parametrize(
    ("printed", "value", "cut_off", "expected"),
    [
        (".012", 0.0125, False, False),
        (".012", 0.01249, False, True),
        (".012", 0.01251, False, False),
        ("1.72e-32", 1.729e-32, True, True),
        ("1.72e-32", 1.7199e-32, True, False),
        ("2159", 2160, False, False),
    ],
)
def test_agreement_is_at_the_printed_precision(printed, value, cut_off, expected):
    assert _reproduce.agrees(printed, value, cut_off) is expected


def test_the_corrected_constants_against_mpmath():
    def kurtosis(d):
        g = [mp.gamma(1 + r * d) for r in range(5)]
        return g[4] - 4 * g[3] * g[1] - 3 * g[2] ** 2 + 12 * g[2] * g[1] ** 2 - 6 * g[1] ** 4

    exact = {
        "Gumbel inflection": mp.log((3 + mp.sqrt(5)) / 2),
        "Gumbel median": -mp.log(mp.log(2)),
        "Gumbel skewness": 2 * mp.zeta(3) / mp.zeta(2) ** 1.5,
        "exponential geometric mean": mp.exp(-mp.euler),
        "upper shape of zero kurtosis": mp.findroot(kurtosis, 0.44),
    }
    errata = {row["cell"]: row["correct"] for row in read_rows("errata.csv")}
    for name, value in exact.items():
        assert _reproduce.agrees(errata[f"name={name} value"], float(value))


@pytest.mark.slow
def test_crosscheck_covers_every_routine_and_finds_each_within_its_claim():
    checks = {check.routine: check for check in legacy.crosscheck()}
    routines = {name for name in legacy.__all__ if name.islower()}
    # These two are the checks themselves, and a plot draws what another routine gives.
    plots = {"plot_hzk", "plot_itco", "plot_megreditchian"}
    assert routines - checks.keys() == {"crosscheck", "reproduce", *plots}
    assert [check for check in checks.values() if not check.within] == []
