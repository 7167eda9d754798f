"""Rainfall intensity-duration-frequency (IDF) curves, and design storms."""
