"""Distributions whose location and scale follow covariates: Coles (2001), chapter 6."""
