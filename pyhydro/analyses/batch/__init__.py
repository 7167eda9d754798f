"""The command `batch`: a fit to each station of many files, a row for each."""
