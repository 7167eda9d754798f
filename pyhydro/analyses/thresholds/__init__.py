"""The choice of a threshold for peaks over threshold (POT)."""
