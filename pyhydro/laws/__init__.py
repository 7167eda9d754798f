"""The probability laws. Private: `pyhydro` exports what is public."""
