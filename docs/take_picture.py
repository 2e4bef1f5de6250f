"""Take the README's picture: real keys, pressed in a real xterm. Run it with `make picture`."""

import subprocess
import tempfile
import time
from pathlib import Path

from tests.support.desktop import Desktop
from tests.support.tools import until

PICTURE = Path(__file__).with_name("watch-keys.png")
KEYS = "ctrl+Right Up a udiaeresis alt+x Tab shift+F5 ctrl+shift+Home BackSpace ctrl+z Escape".split()
LOOK = {
    "faceName": "DejaVu Sans Mono",
    "faceSize": 12,
    "background": "#1c1f26",
    "foreground": "#d8dee9",
    "color5": "#c792ea",
    "internalBorder": 14,
    "metaSendsEscape": "true",
    "termName": "xterm-256color",
}

with Desktop() as desktop, tempfile.NamedTemporaryFile() as log:
    resources = [word for name, value in LOOK.items() for word in ("-xrm", f"*{name}: {value}")]
    command = ["script", "-qfc", "echo '$ termctl watch-keys'; termctl watch-keys", log.name]
    window = desktop.open_window("xterm", "-geometry", "80x20", *resources, "-e", *command)
    until(lambda: b"TIME" in Path(log.name).read_bytes())
    for key in KEYS:
        desktop.press(key)
        time.sleep(0.3)  # a person's pace
    subprocess.run(["import", "-window", window, "-strip", PICTURE], env=desktop.environment, check=True)
    desktop.press("ctrl+c", "ctrl+c")
