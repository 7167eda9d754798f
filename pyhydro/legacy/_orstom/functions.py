"""The functions of the ORSTOM library: Brunet-Moret, chapter XII.

They broadcast over arrays. Arguments come in the paper's order and under its names.
"""

from pyhydro.base.arguments import Numbers, Reals
from pyhydro.base.native import brunet_moret_laws as fortran
from pyhydro.legacy._call import evaluate


def fnorm(x: Numbers, s: Numbers, xo: Numbers) -> Reals:
    """The probability of non-exceedance in the normal distribution (12.1.1).

    Parameters
    ----------
    x : array_like
        The value.
    s : array_like
        The scale.
    xo : array_like
        The location.

    Examples
    --------
    >>> round(fnorm(13, 2, 10), 3)
    0.933
    """
    return evaluate(fortran.fnorm, x=x, s=s, xo=xo)


def vnorm(p: Numbers, s: Numbers, xo: Numbers) -> Reals:
    """The quantile of the normal distribution (12.1.2).

    Parameters
    ----------
    p : array_like
        The probability of non-exceedance.
    s : array_like
        The scale.
    xo : array_like
        The location.

    Examples
    --------
    >>> round(vnorm(0.9, 2, 10), 3)
    12.563
    """
    return evaluate(fortran.vnorm, p=p, s=s, xo=xo)


def fgumb(x: Numbers, s: Numbers, xo: Numbers) -> Reals:
    """The probability of non-exceedance in Gumbel's distribution (12.2.1).

    Parameters
    ----------
    x : array_like
        The value.
    s : array_like
        The scale; a negative one gives the distribution of minima.
    xo : array_like
        The location.

    Examples
    --------
    >>> round(fgumb(13, 2, 10), 3)
    0.8
    """
    return evaluate(fortran.fgumb, x=x, s=s, xo=xo)


def vgumb(p: Numbers, s: Numbers, xo: Numbers) -> Reals:
    """The quantile of Gumbel's distribution (12.2.2).

    Parameters
    ----------
    p : array_like
        The probability of non-exceedance.
    s : array_like
        The scale; a negative one gives the distribution of minima.
    xo : array_like
        The location.

    Examples
    --------
    >>> round(vgumb(0.9, 2, 10), 3)
    14.501
    """
    return evaluate(fortran.vgumb, p=p, s=s, xo=xo)


def flogn(x: Numbers, si: Numbers, s: Numbers, xo: Numbers) -> Reals:
    """The probability of non-exceedance in Galton's distribution (12.3.1).

    Parameters
    ----------
    x : array_like
        The value.
    si : array_like
        The shape: the deviation of the logarithm.
    s : array_like
        The scale.
    xo : array_like
        The location.

    Examples
    --------
    >>> round(flogn(13, 0.5, 2, 10), 3)
    0.791
    """
    return evaluate(fortran.flogn, x=x, si=si, s=s, xo=xo)


def vlogn(p: Numbers, si: Numbers, s: Numbers, xo: Numbers) -> Reals:
    """The quantile of Galton's distribution (12.3.2).

    Parameters
    ----------
    p : array_like
        The probability of non-exceedance.
    si : array_like
        The shape: the deviation of the logarithm.
    s : array_like
        The scale.
    xo : array_like
        The location.

    Examples
    --------
    >>> round(vlogn(0.9, 0.5, 2, 10), 3)
    13.796
    """
    return evaluate(fortran.vlogn, p=p, si=si, s=s, xo=xo)


def flognt(x: Numbers, si: Numbers, s: Numbers, xo: Numbers, fo: Numbers) -> Reals:
    """The probability of non-exceedance in the truncated Galton distribution (12.3.5).

    Parameters
    ----------
    x : array_like
        The value.
    si : array_like
        The shape: the deviation of the logarithm.
    s : array_like
        The scale.
    xo : array_like
        The location.
    fo : array_like
        The mass at the location.

    Examples
    --------
    >>> round(flognt(13, 0.5, 2, 10, 0.2), 3)
    0.833
    """
    return evaluate(fortran.flognt, x=x, si=si, s=s, xo=xo, fo=fo)


def vlognt(p: Numbers, si: Numbers, s: Numbers, xo: Numbers, fo: Numbers) -> Reals:
    """The quantile of the truncated Galton distribution (12.3.6).

    Parameters
    ----------
    p : array_like
        The probability of non-exceedance.
    si : array_like
        The shape: the deviation of the logarithm.
    s : array_like
        The scale.
    xo : array_like
        The location.
    fo : array_like
        The mass at the location.

    Examples
    --------
    >>> round(vlognt(0.9, 0.5, 2, 10, 0.2), 3)
    13.555
    """
    return evaluate(fortran.vlognt, p=p, si=si, s=s, xo=xo, fo=fo)


def fgama(x: Numbers, gc: Numbers, s: Numbers, xo: Numbers, *, as_listed: bool = False) -> Reals:
    """The probability of non-exceedance in the gamma distribution (12.4.1).

    Parameters
    ----------
    x : array_like
        The value.
    gc : array_like
        The shape, below 113.
    s : array_like
        The scale.
    xo : array_like
        The location.
    as_listed : bool
        Round the number of terms down, as the paper does, for an error of up to 5e-7.

    Examples
    --------
    >>> round(fgama(13, 3, 2, 10), 3)
    0.191
    """
    return evaluate(fortran.fgama, x=x, gc=gc, s=s, xo=xo, listed=as_listed)


def vgama(p: Numbers, gc: Numbers, s: Numbers, xo: Numbers, *, as_listed: bool = False) -> Reals:
    """The quantile of the gamma distribution (12.4.2).

    Parameters
    ----------
    p : array_like
        The probability of non-exceedance.
    gc : array_like
        The shape, below 113.
    s : array_like
        The scale.
    xo : array_like
        The location.
    as_listed : bool
        Round the number of terms down, as the paper does, for an error of up to 5e-7.

    Examples
    --------
    >>> round(vgama(0.9, 3, 2, 10), 3)
    20.645
    """
    return evaluate(fortran.vgama, p=p, gc=gc, s=s, xo=xo, listed=as_listed)


def fgamat(
    x: Numbers, gc: Numbers, s: Numbers, xo: Numbers, fo: Numbers, *, as_listed: bool = False
) -> Reals:
    """The probability of non-exceedance in the truncated gamma distribution (12.4.5).

    Parameters
    ----------
    x : array_like
        The value.
    gc : array_like
        The shape, below 113.
    s : array_like
        The scale.
    xo : array_like
        The location.
    fo : array_like
        The mass at the location.
    as_listed : bool
        Round the number of terms down, as the paper does, for an error of up to 5e-7.

    Examples
    --------
    >>> round(fgamat(13, 3, 2, 10, 0.2), 3)
    0.353
    """
    return evaluate(fortran.fgamat, x=x, gc=gc, s=s, xo=xo, fo=fo, listed=as_listed)


def vgamat(
    p: Numbers, gc: Numbers, s: Numbers, xo: Numbers, fo: Numbers, *, as_listed: bool = False
) -> Reals:
    """The quantile of the truncated gamma distribution (12.4.6).

    Parameters
    ----------
    p : array_like
        The probability of non-exceedance.
    gc : array_like
        The shape, below 113.
    s : array_like
        The scale.
    xo : array_like
        The location.
    fo : array_like
        The mass at the location.
    as_listed : bool
        Round the number of terms down, as the paper does, for an error of up to 5e-7.

    Examples
    --------
    >>> round(vgamat(0.9, 3, 2, 10, 0.2), 3)
    19.992
    """
    return evaluate(fortran.vgamat, p=p, gc=gc, s=s, xo=xo, fo=fo, listed=as_listed)


def fexge(x: Numbers, de: Numbers, s: Numbers, xo: Numbers) -> Reals:
    """The probability of non-exceedance in the generalised exponential distribution (12.5.1).

    Parameters
    ----------
    x : array_like
        The value.
    de : array_like
        The shape, of either sign.
    s : array_like
        The scale, of either sign.
    xo : array_like
        The location.

    Examples
    --------
    >>> round(fexge(13, 0.5, 2, 10), 3)
    0.895
    """
    return evaluate(fortran.fexge, x=x, de=de, s=s, xo=xo)


def vexge(p: Numbers, de: Numbers, s: Numbers, xo: Numbers) -> Reals:
    """The quantile of the generalised exponential distribution (12.5.2).

    Parameters
    ----------
    p : array_like
        The probability of non-exceedance.
    de : array_like
        The shape, of either sign.
    s : array_like
        The scale, of either sign.
    xo : array_like
        The location.

    Examples
    --------
    >>> round(vexge(0.9, 0.5, 2, 10), 3)
    13.035
    """
    return evaluate(fortran.vexge, p=p, de=de, s=s, xo=xo)


def fexget(x: Numbers, de: Numbers, s: Numbers, xo: Numbers, fo: Numbers) -> Reals:
    """The probability of non-exceedance in the truncated generalised exponential distribution
    (12.5.6).

    Parameters
    ----------
    x : array_like
        The value.
    de : array_like
        The shape, of either sign.
    s : array_like
        The scale, which must be positive.
    xo : array_like
        The location.
    fo : array_like
        The mass at the location.

    Examples
    --------
    >>> round(fexget(13, 0.5, 2, 10, 0.2), 3)
    0.916
    """
    return evaluate(fortran.fexget, x=x, de=de, s=s, xo=xo, fo=fo)


def vexget(p: Numbers, de: Numbers, s: Numbers, xo: Numbers, fo: Numbers) -> Reals:
    """The quantile of the truncated generalised exponential distribution (12.5.7).

    Parameters
    ----------
    p : array_like
        The probability of non-exceedance.
    de : array_like
        The shape, of either sign.
    s : array_like
        The scale, which must be positive.
    xo : array_like
        The location.
    fo : array_like
        The mass at the location.

    Examples
    --------
    >>> round(vexget(0.9, 0.5, 2, 10, 0.2), 3)
    12.884
    """
    return evaluate(fortran.vexget, p=p, de=de, s=s, xo=xo, fo=fo)


def fbeta(x: Numbers, p: Numbers, q: Numbers, s: Numbers, xo: Numbers) -> Reals:
    """The probability of non-exceedance in the beta distribution (12.6.1).

    Parameters
    ----------
    x : array_like
        The value.
    p : array_like
        The shape at the lower bound.
    q : array_like
        The shape at the upper bound.
    s : array_like
        The width.
    xo : array_like
        The lower bound.

    Examples
    --------
    >>> round(fbeta(13, 2, 3, 5, 10), 3)
    0.821
    """
    return evaluate(fortran.fbeta, x=x, p=p, q=q, s=s, xo=xo)


def vbeta(fx: Numbers, p: Numbers, q: Numbers, s: Numbers, xo: Numbers) -> Reals:
    """The quantile of the beta distribution (12.6.2).

    Parameters
    ----------
    fx : array_like
        The probability of non-exceedance.
    p : array_like
        The shape at the lower bound.
    q : array_like
        The shape at the upper bound.
    s : array_like
        The width.
    xo : array_like
        The lower bound.

    Examples
    --------
    >>> round(vbeta(0.9, 2, 3, 5, 10), 3)
    13.398
    """
    return evaluate(fortran.vbeta, fx=fx, p=p, q=q, s=s, xo=xo)


def fstud(t: Numbers, nu: Numbers) -> Reals:
    """The probability that Student's variable exceeds t in absolute value (12.7.1).

    Parameters
    ----------
    t : array_like
        The value.
    nu : array_like
        The degrees of freedom.

    Examples
    --------
    >>> round(fstud(2, 10), 3)
    0.073
    """
    return evaluate(fortran.fstud, t=t, nu=nu)


def vstud(p: Numbers, nu: Numbers) -> Reals:
    """The t whose two-sided probability of exceedance is p (12.7.2).

    Parameters
    ----------
    p : array_like
        The probability of exceedance.
    nu : array_like
        The degrees of freedom.

    Examples
    --------
    >>> round(vstud(0.05, 10), 3)
    2.228
    """
    return evaluate(fortran.vstud, p=p, nu=nu)


def fchid(chi2: Numbers, nu: Numbers) -> Reals:
    """The probability that a chi-square variable exceeds chi2 (12.7.3).

    Parameters
    ----------
    chi2 : array_like
        The value.
    nu : array_like
        The degrees of freedom.

    Examples
    --------
    >>> round(fchid(12, 10), 3)
    0.285
    """
    return evaluate(fortran.fchid, chi2=chi2, nu=nu)


def vchid(p: Numbers, nu: Numbers) -> Reals:
    """The chi-square value whose probability of exceedance is p (12.7.4).

    Parameters
    ----------
    p : array_like
        The probability of exceedance.
    nu : array_like
        The degrees of freedom.

    Examples
    --------
    >>> round(vchid(0.05, 10), 3)
    18.307
    """
    return evaluate(fortran.vchid, p=p, nu=nu)


def vgamma(g: Numbers, side: Numbers) -> Reals:
    """The z at which Gamma(z) = g (12.8.3).

    Parameters
    ----------
    g : array_like
        The value of Gamma.
    side : array_like
        +1 for the root above 1.4616, and -1 for the one below.

    Examples
    --------
    >>> round(vgamma(24, 1), 3)
    5.0
    """
    return evaluate(fortran.vgamma, g=g, side=side)


def psi(z: Numbers) -> Reals:
    """The logarithmic derivative of Gamma, by the paper's quadrature (12.8.4).

    Parameters
    ----------
    z : array_like
        From above 0 to 1e6.

    Examples
    --------
    >>> round(psi(2), 3)
    0.423
    """
    return evaluate(fortran.psi, z=z)


def vpsi(y: Numbers) -> Reals:
    """The inverse of psi (12.8.5).

    Parameters
    ----------
    y : array_like
        The value of psi.

    Examples
    --------
    >>> round(vpsi(0), 3)
    1.462
    """
    return evaluate(fortran.vpsi, y=y)


def psipr(z: Numbers) -> Reals:
    """The derivative of psi, by the paper's quadrature (12.8.6).

    Parameters
    ----------
    z : array_like
        From above 0 to 1e6.

    Examples
    --------
    >>> round(psipr(2), 3)
    0.645
    """
    return evaluate(fortran.psipr, z=z)
