"""The design level: the level exceeded once in T years, averaged over the posterior."""
