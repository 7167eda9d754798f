"""The commands `legacy` and `itco`, which run the original programs."""
