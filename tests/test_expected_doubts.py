"""A doubt that a test does not expect fails it, however the doubt is given."""

import pytest

import pyhydro as ph

from support import NILE, expecting

FEW = [3, 5, 4, 9, 7]


def fails_on(code):
    return pytest.raises(pytest.fail.Exception, match=f"unexpected doubt {code}:")


def test_a_warning():
    with expecting("few_values"):
        ph.fit(FEW, "gumbel", uncertainty="none")
    with fails_on("few_values"), expecting("trend"):
        ph.fit(FEW, "gumbel", uncertainty="none")


def test_a_doubt_that_only_a_summary_has():
    fit = ph.fit(ph.example("nile"), "normal", uncertainty="none")
    with fails_on("trend"), expecting("break"):
        fit.summary()


def test_a_doubt_that_a_command_prints(cli):
    with fails_on("break"), expecting("trend"):
        cli("fit", NILE, "--law", "normal", "--uncertainty", "none")
