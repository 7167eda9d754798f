"""The page in the browser: a thin face on the same steps as the command line."""
