"""Read a key, read a line, or ask the terminal a question."""
