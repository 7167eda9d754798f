"""A Bulletin 17C study as a reviewer reads it, and as PeakFQ reruns it."""
