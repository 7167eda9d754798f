"""The functions of the ORSTOM library: Brunet-Moret, chapter XII.

They broadcast over arrays. Arguments come in the paper's order and under its names: the value,
the shape (si, gc, de, or p and q), the scale s, the location xo, then the truncation fo.
"""

from typing import Any

from pyhydro.legacy._call import evaluate


def fnorm(x: Any, s: Any, xo: Any) -> Any:
    """The normal law's probability of non-exceedance."""
    return evaluate("fnorm", x=x, s=s, xo=xo)


def vnorm(p: Any, s: Any, xo: Any) -> Any:
    """The inverse of fnorm, by tangent and chord."""
    return evaluate("vnorm", p=p, s=s, xo=xo)


def fgumb(x: Any, s: Any, xo: Any) -> Any:
    """Gumbel's probability of non-exceedance; a negative scale gives the law of minima."""
    return evaluate("fgumb", x=x, s=s, xo=xo)


def vgumb(p: Any, s: Any, xo: Any) -> Any:
    """The inverse of fgumb."""
    return evaluate("vgumb", p=p, s=s, xo=xo)


def flogn(x: Any, si: Any, s: Any, xo: Any) -> Any:
    """Galton's probability of non-exceedance."""
    return evaluate("flogn", x=x, si=si, s=s, xo=xo)


def vlogn(p: Any, si: Any, s: Any, xo: Any) -> Any:
    """The inverse of flogn."""
    return evaluate("vlogn", p=p, si=si, s=s, xo=xo)


def flognt(x: Any, si: Any, s: Any, xo: Any, fo: Any) -> Any:
    """flogn with a mass fo at xo."""
    return evaluate("flognt", x=x, si=si, s=s, xo=xo, fo=fo)


def vlognt(p: Any, si: Any, s: Any, xo: Any, fo: Any) -> Any:
    """The inverse of flognt."""
    return evaluate("vlognt", p=p, si=si, s=s, xo=xo, fo=fo)


def fgama(x: Any, gc: Any, s: Any, xo: Any) -> Any:
    """The gamma law's probability of non-exceedance, for a shape below 113."""
    return evaluate("fgama", x=x, gc=gc, s=s, xo=xo)


def vgama(p: Any, gc: Any, s: Any, xo: Any) -> Any:
    """The inverse of fgama."""
    return evaluate("vgama", p=p, gc=gc, s=s, xo=xo)


def fgamat(x: Any, gc: Any, s: Any, xo: Any, fo: Any) -> Any:
    """fgama with a mass fo at xo."""
    return evaluate("fgamat", x=x, gc=gc, s=s, xo=xo, fo=fo)


def vgamat(p: Any, gc: Any, s: Any, xo: Any, fo: Any) -> Any:
    """The inverse of fgamat."""
    return evaluate("vgamat", p=p, gc=gc, s=s, xo=xo, fo=fo)


def fexge(x: Any, de: Any, s: Any, xo: Any) -> Any:
    """The generalised exponential probability of non-exceedance; de and s take any sign."""
    return evaluate("fexge", x=x, de=de, s=s, xo=xo)


def vexge(p: Any, de: Any, s: Any, xo: Any) -> Any:
    """The inverse of fexge."""
    return evaluate("vexge", p=p, de=de, s=s, xo=xo)


def fexget(x: Any, de: Any, s: Any, xo: Any, fo: Any) -> Any:
    """fexge with a mass fo at xo, for a positive scale."""
    return evaluate("fexget", x=x, de=de, s=s, xo=xo, fo=fo)


def vexget(p: Any, de: Any, s: Any, xo: Any, fo: Any) -> Any:
    """The inverse of fexget."""
    return evaluate("vexget", p=p, de=de, s=s, xo=xo, fo=fo)


def fbeta(x: Any, p: Any, q: Any, s: Any, xo: Any) -> Any:
    """The beta law's probability of non-exceedance, between xo and xo + s."""
    return evaluate("fbeta", x=x, p=p, q=q, s=s, xo=xo)


def vbeta(fx: Any, p: Any, q: Any, s: Any, xo: Any) -> Any:
    """The inverse of fbeta, at the probability fx."""
    return evaluate("vbeta", fx=fx, p=p, q=q, s=s, xo=xo)


def fstud(t: Any, nu: Any) -> Any:
    """The probability that Student's variable exceeds t in absolute value."""
    return evaluate("fstud", t=t, nu=nu)


def vstud(p: Any, nu: Any) -> Any:
    """The t whose two-sided probability of exceedance is p."""
    return evaluate("vstud", p=p, nu=nu)


def fchid(chi2: Any, nu: Any) -> Any:
    """The probability that a chi-square variable exceeds chi2."""
    return evaluate("fchid", chi2=chi2, nu=nu)


def vchid(p: Any, nu: Any) -> Any:
    """The chi-square value whose probability of exceedance is p."""
    return evaluate("vchid", p=p, nu=nu)


def vgamma(g: Any, side: Any) -> Any:
    """The z with Gamma(z) = g: above 1.4616 if side is +1, below it if side is -1."""
    return evaluate("vgamma", g=g, side=side)


def psi(z: Any) -> Any:
    """The logarithmic derivative of Gamma, by the paper's quadrature, for 0 < z <= 1e6."""
    return evaluate("psi", z=z)


def vpsi(y: Any) -> Any:
    """The inverse of psi."""
    return evaluate("vpsi", y=y)


def psipr(z: Any) -> Any:
    """The derivative of psi, by the paper's quadrature, for 0 < z <= 1e6."""
    return evaluate("psipr", z=z)
