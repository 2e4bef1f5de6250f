"""Each cure is tested by causing the fault, running the cure as printed, and pressing the key."""

import json
import subprocess
from pathlib import Path

import pytest

from tests.support.pty import ATTRIBUTES, PROMPT
from tests.support.tools import assert_one_line, require, require_entries, termctl

XTERM = ATTRIBUTES | {b"\x1b[>0q": b"\x1bP>|XTerm(379)\x1b\\"}


def keep(finding):
    """Change the file as the report says."""
    change = finding["keep"] or finding["edit"]
    path = Path(change["file"]).expanduser()
    if change.get("first"):
        subprocess.run(["sh", "-c", change["first"]], check=True)
    path.parent.mkdir(parents=True, exist_ok=True)
    text = path.read_text() if path.exists() else ""
    line, anchor = change["line"], change.get("anchor")
    if anchor is None:
        path.write_text(f"{text}{line}\n")
        return
    lines = text.splitlines()
    at = lines.index(anchor)
    lines[at : at + 1] = {"after": [anchor, line], "before": [line, anchor], "instead of": [line]}[
        change["place"]
    ]
    path.write_text("\n".join(lines) + "\n")


def faults(report):
    return [finding for finding in report["findings"] if finding["severity"] == "fault"]


class Patient:
    """A shell on a pty, perhaps inside a multiplexer, whose user runs the doctor."""

    def __init__(self, pty, tmp_path):
        self.pty = pty
        self.report = tmp_path / "report"
        self.hint = tmp_path / "hint"
        self.done = tmp_path / "done"
        pty.answers = XTERM

    def run(self, line):
        self.done.unlink(missing_ok=True)
        self.pty.type(f"{line}; touch {self.done}\r")
        self.pty.until(self.done.exists)
        self.pty.until(lambda: not self.pty.is_cooked())

    def doctor(self, arguments, pressed):
        for path in (self.hint, self.done):
            path.unlink(missing_ok=True)
        self.pty.type(
            f"termctl doctor {arguments} --format json >{self.report} 2>{self.hint}; touch {self.done}\r"
        )
        self.pty.until(lambda: self.hint.exists() and "press" in self.hint.read_text())
        self.pty.type(pressed)
        self.pty.until(self.done.exists)
        self.pty.until(lambda: not self.pty.is_cooked())
        return json.loads(self.report.read_text())

    def diagnose(self, arguments, pressed, layer):
        report = self.doctor(arguments, pressed)
        assert (report["layers"][-1]["layer"], report["layers"][-1]["ok"]) == (layer, False)
        return faults(report)[0]

    def bytes_read_after(self, pressed, mode="cbreak", count=None):
        """Return what a program gets for a key."""
        for path in (self.report, self.done):
            path.unlink(missing_ok=True)
        reader = f"touch {self.report}; head -c {count or len(pressed.encode())} >{self.report}"
        self.pty.type(f"termctl {mode} -- sh -c '{reader}'; touch {self.done}\r")
        self.pty.until(self.report.exists)
        self.pty.type(pressed)
        self.pty.until(self.done.exists)
        return self.report.read_text()


@pytest.fixture
def patient(pty, tmp_path):
    (tmp_path / ".zshrc").touch()
    return Patient(pty, tmp_path)


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_an_unbound_key(patient, shell):
    patient.pty.start_shell(shell)
    finding = patient.diagnose("f5", "\x1b[15~", "program")
    patient.run(finding["cure"])
    patient.pty.type("echo x\x1b[15~ | tr x y\r")
    patient.pty.expect("yREPLACE-ME")
    keep(finding)
    assert "REPLACE-ME" in patient.doctor("f5", "\x1b[15~")["layers"][-1]["summary"]


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
@pytest.mark.parametrize(
    ("key", "pressed"),
    [("up", "\x1b[A"), ("ctrl+w", "\x17"), ("alt+b", "\x1bb"), ("é", "é"), ("enter", "\r")],
)
def test_a_key_that_works(pty, tmp_path, shell, key, pressed):
    require(shell)
    pty.answers = XTERM
    program = pty.start("termctl", "doctor", key, "--in", shell)
    pty.until(lambda: "press" in program.stderr)
    pty.type(pressed)
    assert (program.wait(), program.stdout.splitlines()[0]) == (0, f"{key} gets through.")
    assert [line.split()[0] for line in program.stdout.splitlines() if " | ok " in line] == [
        "terminal",
        "driver",
        "terminfo",
        "program",
    ]
    pty.assert_restored()


@pytest.mark.parametrize("editor", ["vim", "nvim"])
def test_an_unmapped_key_in_an_editor(patient, editor, tmp_path):
    require(editor)
    pty = patient.pty
    pty.start_shell("bash")
    assert not faults(patient.doctor(f"home --in {editor}", "\x1bOH"))
    finding = patient.diagnose(f"shift+f2 --in {editor}", "\x1b[1;2Q", "program")
    assert finding["cure"] is None
    keep(finding)
    assert not faults(patient.doctor(f"shift+f2 --in {editor}", "\x1b[1;2Q"))
    pty.output.clear()
    pty.type(f'{editor} -c \'call timer_start(200, {{-> execute("echo \\"answer\\" . 42", "")}})\'\r')
    pty.expect("answer42")
    pty.type("\x1b[1;2Q")
    pty.expect("REPLACE-ME")


@pytest.mark.parametrize(
    ("state", "key", "pressed", "check"),
    [
        ("ixon", "ctrl+s", "\x13", "flow-control"),
        ("susp ^B", "ctrl+b", "\x02", "special-character"),
        ("intr ^A", "ctrl+a", "\x01", "special-character"),
        ("istrip", "é", "é", "driver-modes"),
    ],
)
def test_a_key_that_the_driver_takes(patient, state, key, pressed, check):
    patient.pty.stty(*state.split())
    patient.pty.start_shell("bash")
    finding = patient.diagnose(key if key.isascii() else "U+00E9", pressed, "driver")
    assert finding["check"] == check
    patient.run(finding["cure"])
    assert patient.bytes_read_after(pressed) == pressed


@pytest.mark.parametrize(("erase", "pressed"), [("^H", "\x7f"), ("^?", "\x08")])
def test_backspace_is_cured_from_the_byte_that_arrived(patient, erase, pressed):
    patient.pty.stty("erase", erase)
    patient.pty.start_shell("bash")
    patient.run(patient.diagnose("backspace", pressed, "driver")["cure"])
    assert patient.bytes_read_after(f"ax{pressed}b\n", "cooked", count=3) == "ab\n"


def test_a_backspace_that_works_is_left_alone(patient):
    require_entries("vt220")
    patient.pty.start_shell("bash")
    patient.run("export TERM=vt220")
    assert not faults(patient.doctor("backspace", "\x7f"))


def test_a_term_that_does_not_fit(patient):
    patient.pty.start_shell("bash")
    patient.run("export TERM=linux")
    patient.run(patient.diagnose("home", "\x1b[H", "terminfo")["cure"])
    patient.pty.type("termctl read-key --format keyname --prompt 'Key''?'\r")
    patient.pty.expect("Key?")
    patient.pty.type("\x1bOH")
    patient.pty.expect("KEY_HOME")


@pytest.fixture
def in_tmux(patient, tmux):
    tmux("set", "-g", "assume-paste-time", "0")
    patient.pty.start(*tmux.command, "attach", on_screen=True)
    patient.pty.expect(PROMPT.strip())
    return patient


@pytest.mark.parametrize(
    ("setup", "key", "pressed", "check"),
    [
        ("set -g prefix C-b", "ctrl+b", "\x02", "tmux-prefix"),
        ("set -g prefix2 C-a", "ctrl+a", "\x01", "tmux-prefix"),
        ("bind -n C-h select-pane -L", "ctrl+h", "\x08", "tmux-binding"),
        ("bind -n C-h select-pane -L", "ctrl+backspace", "\x08", "tmux-binding"),
        ("bind -n C-\\ select-pane -L", "'ctrl+\\'", "\x1c", "tmux-binding"),
    ],
)
def test_a_key_that_tmux_takes(in_tmux, tmux, setup, key, pressed, check):
    tmux(*setup.split())
    finding = in_tmux.diagnose(f"{key} --timeout 0.5", pressed, "tmux")
    assert finding["check"] == check
    in_tmux.run(finding["cure"])
    assert in_tmux.bytes_read_after(pressed, "raw") == pressed
    keep(finding)
    tmux("source-file", Path("~/.tmux.conf").expanduser())


def test_a_term_that_is_not_tmuxs(in_tmux):
    in_tmux.run("export TERM=xterm")
    in_tmux.run(in_tmux.diagnose("home", "\x1b[H", "tmux")["cure"])
    assert not faults(in_tmux.doctor("home", "\x1b[H"))


def test_a_key_for_tmux_itself(in_tmux, tmux):
    in_tmux.run(in_tmux.diagnose("f5 --in tmux", "\x1b[15~", "program")["cure"])
    in_tmux.pty.type("\x1b[15~")
    in_tmux.pty.until(lambda: in_tmux.pty.screen()[-1] == "REPLACE-ME")
    assert not faults(in_tmux.doctor("f5 --in tmux --timeout 0.5", "\x1b[15~"))


def test_tmuxs_file_is_read_from_outside(patient):
    require("tmux")
    patient.pty.start_shell("bash")
    keep(patient.diagnose("f5 --in tmux", "\x1b[15~", "program"))
    assert not faults(patient.doctor("f5 --in tmux", "\x1b[15~"))


def test_the_command_key_of_screen(patient, tmp_path):
    require("screen")
    (tmp_path / "sockets").mkdir(0o700)
    environment = {"SCREENDIR": str(tmp_path / "sockets"), "PS1": PROMPT}
    patient.pty.start("screen", "-q", "bash", "--norc", on_screen=True, env=environment)
    try:
        patient.pty.expect(PROMPT.strip())
        finding = patient.diagnose("ctrl+a --timeout 0.5", "\x01", "screen")
        patient.pty.type("\x1f")  # screen waits for the second half of its command
        patient.run(finding["cure"])
        assert patient.bytes_read_after("\x01") == "\x01"
    finally:
        patient.pty.start("screen", "-X", "quit", env=environment, controlling=False).wait()


@pytest.mark.parametrize(
    "arguments",
    ["doctor paste", "doctor --in zsh", "doctor a:release", "doctor nokey", "doctor -- ls", "doctor a --"],
)
def test_wrong_usage(arguments):
    result = termctl(*arguments.split())
    assert result.returncode == 2
    assert_one_line(result.stderr)
