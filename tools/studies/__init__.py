"""Simulation studies behind the figures in docs/. `make studies` runs them."""
