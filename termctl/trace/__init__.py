"""A program on a pty of its own: the relay, a parser of its output, and the line of time."""
