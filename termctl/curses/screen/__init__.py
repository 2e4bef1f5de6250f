"""The internals of a curses screen: windows, painting, dumps, and the terminal's modes."""
