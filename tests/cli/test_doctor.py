import json
import subprocess

import pytest

from tests.support.pty import ATTRIBUTES
from tests.support.tools import require_entries

XTERM = {b"\x1b[>0q": b"\x1bP>|XTerm(379)\x1b\\"}


def examine(pty, answers=None, **environment):
    pty.answers = ATTRIBUTES | (answers or {})
    before = pty.settings()
    program = pty.run("doctor", "--format", "json", env=environment)
    report = json.loads(program.stdout)
    assert pty.settings() == before
    assert program.status == any(finding["severity"] == "fault" for finding in report["findings"])
    return {finding["check"]: finding for finding in report["findings"]}


def faults(findings):
    return [check for check, finding in findings.items() if finding["severity"] == "fault"]


def test_a_healthy_terminal(pty):
    findings = examine(
        pty, XTERM | {b"\x1b[?u": b"\x1b[?0u", b"\x1b[?4m": b"\x1b[>4;0m", b"\x1b[?2004$p": b"\x1b[?2004;2$y"}
    )
    assert faults(findings) == []
    assert "kitty, modify-other-keys, paste" in findings["protocols"]["message"]
    assert pty.unread() == b""
    assert "No fault" in pty.run("doctor").stdout


@pytest.mark.parametrize(
    ("state", "check"),
    [
        ("erase ^H", "erase"),
        ("-iutf8", "iutf8"),
        ("raw", "driver-modes"),
        ("-echo", "driver-modes"),
        ("ixon", "flow-control"),
        ("lnext ^V", "lnext"),
        ("discard ^O", "discard"),
    ],
)
def test_the_cure_cures_a_finding_in_the_driver(pty, state, check):
    pty.stty(*state.split())
    subprocess.run(examine(pty)[check]["cure"], shell=True, stdin=pty.slave, check=True)
    assert check not in examine(pty)


@pytest.mark.parametrize(
    ("environment", "answers", "check"),
    [
        ({"TERM": "unheard-of$(x)"}, {}, "terminfo-missing"),
        ({"TERM": "dumb"}, {}, "terminfo-fit"),
        ({"TERM": "vt52"}, {}, "terminfo-fit"),
        ({"TERM": "linux"}, XTERM, "terminfo-fit"),
        ({"TERM": "kitty"}, {}, "terminfo-fit"),
        ({"LANG": "C"}, {}, "locale"),
        ({"LC_ALL": "en_US.ISO-8859-1"}, {}, "locale"),
    ],
)
def test_the_cure_cures_a_fault_in_the_environment(pty, environment, answers, check):
    require_entries("kitty")
    findings = examine(pty, answers, **environment)
    assert check in faults(findings)
    name, value = findings[check]["cure"].removeprefix("export ").split("=")
    assert faults(examine(pty, answers, **environment | {name: value})) == []


@pytest.mark.parametrize(
    ("query", "answer", "word"),
    [
        (b"\x1b[?1$p", b"\x1b[?1;1$y", "keypad"),
        (b"\x1b[?1003$p", b"\x1b[?1003;1$y", "mouse"),
        (b"\x1b[?1004$p", b"\x1b[?1004;1$y", "focus"),
        (b"\x1b[?2004$p", b"\x1b[?2004;1$y", "paste"),
        (b"\x1b[?25$p", b"\x1b[?25;2$y", "cursor"),
        (b"\x1b[?u", b"\x1b[?1u", "kitty"),
        (b"\x1b[?4m", b"\x1b[>4;2m", "modifyOtherKeys"),
    ],
)
def test_a_mode_left_on(pty, query, answer, word):
    finding = examine(pty, {query: answer})["terminal-modes"]
    assert (word in finding["message"], finding["cure"]) == (True, "termctl reset")


def test_a_mute_terminal_is_no_fault(pty):
    findings = examine(pty, {b"\x1b[c": b""})
    assert (faults(findings), "no query" in findings["protocols"]["message"]) == ([], True)


def test_no_key_is_lost(pty):
    assert examine(pty, {b"\x1b[?u": b"k"})["keys-met"]["message"].endswith(": k")
    pty.type_ahead("ls")
    assert "typed-ahead" in examine(pty)["protocols"]["message"]
    assert pty.unread() == b"ls"


def test_in_tmux(tmux, tmp_path):
    def run(prefix=""):
        report = tmp_path / "report"
        report.unlink(missing_ok=True)
        tmux.enter(f"{prefix} termctl doctor --format json > {report}")
        tmux.until(lambda: report.exists() and report.read_text().endswith("\n"))
        return {finding["check"]: finding for finding in json.loads(report.read_text())["findings"]}

    tmux("set", "-s", "escape-time", "500")
    findings = run()
    assert faults(findings) == []
    cured = run(f"{findings['tmux-escape-time']['cure']}; {findings['tmux-extended-keys']['cure']};")
    assert not {"tmux-escape-time", "tmux-extended-keys"} & set(cured)
    assert faults(run("TERM=xterm")) == ["terminfo-fit"]
    assert faults(run(r"printf '\e[?1000h';")) == ["terminal-modes"]
    assert faults(run("termctl reset;")) == []
