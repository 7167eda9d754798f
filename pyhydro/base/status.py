"""From the status codes of fortran/common/status.f90 to errors and warnings."""

from pyhydro.base.errors import DataError, FitError

OK = 0
BAD_VALUE = 1
BAD_BOUND = 11
TOO_FEW = 14
CONSTANT = 15
NO_SOLUTION = 19
NO_CONVERGENCE = 20
SHAPE_AT_LIMIT = -3

ERRORS: dict[int, tuple[type[ValueError], str]] = {
    BAD_VALUE: (DataError, "a value is NaN, or infinite where it must be finite"),
    2: (DataError, "a probability must lie between 0 and 1"),
    3: (DataError, "the scale must be finite, not zero, and of a sign that the law allows"),
    4: (DataError, "the shape must be finite, not zero, and of a sign that the law allows"),
    5: (DataError, "the location must be finite"),
    6: (DataError, "the truncation F0 must be at least 0 and less than 1"),
    7: (DataError, "degrees of freedom must be whole numbers from 1 to 1,000,000"),
    8: (DataError, "the rank k must lie between 1 and n"),
    9: (
        DataError,
        "there must be 2 to 500 samples, of at least 1 value (at most 100,000 for the laws of "
        "Gnedenko, Ozols and David)",
    ),
    10: (DataError, "a sign must be +1 or -1"),
    BAD_BOUND: (
        DataError,
        "the bound must lie outside the sample: below it for a positive scale, above it for a "
        "negative one",
    ),
    12: (DataError, "the threshold xh must be finite and above the bound xo"),
    13: (DataError, "the value must not be negative"),
    TOO_FEW: (DataError, "there are too few values for this fit"),
    CONSTANT: (DataError, "the values to fit are all equal"),
    16: (
        DataError,
        "ITCO is limited to n <= 85, as the original was; for any size, use the methods "
        "order_statistic_cdf and order_statistic_band of pyhydro.distribution(...)",
    ),
    17: (
        DataError,
        "FGAMA is limited to shapes below 113, as the original was; use "
        "pyhydro.distribution('pearson3', ...)",
    ),
    18: (DataError, "an argument is outside the range that this routine's method can serve"),
    NO_SOLUTION: (FitError, "the equations have no solution that the paper's search can reach"),
    NO_CONVERGENCE: (FitError, "the search did not meet the paper's stopping rule"),
    21: (DataError, "the steps must be positive, so that theta rises strictly"),
}

CAUTIONS: dict[int, str] = {
    -1: (
        "the search stops within 1e-7 in probability, which leaves a tail under 1e-6 poorly "
        "placed; pyhydro.distribution(...) is accurate there"
    ),
    -2: "the search stopped next to the law's bound before it reached the probability",
}
