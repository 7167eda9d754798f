"""One distribution fitted to one sample, with its return levels and design levels."""
