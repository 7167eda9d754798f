"""The design level: the level passed once in T years, averaged over the posterior."""
