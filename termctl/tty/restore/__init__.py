"""Own the changes to a terminal, and undo them at an exit, a signal, a stop or a crash."""
