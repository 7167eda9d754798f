"""From a file to a sample. Private: `pyhydro` exports what is public."""
