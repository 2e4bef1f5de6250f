"""All of `hold`: its commands, the helper, the channel to it, and the shell code in files of its own."""
