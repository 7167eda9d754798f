"""PeakFQ's specification files: reading, running and writing them, and PeakFQ's own answers."""
