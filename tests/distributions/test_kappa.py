import json

import mpmath
import numpy as np
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.distributions.kappa import KAPPA

from support import FLOODS, ROOT, law

CASES = json.loads((ROOT / "reference_outputs/regional.json").read_text())["kappa_law"]


def kappa(*values):
    return ph.distribution("kappa", **dict(zip(KAPPA.parameters, values, strict=True)))


@pytest.mark.parametrize("case", CASES)
def test_against_lmom(case):
    found = kappa(*case["parameters"])
    assert found.ppf(case["probabilities"]) == pytest.approx(case["quantiles"], rel=1e-6)
    assert found.cdf(case["quantiles"]) == pytest.approx(case["probabilities"], rel=1e-5)
    assert found.lmoments(4) == pytest.approx(case["lmoments"], rel=1e-6)
    with np.errstate(all="ignore"):
        back = KAPPA.match("lmom", np.array(case["lmoments"])[:, None], {})[0]
    assert back == pytest.approx(case["parameters"], abs=1e-4)


@pytest.mark.parametrize(("h", "name"), [(-1, "glo"), (0, "gev"), (1, "gpd3")])
@pytest.mark.parametrize("k", [-0.2, 0, 1e-9, 0.15])
def test_its_special_cases(h, name, k):
    ours, other = kappa(10, 3, k, h), law(name, 10, 3, k)
    x = other.ppf([1e-6, 0.3, 0.999999])
    for function in ("cdf", "sf", "pdf"):
        assert getattr(ours, function)(x) == pytest.approx(getattr(other, function)(x), rel=1e-7)
    for moment in ("mean", "skewness", "kurtosis"):
        assert getattr(ours, moment)() == pytest.approx(
            getattr(other, moment)(), rel=1e-6, abs=1e-8
        )


@pytest.mark.parametrize(("k", "h"), [(-0.1, 0.4), (0.3, -0.5), (0.02, 2.5)])
def test_density_and_mean(k, h):
    ours = kappa(0, 1, k, h)
    x = ours.ppf([0.05, 0.5, 0.95])
    assert ours.pdf(x) == pytest.approx(stats.kappa4(h, k).pdf(x))
    mean = mpmath.quad(lambda f: (1 - ((1 - f**h) / h) ** k) / k, [0, 0.5, 1])
    assert ours.mean() == pytest.approx(float(mean), rel=1e-8)


@pytest.mark.doubts("stand_in_law")
def test_a_fit_has_the_samples_lmoments_or_says_that_it_cannot():
    fit = ph.fit(FLOODS, "kappa", rng=1)
    assert fit.distribution.lmoments(4) == pytest.approx(ph.lmoments(FLOODS), rel=1e-7)
    assert fit.return_level(100).lower < fit.return_level(100).estimate
    peaked = ph.fit(stats.t.ppf(np.linspace(0.01, 0.99, 50), 1.5), "kappa", uncertainty="none")
    assert peaked.params["h"] == -1
    assert "generalised logistic" in peaked.warnings[-1]
