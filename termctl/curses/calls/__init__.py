"""The public functions, grouped as the curses manual pages group them.

They check their arguments, and leave the work to the `screen` and `input` packages.
"""
