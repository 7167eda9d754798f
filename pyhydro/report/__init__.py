"""Text, plots and the HTML page. Private: `pyhydro` exports what is public."""
