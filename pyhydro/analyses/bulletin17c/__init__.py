"""Bulletin 17C (England and others, 2019), as PeakFQ 7.5.1 computes it."""
