"""The fitting subroutines of the ORSTOM library: Brunet-Moret, chapter XII.

Their examples fit evenly spread quantiles of a known distribution, and find its parameters again.
"""

from pyhydro.base.arguments import Numbers, vector
from pyhydro.base.native import brunet_moret_fits as fortran
from pyhydro.legacy._orstom.fitting import OrstomFit, doubt, excludes, fit_daily, fit_sample


def pnorm(x: Numbers) -> OrstomFit:
    """The normal distribution, by the mean and the deviation with divisor n - 1 (12.1.3).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.

    Examples
    --------
    >>> import numpy as np
    >>> from pyhydro.legacy import vnorm
    >>> x = vnorm((np.arange(732) + 0.5) / 732, 2, 10)
    >>> round(pnorm(x).scale, 1)
    2.0
    """
    return fit_sample(fortran.pnorm, "s xo", x)


def pgumb(x: Numbers, *, as_listed: bool = False) -> OrstomFit:
    """Gumbel's distribution by maximum likelihood (12.2.3).

    The scale takes the sign of the sample's skewness.

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    as_listed : bool
        Use the original's tolerance alone, which is relative to the mean.

    Examples
    --------
    >>> import numpy as np
    >>> from pyhydro.legacy import vgumb
    >>> x = vgumb((np.arange(732) + 0.5) / 732, 2, 10)
    >>> round(pgumb(x).scale, 1)
    2.0
    """
    return fit_sample(fortran.pgumb, "s xo", x, bool(as_listed))


def plogn(x: Numbers, xs: float, *, as_listed: bool = False) -> OrstomFit:
    """Galton's distribution by maximum likelihood (12.3.3).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    xs : float
        The furthest location that is accepted.
    as_listed : bool
        Stop where the original does, even if that is no root: far from the sample.

    Examples
    --------
    >>> import numpy as np
    >>> from pyhydro.legacy import vlogn
    >>> x = vlogn((np.arange(732) + 0.5) / 732, 0.5, 2, 10)
    >>> round(plogn(x, 0).shape, 1)
    0.5
    """
    return fit_sample(fortran.plogn, "si s xo", x, bool(as_listed), xs=xs)


def plognp(x: Numbers, xo: float) -> OrstomFit:
    """Galton's distribution by maximum likelihood, with a known location (12.3.4).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    xo : float
        The known location.

    Examples
    --------
    >>> import numpy as np
    >>> from pyhydro.legacy import vlogn
    >>> x = vlogn((np.arange(732) + 0.5) / 732, 0.5, 2, 10)
    >>> round(plognp(x, 10).shape, 1)
    0.5
    """
    return fit_sample(fortran.plognp, "si s", x, xo=xo)


def plognt(x: Numbers, xo: float, xh: float, *, as_listed: bool = False) -> OrstomFit:
    """The truncated Galton distribution (12.3.7).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    xo : float
        The known location.
    xh : float
        The threshold. Smaller values are counted, but their size is not used.
    as_listed : bool
        Follow the listing and not the prose: values equal to `xh` count as smaller, and the search
        fails where the mean logarithm is negative.

    Examples
    --------
    >>> import numpy as np
    >>> from pyhydro.legacy import vlognt
    >>> x = vlognt((np.arange(732) + 0.5) / 732, 0.5, 2, 0, 0.3)
    >>> round(plognt(x, 0, 1).f0, 1)
    0.3
    """
    return fit_sample(fortran.plognt, "si s fo", x, bool(as_listed), xo=xo, xh=xh)


def pgama(x: Numbers, xs: float, *, as_listed: bool = False) -> OrstomFit:
    """The gamma distribution by maximum likelihood (12.4.3).

    Where the likelihood has no solution, the variance gives the location.

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    xs : float
        The furthest location that is accepted.
    as_listed : bool
        Stop where the original does, even if that is no root: far from the sample.

    Examples
    --------
    >>> import numpy as np
    >>> from pyhydro.legacy import vgama
    >>> x = vgama((np.arange(732) + 0.5) / 732, 3, 2, 10)
    >>> round(pgama(x, 0).scale, 1)
    2.0
    """
    return fit_sample(fortran.pgama, "gc s xo", x, bool(as_listed), xs=xs)


def pgamap(x: Numbers, xo: float) -> OrstomFit:
    """The gamma distribution by maximum likelihood, with a known location (12.4.4).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    xo : float
        The known location.

    Examples
    --------
    >>> import numpy as np
    >>> from pyhydro.legacy import vgama
    >>> x = vgama((np.arange(732) + 0.5) / 732, 3, 2, 10)
    >>> round(pgamap(x, 10).shape, 1)
    3.0
    """
    return fit_sample(fortran.pgamap, "gc s", x, xo=xo)


def pgamat(x: Numbers, xo: float, xh: float) -> OrstomFit:
    """The truncated gamma distribution (12.4.7).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    xo : float
        The known location.
    xh : float
        The threshold. Smaller values are counted, but their size is not used.

    Examples
    --------
    >>> import numpy as np
    >>> from pyhydro.legacy import vgamat
    >>> x = vgamat((np.arange(732) + 0.5) / 732, 0.8, 10, 0, 0.3)
    >>> round(pgamat(x, 0, 1).f0, 1)
    0.3
    """
    return fit_sample(fortran.pgamat, "gc s fo", x, xo=xo, xh=xh)


def pgamaj(
    rain: Numbers, flags: Numbers, xo: float, xh: float, *, first_year: int | None = None
) -> OrstomFit:
    """The truncated gamma distribution, for daily rainfall (12.4.8).

    Parameters
    ----------
    rain : array_like, shape (years, 366)
        NaN marks a day that was not observed, or does not exist.
    flags : array_like, shape (years,)
        1 for a complete year, 0 for one used despite remarks, -1 for one left out.
    xo, xh : float
        The location and the threshold.
    first_year : int, optional
        The year of the first row. With it, day 366 of a common year may be zero as well as NaN.

    Examples
    --------
    >>> import numpy as np
    >>> from pyhydro.legacy import vgamat
    >>> x = vgamat((np.arange(732) + 0.5) / 732, 0.8, 10, 0, 0.3)
    >>> round(pgamaj(x.reshape(2, 366), [1, 1], 0, 1).shape, 1)
    0.8
    """
    return fit_daily(fortran.pgamaj, "gc s fo", rain, flags, xo, xh, first_year)


def pexge(x: Numbers, xs: float, ss: float, ds: float, *, as_listed: bool = False) -> OrstomFit:
    """The generalised exponential distribution by maximum likelihood (12.5.3).

    Where the likelihood has no solution, a mean gives the location.

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    xs : float
        The furthest location that is accepted.
    ss : float
        The sign of the scale: +1 or -1.
    ds : float
        The sign of the shape: +1 or -1.
    as_listed : bool
        Follow the listing's single search, with its false root at a shape of 1.

    Examples
    --------
    >>> import numpy as np
    >>> from pyhydro.legacy import vexge
    >>> x = vexge((np.arange(732) + 0.5) / 732, 0.5, 2, 10)
    >>> round(pexge(x, 0, 1, 1).shape, 1)
    0.5
    """
    return fit_sample(fortran.pexge, "de s xo", x, bool(as_listed), xs=xs, ss=ss, ds=ds)


def pexgef(x: Numbers, xs: float, ss: float, de: float, *, as_listed: bool = False) -> OrstomFit:
    """The generalised exponential distribution, with a known shape (12.5.4).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    xs : float
        The furthest location that is accepted.
    ss : float
        The sign of the scale: +1 or -1.
    de : float
        The known shape.
    as_listed : bool
        Stop where the original does, even if that is no root: far from the sample.

    Examples
    --------
    >>> import numpy as np
    >>> from pyhydro.legacy import vexge
    >>> x = vexge((np.arange(732) + 0.5) / 732, 0.5, 2, 10)
    >>> round(pexgef(x, 0, 1, 0.5).location, 1)
    10.0
    """
    fit = fit_sample(fortran.pexgef, "s xo", x, bool(as_listed), xs=xs, ss=ss, de=de)
    return doubt("pexgef", fit, excludes(vector(x), fit))


def pexgep(x: Numbers, xo: float, ss: float, ds: float) -> OrstomFit:
    """The generalised exponential distribution, with a known location (12.5.5).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    xo : float
        The known location.
    ss : float
        The sign of the scale: +1 or -1.
    ds : float
        The sign of the shape: +1 or -1.

    Examples
    --------
    >>> import numpy as np
    >>> from pyhydro.legacy import vexge
    >>> x = vexge((np.arange(732) + 0.5) / 732, 0.5, 2, 10)
    >>> round(pexgep(x, 10, 1, 1).shape, 1)
    0.5
    """
    return fit_sample(fortran.pexgep, "de s", x, xo=xo, ss=ss, ds=ds)


def pexget(x: Numbers, xo: float, xh: float) -> OrstomFit:
    """The truncated Goodrich distribution (12.5.8).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    xo : float
        The known location.
    xh : float
        The threshold. Smaller values are counted, but their size is not used.

    Examples
    --------
    >>> import numpy as np
    >>> from pyhydro.legacy import vexget
    >>> x = vexget((np.arange(732) + 0.5) / 732, 1.2, 10, 0, 0.3)
    >>> round(pexget(x, 0, 1).f0, 1)
    0.3
    """
    return fit_sample(fortran.pexget, "de s fo", x, xo=xo, xh=xh)


def pexgej(
    rain: Numbers, flags: Numbers, xo: float, xh: float, *, first_year: int | None = None
) -> OrstomFit:
    """The truncated Goodrich distribution, for daily rainfall (12.5.9).

    Parameters
    ----------
    rain : array_like, shape (years, 366)
        NaN marks a day that was not observed, or does not exist.
    flags : array_like, shape (years,)
        1 for a complete year, 0 for one used despite remarks, -1 for one left out.
    xo, xh : float
        The location and the threshold.
    first_year : int, optional
        The year of the first row. With it, day 366 of a common year may be zero as well as NaN.

    Examples
    --------
    >>> import numpy as np
    >>> from pyhydro.legacy import vexget
    >>> x = vexget((np.arange(732) + 0.5) / 732, 1.2, 10, 0, 0.3)
    >>> round(pexgej(x.reshape(2, 366), [1, 1], 0, 1).shape, 1)
    1.2
    """
    return fit_daily(fortran.pexgej, "de s fo", rain, flags, xo, xh, first_year)


def pbetam(x: Numbers) -> OrstomFit:
    """The beta distribution by its four moments (12.6.3).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.

    Examples
    --------
    >>> import numpy as np
    >>> from pyhydro.legacy import vbeta
    >>> x = vbeta((np.arange(732) + 0.5) / 732, 2, 3, 5, 10)
    >>> round(pbetam(x).location, 1)
    10.0
    """
    fit = fit_sample(fortran.pbetam, "p q s xo", x)
    return doubt("pbetam", fit, excludes(vector(x), fit))
