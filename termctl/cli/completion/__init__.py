"""The completion scripts. The shell code is in the files beside `scripts`."""
