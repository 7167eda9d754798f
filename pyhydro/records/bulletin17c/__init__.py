"""The years of a Bulletin 17C study, each with its interval and its thresholds."""
