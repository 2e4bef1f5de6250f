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


WRECKS = r"""
cd "$0"
printf '\033[>1u\033[?1049h\033[>1u\033[?7l\033[5;20r\033[?6h\033[4h\033[?1003h\033[?2004h\033[?25l\033(0'
termctl doctor > wrecked
termctl reset
termctl doctor > repaired
printf '\033[?1049h'; termctl doctor > other-screen; printf '\033[?1049l'
position() { printf '\033[6n'; termctl read-key --accept reply --format unctrl >> positions; }
echo; echo; printf abc; stty -echo; position; termctl reset; stty -echo; position
: > done
"""


@pytest.mark.parametrize("terminal", TERMINALS)
def test_what_a_crash_leaves_is_seen_and_repaired(tmp_path, terminal):
    require(terminal)
    with Desktop() as desktop:
        desktop.start(*TERMINALS[terminal], "sh", "-c", WRECKS, tmp_path)
        until((tmp_path / "done").exists, seconds=90)
    wrecked = " ".join((tmp_path / "wrecked").read_text().split())
    symptoms = ["alternate screen", "origin mode", "insert mode", "no line wrap", "mouse", "scrolling region"]
    symptoms.append("line-drawing" if terminal == "xterm" else "kitty keyboard")
    assert [symptom for symptom in symptoms if symptom not in wrecked] == []
    assert "No fault" in (tmp_path / "repaired").read_text()
    assert "keyboard" not in (tmp_path / "other-screen").read_text()
    before, after = (tmp_path / "positions").read_text().split()
    assert before == after
