import itertools

import mpmath as mp
import numpy as np
import pytest

import pyhydro as ph

from support import PEERS, RECORDS, law

EXAMPLE = 0.5, 2.0, 1.5, 0.2, -1.0


def quantile(above, a, b, c, d, e):
    return -a * mp.mpf(above) ** b + c * mp.mpf(above) ** -d + e


@pytest.mark.slow
@pytest.mark.parametrize(
    "p", [EXAMPLE, (3, 0.5, -2, -0.25, 5), (-1, 1.5, 8, 0.24, -9), (2, 0.3, 0, 0, 2)]
)
@mp.workdps(40)
def test_functions_and_moments(p):
    d, (a, b, c, k, _) = law("wakeby", *p), p
    for above in (1e-8, 0.01, 0.5, 0.999):
        x = float(quantile(above, *p))
        assert (d.isf(above), d.sf(x), d.cdf(x)) == pytest.approx(
            (x, above, 1 - above), rel=1e-10, abs=0
        )
        assert d.pdf(x) == pytest.approx(
            1 / (a * b * above ** (b - 1) + c * k * above ** (-k - 1)), rel=1e-10, abs=0
        )
    assert (d.ppf(1e-30) > 0, d.cdf(-1), d.pdf(-1), d.cdf(np.inf)) == (True, 0, 0, 1)

    def mean_of(function):
        return float(
            mp.quad(
                lambda t: function(quantile(mp.exp(-t), *p), mp.exp(-t)) * mp.exp(-t),
                [0, 5, 50, 500, 5000],
            )
        )

    assert d.moment(3) == pytest.approx(mean_of(lambda x, _: x**3))
    assert d.moment(4, central=True) == pytest.approx(mean_of(lambda x, _: (x - d.mean()) ** 4))
    assert d.pwm(3) == pytest.approx(mean_of(lambda x, u: x * u**3))


def test_support_and_existence_of_moments():
    assert law("wakeby", *EXAMPLE).support() == (0, np.inf)
    assert law("wakeby", 3, 0.5, -2, -0.25, 5).support() == (0, 5)
    assert law("wakeby", *EXAMPLE).moment(5) == np.inf
    assert law("wakeby", -1, -0.6, 1, 0.1, 0).var() == np.inf


def test_the_validity_table_is_where_the_quantile_rises():
    u = np.geomspace(1e-60, 1, 400)
    for a, b, c, d in itertools.product((-2, 0.7), (-0.4, 0.3, 1.5), (-1, 3), (-0.9, -0.2, 0.5)):
        if (a * b * u**b + c * d * u**-d > 0).all():
            assert law("wakeby", a, b, c, d, 0).ppf(0.5) > c - a
        else:
            with pytest.raises(ph.DataError, match="must"):
                law("wakeby", a, b, c, d, 0)


@pytest.mark.doubts("beyond_record", "excluded_values", "many_zeros", "stand_in_law")
@pytest.mark.parametrize("name", RECORDS)
def test_fit_agrees_with_lmom(name):
    peer, fit = PEERS["records"][name], ph.fit(RECORDS[name], "wakeby", uncertainty="none")
    assert list(ph.wakeby_to_hosking(fit.distribution).values()) == pytest.approx(
        peer["wakeby_hosking"], rel=1e-8
    )
    assert fit.return_level(PEERS["return_periods"]).estimate == pytest.approx(
        peer["wakeby_quantiles"], rel=1e-9
    )
    assert ph.wakeby_from_hosking(*peer["wakeby_hosking"]).params == pytest.approx(
        fit.params, rel=1e-7
    )
    assert any("GPD" in text for text in fit.warnings) == (peer["wakeby_hosking"][3] == 0)


@pytest.mark.doubts("too_many_years")
@pytest.mark.parametrize("bound", [0, -0.1])
def test_fit_with_a_known_bound_matches_four_lmoments(bound):
    x = law("wakeby", *EXAMPLE).rvs(3000, rng=2)
    fitted = ph.fit(x, "wakeby", uncertainty="none", fixed={"m": bound}).distribution
    assert fitted.support()[0] == pytest.approx(bound, abs=1e-12)
    assert fitted.lmoments(4) == pytest.approx(ph.lmoments(x, 4))


def test_it_has_no_other_estimator():
    with pytest.raises(ph.DataError, match="lmom"):
        ph.fit(RECORDS["nile"], "wakeby", "ml")
