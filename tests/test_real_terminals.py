"""Real keys, pressed in real terminal emulators."""

import pytest

from tests.support.desktop import Desktop
from tests.support.tools import require, until

TERMINALS = {"xterm": ["xterm", "-fa", "DejaVu Sans Mono", "-e"], "kitty": ["kitty", "--config", "NONE"]}
SCRIPT = """
cd "$0"
stty -g > before
termctl watch-keys --protocol "$1" --focus --format name > keys
stty -g > after
termctl doctor > doctor; echo "status $?" >> doctor
stty raw; : > plain; exec dd bs=1 of=plain
"""


@pytest.mark.parametrize(
    ("terminal", "protocol"), [("xterm", "auto"), ("kitty", "auto"), ("kitty", "kitty-all")]
)
def test_chords_are_told_apart_and_nothing_leaks(tmp_path, terminal, protocol):
    def read(name):
        return (tmp_path / name).read_bytes().decode() if (tmp_path / name).exists() else ""

    def press_until_seen(key, name):
        desktop.press(key)
        return name in read("keys").split()

    require(terminal)
    with Desktop() as desktop:
        desktop.open_window(*TERMINALS[terminal], "sh", "-c", SCRIPT, tmp_path, protocol)
        until(lambda: press_until_seen("ctrl+1", "ctrl+1"))
        desktop.press("Tab", "ctrl+i", "Return", "shift+Return", "ctrl+Right", "shift+a", "ctrl+c", "ctrl+c")
        until((tmp_path / "plain").exists, describe=lambda: read("keys"))
        desktop.press("ctrl+i", "shift+Return", "Up")
        until(lambda: read("plain").endswith("A"), describe=lambda: read("plain"))
    pressed = [name for name in read("keys").split() if "_" not in name and ":" not in name]
    assert pressed[-8:] == ["tab", "ctrl+i", "enter", "shift+enter", "ctrl+right", "A", "ctrl+c", "ctrl+c"]
    assert read("plain") == "\t\r\x1b[A"
    assert read("after") == read("before")
    assert "status 0" in read("doctor")
