"""One module for each command or family. Each has a list, `COMMANDS`."""
