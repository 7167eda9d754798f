"""A file for each analysis, which declares it to the faces as `ANALYSIS`."""
