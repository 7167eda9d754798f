"""What Sphinx needs to build the manual."""
