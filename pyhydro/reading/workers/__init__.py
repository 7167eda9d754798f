"""Scripts that `isolation` runs apart. They import nothing from the package."""
