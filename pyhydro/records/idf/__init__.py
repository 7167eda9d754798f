"""From a rain gauge to its annual maximum depths over several durations."""
