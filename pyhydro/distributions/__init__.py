"""The probability distributions. Private: `pyhydro` exports what is public."""
