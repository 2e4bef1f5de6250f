"""All of `hold`: its commands, the helper, the channel to it, and the shell code in files of its own."""

# Set when the `termctl` function runs the real command in the place of the helper.
ANSWER_VARIABLE = "TERMCTL_HOLD_ANSWER"
