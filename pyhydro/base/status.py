"""From the status codes of fortran/legacy/base/status.f90 to errors and warnings."""

from pyhydro.base.errors import DataError, FitError
from pyhydro.base.native import STATUS

ERRORS: dict[int, tuple[type[ValueError], str]] = {
    STATUS.bad_value: (DataError, "a value is NaN, or infinite where it must be finite"),
    STATUS.bad_probability: (DataError, "a probability must lie between 0 and 1"),
    STATUS.bad_scale: (
        DataError,
        "the scale must be finite, not zero, and of a sign that the distribution allows",
    ),
    STATUS.bad_shape: (
        DataError,
        "the shape must be finite, not zero, and of a sign that the distribution allows",
    ),
    STATUS.bad_location: (DataError, "the location must be finite"),
    STATUS.bad_mass: (DataError, "the truncation F0 must be at least 0 and less than 1"),
    STATUS.bad_degrees: (DataError, "degrees of freedom must be whole numbers from 1 to 1,000,000"),
    STATUS.bad_rank: (DataError, "the rank k must lie between 1 and n"),
    STATUS.bad_size: (
        DataError,
        "there must be 2 to 500 samples, of at least 1 value (at most 100,000 for the "
        "distributions of Gnedenko, Ozols and David)",
    ),
    STATUS.bad_sign: (DataError, "a sign must be +1 or -1"),
    STATUS.bad_bound: (
        DataError,
        "the bound must lie outside the sample: below it for a positive scale, above it for a "
        "negative one",
    ),
    STATUS.bad_threshold: (DataError, "the threshold xh must be finite and above the bound xo"),
    STATUS.negative_value: (DataError, "the value must not be negative"),
    STATUS.too_few: (DataError, "there are too few values for this fit"),
    STATUS.constant_sample: (DataError, "the values to fit are all equal"),
    STATUS.beyond_itco: (
        DataError,
        "ITCO is limited to n <= 85, as the original was; for any size, use the methods "
        "order_statistic_cdf and order_statistic_band of pyhydro.distribution(...)",
    ),
    STATUS.beyond_fgama: (
        DataError,
        "FGAMA is limited to shapes below 113, as the original was; use "
        "pyhydro.distribution('pearson3', ...)",
    ),
    STATUS.beyond_vlognt: (
        DataError,
        "VLOGNT is limited to shapes up to 15, as its search starts from the mode, exp(-si**2); "
        "vlogn has no limit",
    ),
    STATUS.beyond_fbeta: (
        DataError,
        "the beta series is limited to shapes up to 1,000,000; use "
        "pyhydro.distribution('beta4', ...)",
    ),
    STATUS.out_of_range: (
        DataError,
        "an argument is outside the range that this routine's method can serve",
    ),
    STATUS.no_solution: (
        FitError,
        "the equations have no solution that the paper's search can reach",
    ),
    STATUS.no_convergence: (FitError, "the search did not meet the paper's stopping rule"),
    STATUS.overflow: (FitError, "the values are too large or too close to compute with"),
    STATUS.bad_flags: (DataError, "each year needs a flag of 1, 0 or -1"),
    STATUS.bad_steps: (DataError, "the steps must be positive, so that theta rises strictly"),
}

CAUTIONS: dict[int, str] = {
    STATUS.coarse_tail: (
        "the search stops within 1e-7 in probability, which leaves a tail under 1e-6 poorly "
        "placed; pyhydro.distribution(...) is accurate there"
    ),
    STATUS.near_bound: (
        "the search stopped next to the distribution's bound before it reached the probability"
    ),
}
