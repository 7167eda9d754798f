"""The names of the methods, in a sentence."""

METHOD_TITLES = {
    "mom": "moments",
    "lmom": "L-moments",
    "ml": "maximum likelihood",
    "bayes": "Bayesian inference",
}
UNCERTAINTY_TITLES = {
    "none": "none",
    "boot": "bootstrap",
    "pboot": "parametric bootstrap",
    "normal": "normal approximation",
    "bayes": "posterior, by MCMC",
    "pivotal": "pivotal draws",
    "profile": "profile likelihood",
}
