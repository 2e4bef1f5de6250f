"""From a key that does not work to one that does, with real presses in xterm and kitty."""

import json
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.doctor.test_cures import faults, keep
from tests.support.desktop import Desktop
from tests.support.tools import require, until

# Each key, with xdotool's name for it, and the keys of a line that gives one of the results if it works.
TRIALS = {
    "ctrl+right": ("ctrl+Right", "w space a a space b b ctrl+a KEY KEY x", ["aax bb", "aa xbb"]),
    "home": ("Home", "space a a KEY w", ["aa"]),
    "delete": ("Delete", "w space a a b Left KEY", ["aa"]),
    "backspace": ("BackSpace", "w space a a b KEY", ["aa"]),
    "ctrl+backspace": ("ctrl+BackSpace", "w space a a space b b b KEY", ["aa"]),
    "alt+b": ("alt+b", "w space a a space b b KEY x", ["aa xbb"]),
    "ctrl+s": ("ctrl+s", "w space a a KEY z z ctrl+g", ["aa"]),
    "shift+enter": ("shift+Return", "w space a a KEY BackSpace b", ["aab"]),
}
STARTUP = """
w() { echo "$*" > ~/part; mv ~/part ~/result; }
c() { . ~/command; }
count() { echo >> ~/prompts; }
PROMPT_COMMAND=count precmd_functions=(count)
"""


class User:
    def __init__(self, desktop, home, command, socket_folder):
        self.desktop = desktop
        self.home = home
        self.command = command
        self.socket_folder = socket_folder
        self.socket = None

    def read(self, name):
        return (self.home / name).read_text() if (self.home / name).exists() else ""

    def until_prompt(self, action):
        before = self.read("prompts")
        action()
        until(lambda: self.read("prompts") != before, seconds=60)

    def open_terminal(self):
        """Each has a tmux server of its own, which reads the user's file afresh."""
        *terminal, shell = self.command
        if self.socket_folder:
            self.socket = tempfile.mktemp(dir=self.socket_folder)
            terminal += ["tmux", "-S", self.socket, "new"]
        self.until_prompt(lambda: self.desktop.open_window(*terminal, shell))

    def start(self, line):
        (self.home / "command").write_text(line + "\n")
        self.desktop.press("c", "Return")

    def doctor(self, name, key):
        def consult():
            (self.home / "hint").unlink(missing_ok=True)
            self.start(f"termctl doctor {name} --format json > ~/report 2> ~/hint")
            until(lambda: "press" in self.read("hint"))
            self.desktop.press(key)

        self.until_prompt(consult)
        return json.loads(self.read("report"))

    def result_of(self, keys):
        (self.home / "result").unlink(missing_ok=True)
        self.until_prompt(lambda: self.desktop.press(*keys, "Return"))
        return until(
            lambda: self.read("result"), describe=lambda: f"{keys} after {self.read('report')}"
        ).strip()


def tmux_clients(socket):
    command = ["tmux", "-S", socket, "list-clients", "-F", "#{client_created} #{client_termfeatures}"]
    return subprocess.run(command, capture_output=True, text=True).stdout


@pytest.mark.parametrize("shell", ["bash", "zsh"])
@pytest.mark.parametrize("in_tmux", [False, True], ids=["alone", "in tmux"])
@pytest.mark.parametrize("terminal", ["xterm", "kitty"])
def test_each_key_works_after_its_cures(tmp_path, terminal, in_tmux, shell):
    require(terminal, shell, "tmux")
    (tmp_path / f".{shell}rc").write_text(STARTUP)
    command = ["xterm", "-fa", "DejaVu Sans Mono", "-e"] if terminal == "xterm" else ["kitty"]
    layers = {}
    with Desktop() as desktop, tempfile.TemporaryDirectory() as folder:
        desktop.environment["XENVIRONMENT"] = str(tmp_path / ".Xresources")
        user = User(desktop, tmp_path, [*command, shell], in_tmux and folder)
        user.open_terminal()
        try:
            for name, (key, line, results) in TRIALS.items():
                while found := faults(report := user.doctor(name, key)):
                    layers.setdefault(name, []).append(report["layers"][-1]["layer"])
                    assert len(layers[name]) <= 2, report
                    for finding in found:
                        keep(finding)
                        if finding["cure"]:
                            user.until_prompt(lambda finding=finding: user.start(finding["cure"]))
                        if finding["check"] == "tmux-extended-keys":
                            until(lambda: "extkeys" in tmux_clients(user.socket))
                    if not all(finding["cure"] for finding in found):
                        user.open_terminal()
                assert user.result_of(line.replace("KEY", key).split()) in results, (name, report)
        finally:
            for socket in Path(folder).iterdir():
                subprocess.run(["tmux", "-S", socket, "kill-server"], capture_output=True)
    assert layers["ctrl+s"] == ["driver"]
    assert layers["shift+enter"] == ["tmux" if in_tmux and terminal == "xterm" else "terminal", "program"]
    assert layers.get("alt+b") == (["terminal"] if terminal == "xterm" else None)
    assert "backspace" not in layers
