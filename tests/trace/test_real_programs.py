"""Real programs look the same under `trace`, and the trace agrees with strace and with the bytes."""

import re
import sys

import pytest

from tests.support.pty import PROMPT
from tests.support.tools import json_lines, require

TEXTUAL = """
from textual.app import App
from textual.widgets import Label
class Sample(App):
    BINDINGS = [("q", "quit"), ("down", "mark")]
    def compose(self): yield Label("alpha")
    def action_mark(self): self.query_one(Label).update("marked")
Sample().run()
"""
# The command, what shows that it is ready, keys, what shows that it has had them, and the keys that quit it.
PROGRAMS = {
    "vim": ("vim --clean -n text", "alpha", "Down i Z Escape", "Zbeta", "Z Q"),
    "nvim": ("nvim --clean -n text", "alpha", "Down i Z", "Zbeta", "C-c Z Q"),
    "nano": ("nano -I text", "alpha", "Down Z", "Zbeta", "C-x n"),
    "less": ("less text", "alpha", "Down / b", "\n/b", "BSpace BSpace q"),
    "htop": ("htop -d 600", "Quit", "Down F1", "Press any key", "q q"),
    "fzf": ("fzf <text", "2/2", "Down b", "1/2", "Enter"),
    "tmux": (
        "env TMUX= tmux -S ~/inner -f /dev/null new 'cat text; cat' \\; set status off",
        "alpha",
        "Down Z",
        "Z",
        "C-c",
    ),
    "python": (f"{sys.executable} -q", ">>>", "6 Down * 7 Enter", "42\n>>>", "C-d"),
    "textual": (f"{sys.executable} app.py", "alpha", "Down", "marked", "q"),
}
MODES = {
    "1049": "alt-screen",
    "2004": "paste",
    "1000": "mouse",
    "1002": "mouse",
    "1004": "focus",
    "1": "keypad",
}


def screen_of(tmux, prefix, name):
    command, ready, keys, done, quit_keys = PROGRAMS[name]
    tmux.enter(f"clear; {prefix} {command}; echo en''ded")
    tmux.until(lambda: ready in tmux("capture-pane", "-p"))
    tmux.keys(*keys.split())
    tmux.until(lambda: done in tmux("capture-pane", "-p"))
    screens = [None]
    tmux.until(lambda: screens.append(tmux("capture-pane", "-pe")) or screens[-9:] == screens[-1:] * 9)
    for key in quit_keys.split():
        tmux.keys(key)
    tmux.expect(f"ended\n{PROMPT.strip()}")
    tmux.enter("clear")
    tmux.until(lambda: "ended" not in tmux("capture-pane", "-p"))
    tmux("clear-history")
    return screens[-1]


@pytest.mark.sweep
@pytest.mark.parametrize("name", PROGRAMS)
def test_the_same_screen_and_a_true_trace(tmux, tmp_path, name):
    require("strace", *({name} - {"python", "textual"}))
    (tmp_path / "text").write_text("alpha\nbeta\n")
    (tmp_path / "app.py").write_text(TEXTUAL)
    tmux.enter("cd")
    plain = screen_of(tmux, "", name)
    tmux("pipe-pane", f"cat > {tmp_path}/bytes")
    prefix = "termctl trace --format json --log log -- strace -f -qq -v -e trace=ioctl -o calls"
    assert screen_of(tmux, prefix, name) == plain
    records = json_lines((tmp_path / "log").read_text())
    traced = {(one["name"], one.get("value")) for one in records if one["type"] == "mode"}
    # The shell's own paste mode comes before the program and after it.
    raw = (tmp_path / "bytes").read_text(errors="replace").partition("\x1b[?2004l")[2].partition("ended")[0]
    numbers = {number for found in re.findall(r"\x1b\[\?([\d;]+)h", raw) for number in found.split(";")}
    sent = {MODES[number] for number in numbers & set(MODES)} | ({"keypad"} if "\x1b=" in raw else set())
    assert {mode for mode in MODES.values() if (mode, "on") in traced} == sent
    flags = [
        set(one.split("|"))
        for one in re.findall(r"TCSETS.*c_lflag=([\w|]*)", (tmp_path / "calls").read_text())
    ]
    line_modes = {"cooked" if "ICANON" in one else "cbreak" if "ISIG" in one else "raw" for one in flags}
    traced_line_modes = {value for mode, value in traced if mode == "line-mode"}
    assert set() < traced_line_modes <= line_modes
    assert (("echo", "off") in traced) == any("ECHO" not in one for one in flags)
    assert "down" in [one["name"] for one in records]
