"""A folder for each analysis. Its `options.py` offers it to the faces, as `ANALYSIS`."""
