"""The original programs, under their own names: same methods, stopping rules and limits."""

from pyhydro.legacy._approximations import approximate_gamma, approximate_gamma_cdf, approximate_log_gamma, approximate_normal_cdf, approximate_normal_quantile, randu
from pyhydro.legacy._crosscheck import CrossCheck, crosscheck
from pyhydro.legacy._fisher import q, q_terms
from pyhydro.legacy._homogk import david_cdf, david_limit, fisz_chang_limit, gnedenko_cdf, kiefer_cdf, kolmogorov_cdf, megreditchian_cdf, megreditchian_critical, megreditchian_determinant, megreditchian_limit, ozols_cdf, ozols_limit, smirnov_cdf
from pyhydro.legacy._itco import ItcoResult, fac, hzk, itco
from pyhydro.legacy._moments import NormalityCheck, beta_moments, cumulants, galton_moments, gamma_moments, genexp_moments, gumbel_moments, normality
from pyhydro.legacy._orstom_fits import pnorm, pgumb, plogn, plognp, plognt, pgama, pgamap, pgamat, pgamaj, pexge, pexgef, pexgep, pexget, pexgej, pbetam, OrstomFit
from pyhydro.legacy._orstom_functions import fnorm, vnorm, fgumb, vgumb, flogn, vlogn, flognt, vlognt, fgama, vgama, fgamat, vgamat, fexge, vexge, fexget, vexget, fbeta, vbeta, fstud, vstud, fchid, vchid, vgamma, psi, vpsi, psipr
from pyhydro.legacy._reproduce import ReproducedTable, reproduce

__all__ = ['CrossCheck', 'ItcoResult', 'NormalityCheck', 'OrstomFit', 'ReproducedTable', 'approximate_gamma', 'approximate_gamma_cdf', 'approximate_log_gamma', 'approximate_normal_cdf', 'approximate_normal_quantile', 'beta_moments', 'crosscheck', 'cumulants', 'david_cdf', 'david_limit', 'fac', 'fbeta', 'fchid', 'fexge', 'fexget', 'fgama', 'fgamat', 'fgumb', 'fisz_chang_limit', 'flogn', 'flognt', 'fnorm', 'fstud', 'galton_moments', 'gamma_moments', 'genexp_moments', 'gnedenko_cdf', 'gumbel_moments', 'hzk', 'itco', 'kiefer_cdf', 'kolmogorov_cdf', 'megreditchian_cdf', 'megreditchian_critical', 'megreditchian_determinant', 'megreditchian_limit', 'normality', 'ozols_cdf', 'ozols_limit', 'pbetam', 'pexge', 'pexgef', 'pexgej', 'pexgep', 'pexget', 'pgama', 'pgamaj', 'pgamap', 'pgamat', 'pgumb', 'plogn', 'plognp', 'plognt', 'pnorm', 'psi', 'psipr', 'q', 'q_terms', 'randu', 'reproduce', 'smirnov_cdf', 'vbeta', 'vchid', 'vexge', 'vexget', 'vgama', 'vgamat', 'vgamma', 'vgumb', 'vlogn', 'vlognt', 'vnorm', 'vpsi', 'vstud']
