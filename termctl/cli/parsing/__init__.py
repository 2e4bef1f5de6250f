"""From arguments to a call: commands as data, the quick matcher, and the click commands."""
