"""The command `homogk`: Der Megreditchian's (1986) tests of several samples."""
