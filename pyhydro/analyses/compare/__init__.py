"""Several distributions fitted to one sample, and ranked."""
