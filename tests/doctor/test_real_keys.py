"""Each verdict and cure, with real presses in Debian's terminals. `make cures` prints the counts."""

import json
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import pytest

from tests.doctor.test_cures import keep
from tests.support.desktop import Desktop
from tests.support.terminals import COMMANDS
from tests.support.tools import require, until

# Each key, with xdotool's name for it, and the keys of a line that gives one of the results if it works.
TRIALS = {
    "ctrl+right": ("ctrl+Right", "w space a a space b b ctrl+a KEY KEY x", ["aax bb", "aa xbb"]),
    "ctrl+left": ("ctrl+Left", "w space a a space b b KEY x", ["aa xbb"]),
    "home": ("Home", "space a a KEY w", ["aa"]),
    "end": ("End", "w space a a ctrl+a KEY b", ["aab"]),
    "delete": ("Delete", "w space a a b Left KEY", ["aa"]),
    "ctrl+delete": ("ctrl+Delete", "w space a a space b b Left Left KEY", ["aa"]),
    "ctrl+backspace": ("ctrl+BackSpace", "w space a a space b b b KEY", ["aa"]),
    "alt+b": ("alt+b", "w space a a space b b KEY x", ["aa xbb"]),
    "ctrl+s": ("ctrl+s", "w space a a KEY z z ctrl+g ctrl+e", ["aa"]),
    "shift+enter": ("shift+Return", "w space a a KEY BackSpace b", ["aab"]),
}
# Letters, Space, Enter, Backspace, Left, Right, Ctrl+A, Ctrl+E and Shift, and then the old settings' key.
ORDINARY = "space a b x BackSpace Left Left Right shift+c ctrl+a w ctrl+e d F9"
STARTUP = """
w() { echo "$*" > ~/result; }
c() { . ~/command; }
m() { echo >> ~/marks; }
m
"""
X_RESOURCES = 'XTerm*VT100.translations: #override <Key>F9: string("z")\nURxvt.keysym.F9: z\n'
KEYTAB = Path("/usr/share/konsole/default.keytab")
# For each terminal that has one, a configuration in which F9 types z.
CONFIGURATIONS = {
    "xterm": (".Xresources", X_RESOURCES),
    "kitty": (".config/kitty/kitty.conf", "map f9 send_text all z"),
    "alacritty": (".config/alacritty/alacritty.yml", "key_bindings:\n- { key: F9, chars: z }\n"),
    "foot": (".config/foot/foot.ini", "[text-bindings]\nz = F9\n[scrollback]\nlines=99\n"),
    "konsole": (".local/share/konsole/default.keytab", 'key F9-AnyModifier : "z"\n'),
    "urxvt": (".Xresources", X_RESOURCES),
}
CASES = [(terminal, shell, False) for terminal in COMMANDS for shell in ("bash", "zsh")]
CASES += [(terminal, "bash", True) for terminal in ("xterm", "kitty", "foot", "sakura")]


class User:
    def __init__(self, desktop, home, command, socket_folder):
        self.desktop = desktop
        self.home = home
        self.command = command
        self.socket_folder = socket_folder

    def read(self, name):
        return (self.home / name).read_text() if (self.home / name).exists() else ""

    def until_mark(self, action):
        before = self.read("marks")
        action()
        until(lambda: self.read("marks") != before, seconds=60, describe=lambda: self.read("report"))

    def open_terminal(self):
        """Each has a tmux server of its own, which reads the user's file afresh."""
        *terminal, shell = self.command
        terminal += ["env", f"HOME={self.home}"]  # some terminals put the account's own in its place
        if self.socket_folder:
            terminal += ["tmux", "-S", tempfile.mktemp(dir=self.socket_folder), "new"]
        start = self.desktop.start if terminal[0] == "foot" else self.desktop.open_window
        self.until_mark(lambda: start(*terminal, shell))
        (self.home / "command").write_text("m")
        before = self.read("marks")  # a new window may miss the first keys
        until(lambda: self.read("marks") != before, lambda: self.desktop.press("ctrl+u", "c", "Return"))

    def doctor(self, name, key):
        for file in ("hint", "report"):
            (self.home / file).unlink(missing_ok=True)
        line = f"termctl doctor {name} --timeout 3 --format json > ~/part 2> ~/hint; mv ~/part ~/report"
        (self.home / "command").write_text(line)
        self.desktop.press("ctrl+u", "c", "Return")
        until(lambda: "press " in self.read("hint"))
        self.desktop.press(key)
        until(lambda: self.read("report") or "once more" in self.read("hint"))
        if not self.read("report"):
            self.desktop.press(key)
        return json.loads(until(lambda: self.read("report")))

    def result_of(self, keys):
        (self.home / "result").unlink(missing_ok=True)
        self.until_mark(lambda: self.desktop.press(*keys.split(), "Return", "ctrl+u", "m", "Return"))
        return self.read("result").strip()

    def works(self, name):
        key, line, results = TRIALS[name]
        # Ctrl+Q lifts a Ctrl+S that the driver has taken.
        is_paused = name == "ctrl+s" and "-ixon" not in self.read(f".{self.command[-1]}rc")
        return self.result_of(line.replace("KEY", f"{key} ctrl+q" if is_paused else key)) in results


def treat(user, name, counts):
    """Follow the advice as it is printed, until the key works or there is no more."""
    is_lost = False
    for _ in range(4):
        report, works = user.doctor(name, TRIALS[name][0]), user.works(name)
        is_true = works == report["ok"]
        counts["unknown" if report["verdict"] == "unknown" else "true" if is_true else "false"] += 1
        assert is_true or report["verdict"] == "unknown", report
        is_lost |= report["verdict"] == "lost"
        changes = [one for one in report["findings"] if one["keep"] or one["edit"]]
        if works or not changes:
            break
        for finding in changes:
            keep(finding)
        user.open_terminal()
    if is_lost:
        outcome = "cured" if works else "failed" if changes or "already" in json.dumps(report) else "no cure"
        counts[outcome] += 1
        assert outcome != "failed", report


@pytest.mark.sweep
@pytest.mark.parametrize(("terminal", "shell", "in_tmux"), CASES)
def test_verdicts_are_true_and_cures_do_no_harm(tmp_path, terminal, shell, in_tmux, record_property):
    require(terminal, shell, "tmux")
    file, settings = CONFIGURATIONS.get(terminal, (None, None))
    (tmp_path / f".{shell}rc").write_text(STARTUP)
    if file:
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / file).write_text((KEYTAB.read_text() if terminal == "konsole" else "") + settings)
    ordinary, expected = (ORDINARY, "aCbdz") if file else (ORDINARY.removesuffix(" F9"), "aCbd")
    counts = Counter()
    with (
        Desktop() as desktop,
        tempfile.TemporaryDirectory() as folder,
        tempfile.TemporaryDirectory() as sockets,
    ):
        desktop.environment |= {"XENVIRONMENT": str(tmp_path / ".Xresources"), "XDG_RUNTIME_DIR": folder}
        if terminal == "foot":
            desktop.start_wayland()
        user = User(desktop, tmp_path, [*COMMANDS[terminal], shell], in_tmux and sockets)
        try:
            user.open_terminal()
            assert user.result_of(ordinary) == expected
            for name in TRIALS:
                treat(user, name, counts)
            counts["harmful"] = int(user.result_of(ordinary) != expected)
        finally:
            record_property("counts", dict(counts))
            for socket in Path(sockets).iterdir():
                subprocess.run(["tmux", "-S", socket, "kill-server"], capture_output=True)
    assert not counts["harmful"]
