"""Record the number pad, Caps Lock and other layouts in real xterm and kitty.

python -m tests.keys.record_layouts > tests/keys/recordings/layouts/keys.tsv
"""

import subprocess
import tempfile
import time
from pathlib import Path

from tests.support.desktop import Desktop
from tests.support.tools import until

TERMINALS = {
    "xterm": (["xterm", "-fa", "DejaVu Sans Mono", "-xrm", "*metaSendsEscape: true", "-e"], "xterm"),
    "kitty": (["kitty", "--config", "NONE", "-o", "clear_all_shortcuts=yes"], "xterm-kitty"),
}
MODES = {
    "xterm": {"normal": "", "application": r"\033[?1h\033=", "modify-other-keys": r"\033[>4;2m"},
    "kitty": {"normal": "", "application": r"\033[?1h\033=", "kitty": r"\033[>5u", "kitty-all": r"\033[>31u"},
}
# X's key codes, so that a key is pressed by its place, whatever the layout. They go by the US labels.
CODES = {"ctrl": 37, "shift": 50, "alt": 64, "caps": 66, "num": 77, "1": 10, "2": 11, "7": 16, "equal": 21}
CODES |= {"q": 24, "w": 25, "y": 29, "a": 38, "semicolon": 47, "c": 54}
CODES |= {"pad1": 87, "pad8": 80, "pad_add": 86, "pad_enter": 104, "pad_dot": 91, "pad_divide": 106}
# The layout, the lock that is on, and each chord with the name that it should get.
GROUPS = [
    ("us", "", "pad1 kp_end pad8 kp_up pad_add kp_add pad_enter kp_enter pad_divide kp_divide"),
    ("us", "num", "pad1 kp_1 pad8 kp_8 pad_add kp_add pad_enter kp_enter pad_dot kp_decimal ctrl+c ctrl+c"),
    ("us", "caps", "a A shift+a a ctrl+c ctrl+c alt+a alt+a ctrl+shift+a ctrl+shift+a 1 1 shift+1 !"),
    ("us", "", "ctrl+shift+equal ctrl++ ctrl+shift+2 ctrl+@ alt+shift+1 alt+!"),
    (
        "de",
        "",
        "y z semicolon ö shift+semicolon Ö ctrl+y ctrl+z alt+semicolon alt+ö shift+7 / ctrl+shift+7 ctrl+/",
    ),
    ("fr", "", "q a 2 é shift+2 2 shift+1 1 alt+shift+2 alt+2 ctrl+q ctrl+a"),
    ("ru", "", "w ц shift+w Ц ctrl+w ctrl+w ctrl+c ctrl+c"),
]


def press(desktop, chord):
    codes = [str(CODES[name]) for name in chord.split("+")]
    desktop.xdotool(*(word for code in codes for word in ("keydown", code)))
    desktop.xdotool(*(word for code in reversed(codes) for word in ("keyup", code)))
    time.sleep(0.25)  # a chord may send nothing, so there is no condition to wait for


def record(terminal, mode, layout, lock, chords):
    command, term = TERMINALS[terminal]
    with Desktop() as desktop, tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        press(desktop, "shift")  # X resets the layout at a keyboard's first key
        subprocess.run(["setxkbmap", layout], env=desktop.environment, check=True)
        script = f"printf '{MODES[terminal][mode]}'; stty raw -echo; exec cat > {log}"
        desktop.open_window(*command, "sh", "-c", script)
        until(log.exists)
        time.sleep(1)
        if lock:
            press(desktop, lock)
        for keys, name in zip(chords[::2], chords[1::2], strict=True):
            before = log.stat().st_size
            press(desktop, keys)
            print(terminal, term, mode, layout, lock, keys, name, log.read_bytes()[before:].hex(), sep="\t")


if __name__ == "__main__":
    print("terminal", "TERM", "mode", "layout", "lock", "place", "pressed", "hex", sep="\t")
    for terminal, modes in MODES.items():
        for mode in modes:
            for layout, lock, chords in GROUPS:
                record(terminal, mode, layout, lock, chords.split())
