"""What we say that kitty sends, against real presses in kitty."""

import pytest

import termctl
from termctl.keys.encoder import bytes_sent
from termctl.keys.events import is_press
from termctl.keys.key_spelling import parse_press
from termctl.terminfo.builtin import xterm_like
from tests.support.desktop import Desktop
from tests.support.tools import json_lines, require, until
from tests.support.tools import termctl as run

# X's names, and ours.
KEYS = {name: name.lower() for name in "F1 F2 F3 F4 F5 F12 Up Left Home End Insert Delete Menu Tab".split()}
KEYS |= {"Prior": "pageup", "Return": "enter", "BackSpace": "backspace", "Escape": "escape", "space": "space"}
KEYS |= {"a": "a", "1": "1", "slash": "/", "bracketleft": "[", "KP_Add": "kp_add", "KP_Enter": "kp_enter"}
KEYS |= {f"KP_{name}": f"kp_{name.lower()}" for name in ("Up", "Home", "Begin", "Delete")}
MODIFIERS = ["", "shift+", "ctrl+", "alt+", "ctrl+shift+"]
TAKEN_BY_THE_WINDOW_MANAGER = ["alt+F4", "alt+Tab", "alt+Escape", "alt+space"]


def with_new_f3(raw):
    """Debian 12's kitty sends F3 in a form that the protocol has since withdrawn."""
    return b"\x1b[13" + raw[3:-1] + b"~" if raw.startswith(b"\x1b[") and raw.endswith(b"R") else raw


@pytest.mark.sweep
@pytest.mark.parametrize("flags", [1, 5, 9, 31])
def test_against_real_presses(tmp_path, flags):
    require("kitty")
    log = tmp_path / "log"
    chords = {held + key: held + name for key, name in KEYS.items() for held in MODIFIERS}
    chords = {chord: name for chord, name in chords.items() if chord not in TAKEN_BY_THE_WINDOW_MANAGER}
    script = rf"printf '\033[?1h\033=\033[>{flags}u\033[c'; stty raw -echo; exec cat > log"

    def presses():
        events = termctl.Decoder("xterm").feed(log.read_bytes())
        return [with_new_f3(event.raw) for event in events if is_press(event)]

    with Desktop() as desktop:
        kitty = ["kitty", "--config", "NONE", "-o", "clear_all_shortcuts=yes", "-d", tmp_path]
        desktop.open_window(*kitty, "sh", "-c", script)
        until(lambda: log.exists() and log.read_bytes())
        desktop.press(*chords)
        until(lambda: len(presses()) == len(chords), describe=lambda: repr(log.read_bytes()))
    entry = xterm_like("xterm")
    ours = {name: bytes_sent(entry, parse_press(name), True, flags) for name in chords.values()}
    assert ours == dict(zip(chords.values(), presses(), strict=True))


def test_a_chord_that_types_text_needs_all_keys_reported():
    forms = json_lines(run("keys", "--format", "json", "shift+space").stdout)
    assert [(bytes.fromhex(form["hex"]), form["when"]) for form in forms] == [
        (b"\x1b[32;2;32u", "kitty-all"),
        (b"\x1b[27;2;32~", "modify-other-keys"),
    ]
