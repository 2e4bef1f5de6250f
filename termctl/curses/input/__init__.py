"""The machinery for input: the queues, and reading a key, a line or the mouse."""
