"""How to run a command in each of the real terminals that the tests use."""

COMMANDS = {
    "xterm": ["xterm", "-fa", "DejaVu Sans Mono", "-e"],
    "kitty": ["kitty"],
    "alacritty": ["alacritty", "-e"],
    "foot": ["foot"],
    "konsole": ["konsole", "-e"],
    "sakura": ["sakura", "-e"],
    "urxvt": ["urxvt", "-e"],
    "stterm": ["stterm", "-e"],
    "pterm": ["pterm", "-e"],
}
