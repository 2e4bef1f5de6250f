"""Find a compiled terminfo entry, parse it, and expand its strings."""
