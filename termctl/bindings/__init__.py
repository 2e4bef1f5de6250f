"""From a key and an action to the lines that bind it: one module for each program."""
