"""The choice of a tail, and the mode of any distribution of logarithms."""

import math
from dataclasses import replace

import numpy as np
import pytest

import pyhydro as ph
from pyhydro.distributions.registry import find_law


def test_the_tail_is_chosen_in_any_case_and_no_other_word_passes():
    pareto = ph.distribution("exponential2", location=5, scale=1)
    assert pareto.tail("Low") == "bounded below at 5"
    with pytest.raises(ph.DataError, match="choose from high, low"):
        pareto.tail("lower")


@pytest.mark.parametrize("scale", [0.2, 0.7])
@np.errstate(all="ignore")
def test_a_new_distribution_of_logarithms_has_the_right_mode(scale):
    """The log-Gumbel is Frechet's distribution with the exponent 1 / scale."""
    law = replace(find_law("gumbel"), logarithmic=True)
    assert law.mode(2, scale) == pytest.approx(math.exp(2) * (1 + scale) ** -scale)
