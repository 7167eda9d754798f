"""What the USGS's codes and tables mean, whether they come in a file or in a DataFrame."""
