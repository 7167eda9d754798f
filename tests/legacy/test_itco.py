import math

import mpmath as mp
import numpy as np
import pytest

import pyhydro as ph
from pyhydro import legacy
from pyhydro.legacy._itco_deck import read_deck
from pyhydro.legacy.proof.printed import read_rows

LAW = 0.5, 2.0, 1.5, 0.2, -1.0
CARD = "   40    0    3   99   95   90       0.5       2.0       1.5       0.2      -1.0"


@pytest.mark.parametrize(("n", "error"), [(1, 1e-15), (40, 1e-15), (60, 1e-15), (85, 1e-10)])
def test_hzk_is_the_incomplete_beta_ratio(n, error):
    for f in (0, 0.01, 0.3, 0.4999, 0.5, 0.5001, 0.9, 1):
        exact = [float(mp.betainc(k, n - k + 1, 0, f, regularized=True)) for k in range(1, n + 1)]
        assert legacy.hzk(f, n, np.arange(1, n + 1)) == pytest.approx(exact, abs=error + 4e-15)


def test_a_double_survives_the_bindings():
    assert legacy.hzk(0.1 + 2**-50, 1, 1) == 0.1 + 2**-50


def test_fac():
    assert legacy.fac([0, 5, 85]).tolist() == [1, 120, float(math.factorial(85))]


@pytest.mark.parametrize("n", range(1, 86, 3))
def test_ranks_follow_annex_a4(n):
    n1, n2, n3 = int(n / 6 + 0.5), int(5 * n / 6 + 0.5) + 1, n // 15 + 1
    expected = [*range(1, n1 + 1), *range(n1 + n3, n2, n3), *range(n2, n + 1)]
    assert legacy.itco(n, 0, [90], *LAW).k.tolist() == expected


@pytest.mark.parametrize(
    ("ipe", "a", "b"), [(0, 0.5, 0), (1, 0, 1), (2, 0.3, 0.4), (3, 0.3, 0.4), (-1, 0.5, 0)]
)
def test_plotting_positions(ipe, a, b):
    result = legacy.itco(20, ipe, [90, 95], *LAW)
    assert result.probability == pytest.approx((result.k - a) / (20 + b))
    assert result.lower.shape == result.upper.shape == (2, len(result.k))


def test_limits_meet_the_stopping_rule_of_the_modern_law():
    result, modern = (
        legacy.itco(85, 0, [95], *LAW),
        ph.distribution("wakeby", **dict(zip("abcde", LAW, strict=True))),
    )
    reached = [
        modern.order_statistic_cdf(z, k, 85) for z, k in zip(result.upper[0], result.k, strict=True)
    ]
    assert reached == pytest.approx([0.975] * len(reached), abs=1e-5)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: legacy.hzk(0.5, 86, 1), "order_statistic_band"),
        (lambda: legacy.itco(86, 0, [90], *LAW), "85"),
        (lambda: legacy.hzk(1.1, 5, 1), "probability"),
        (lambda: legacy.hzk(0.5, 5, 6), "rank"),
        (lambda: legacy.hzk(0.5, 5.5, 1), "whole number"),
        (lambda: legacy.itco(40, 0.5, [90], *LAW), "ipe"),
        (lambda: legacy.itco(40, 0, [0.9], *LAW), "percent"),
        (lambda: legacy.itco(85, 0, [99.99], *LAW), "search interval"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ph.DataError, match=cause):
        call()


def test_deck_has_implied_decimals_blank_fields_and_an_end():
    implied = "   20         1   90" + " " * 10 + f"{50:10}{200:10}{'1.5E0':>10}{20:10}"
    cards, ignored = read_deck(f"{CARD}\n{implied}\n\n{CARD}\n")
    assert [card[1:] for card in cards] == [
        (40, 0, (99, 95, 90), LAW),
        (20, 0, (90,), (*LAW[:4], 0)),
    ]
    assert ignored == 1


@pytest.mark.parametrize(
    ("card", "cause"),
    [
        ("   4x" + CARD[5:], "columns 1-5"),
        ("40   " + CARD[5:], "blanks"),
        (CARD.replace("    3", "    4"), "NIC"),
    ],
)
def test_bad_cards(card, cause):
    with pytest.raises(ph.DataError, match=cause):
        read_deck(card)


def test_parameters_that_define_no_law_run_with_a_warning():
    with pytest.warns(ph.FitWarning, match="define no distribution"):
        result = legacy.itco(40, 0, [90], -0.5, 2, -1.5, 0.2, 0)
    rest = 1 - result.probability
    assert result.z == pytest.approx(0.5 * rest**2 - 1.5 * rest**-0.2)


def test_the_printed_report_is_the_papers_to_the_character(cli, write, tmp_path):
    code, out, _ = cli("itco", write(CARD), "--tape1", tmp_path / "TAPE1")
    rows = [line.split() for line in out.splitlines() if line[:16].strip().isdigit()]
    paper = sorted(read_rows("itco-example.csv"), key=lambda row: -int(row["level"]))
    differing = [
        (row["level"], row["k"], name)
        for ours, row in zip(rows, paper, strict=True)
        for cell, name in zip(ours, list(row)[1:], strict=True)
        if cell != row[name]
    ]
    assert (code, differing) == (0, [("99", "13", "z"), ("99", "22", "upper")])
    assert "Z(1,K): LIMITE INFERIEURE" in out
    tape = (tmp_path / "TAPE1").read_text().splitlines()
    assert [len(line) for line in tape] == [53] * 66
    assert tape[0][:29] == "    1       .0125       .0162"


def test_sample_pwm_is_equation_29():
    x = np.sort(np.random.default_rng(0).gumbel(size=12))
    exact = [
        sum(v * math.comb(11 - i, k) / math.comb(11, k) for i, v in enumerate(x)) / 12
        for k in range(12)
    ]
    assert legacy.sample_pwm(x[::-1], range(12)) == pytest.approx(exact)
    with pytest.raises(ph.DataError, match="n - 1"):
        legacy.sample_pwm(x, 12)


@pytest.mark.parametrize(("power", "j", "k"), [(1, 2, 1), (2, 0, 0), (3, 1, 2), (0, 3, 1)])
def test_the_general_weighted_moment(power, j, k):
    a, b, c, d, e = LAW
    exact = mp.quad(
        lambda t: (
            10
            * t**9
            * (-a * t ** (10 * b) + c * t ** (-10 * d) + e) ** power
            * (1 - t**10) ** j
            * t ** (10 * k)
        ),
        [0, 0.5, 1],
    )
    wakeby = ph.distribution("wakeby", a=a, b=b, c=c, d=d, e=e)
    assert wakeby.pwm(k, j=j, power=power) == pytest.approx(float(exact), rel=1e-9)
    assert wakeby.pwm(0, j=j, power=6) == np.inf
