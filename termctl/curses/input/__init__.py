"""The internals of curses input: the queues, and reading a key, a line or a mouse event."""
