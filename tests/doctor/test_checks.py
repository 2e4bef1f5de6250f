import json
import os
import re
import socket

import pytest

from tests.support.pty import ATTRIBUTES
from tests.support.tools import require_entries, termctl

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
    verdict, heading = pty.run("doctor").stdout.splitlines()
    assert ("XTerm(379)" in heading, verdict.startswith("No fault")) == (True, True)


def test_the_report_says_what_a_maintainer_asks_and_names_nobody(pty, tmp_path):
    (tmp_path / ".terminfo" / "z").mkdir(parents=True)
    (tmp_path / ".terminfo" / "z" / "zz").write_text("damaged")
    pty.answers = ATTRIBUTES | XTERM
    text = pty.run("doctor", "--format=json", "--term=zz").stdout
    report = json.loads(text)
    assert set(report["versions"]) == {"termctl", "python"}
    assert (report["locale"], report["emulator"], report["multiplexer"]) == ("C.UTF-8", "xterm", None)
    assert report["system"].startswith("Linux ")
    assert str(tmp_path) not in text
    assert not {socket.gethostname(), "root"} & set(re.split(r"[^\w.-]+", text))


@pytest.mark.parametrize(
    ("state", "environment", "answers"),
    [
        ("erase ^H", {}, {}),
        ("-ixon", {}, {}),
        ("echo", {"TERM": "vte-256color"}, {b"\x1b[>0q": b"\x1bP>|VTE(7006)\x1b\\"}),
        ("-echo -onlcr erase undef kill undef -iutf8", {"TERM": "dumb", "INSIDE_EMACS": "28.2,comint"}, {}),
    ],
)
def test_no_false_fault(pty, state, environment, answers):
    require_entries("vte-256color")
    pty.stty(*state.split())
    assert faults(examine(pty, answers, **environment)) == []


def test_o_nonblock_is_seen_and_cured(pty):
    os.set_blocking(pty.slave, False)
    assert pty.start("sh", "-c", examine(pty)["nonblocking"]["cure"]).wait() == 0
    assert os.get_blocking(pty.slave)


def test_another_window_is_asked_nothing(pty):
    pty.start_shell("bash")
    shown = bytes(pty.output)
    result = termctl("doctor", "--tty", pty.path, "--format", "json")
    assert (result.returncode, b"left behind" in result.stdout) == (0, False)
    assert termctl("doctor", "--tty", pty.path, "home").returncode == 3
    pty.pump(0)
    assert pty.output == shown


@pytest.mark.parametrize(
    ("answers", "environment"),
    [({}, {"TERM_PROGRAM": "Apple_Terminal"}), ({b"\x1b[>c": b"\x1b[>1;95;0c"}, {})],
)
def test_apples_terminal_gets_no_mode_query(pty, answers, environment):
    examine(pty, answers, **environment)
    assert b"$p" not in pty.output


def test_a_late_reply_does_not_reach_the_shell(pty):
    program = pty.start("termctl", "doctor")
    pty.expect(b"\x1b[c")
    pty.type_after(0.8, b"\x1b[?62c")
    pty.expect(b"\x1b[c", 2)
    pty.type_after(0.8, b"\x1b[?62c")
    assert (program.wait(), pty.unread(), b"^[" in pty.output) == (0, b"", False)


@pytest.mark.parametrize(
    ("state", "check"),
    [
        ("intr undef", "driver-modes"),
        ("kill @", "driver-modes"),
        ("-onlcr", "driver-modes"),
        ("extproc", "driver-modes"),
        ("tostop susp undef", "driver-changes"),
        ("rows 0 columns 0", "size"),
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
    cure = examine(pty)[check]["cure"]
    pty.answers |= {b"\x1b[6n": b"\x1b[24;80R"}
    assert pty.start("sh", "-c", cure).wait() == 0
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
        ({"LANG": "xx_YY.UTF-8"}, {}, "locale"),
        ({"LC_CTYPE": "xx_YY.UTF-8"}, {}, "locale"),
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
        (b"\x1b[?1049$p", b"\x1b[?1049;1$y", "alternate"),
        (b"\x1b[?9001$p", b"\x1b[?9001;1$y", "win32"),
        (b"\x1b[4$p", b"\x1b[4;1$y", "insert"),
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


def test_typeahead_is_left_and_keys_met_are_counted(pty):
    assert examine(pty, {b"\x1b[?u": b"k"})["keys-met"]["message"].endswith(": 1")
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
    assert "tmux-escape-time" not in run(f"{findings['tmux-escape-time']['cure']};")
    assert findings["tmux-extended-keys"]["keep"] is None  # the terminal outside is not known
    assert faults(run("TERM=xterm")) == ["terminfo-fit"]
    assert faults(run(r"printf '\e[?1000h';")) == ["terminal-modes"]
    assert faults(run("termctl reset;")) == []
