"""Printed bindings are loaded into the real programs, and the keys must fire them."""

import shutil
import subprocess

import pytest

from termctl.bindings.actions import USUAL_ACTIONS
from termctl.doctor.commands import installed_version
from tests.support.pty import ATTRIBUTES, PROMPT
from tests.support.tools import assert_one_line, json_lines, lines, require, require_entries, termctl, until

SEQUENCES = [
    b"\x1b[1;5C",
    b"\x1b[3$",
    b"\x1b[7^",
    b"\x1b[27;5;13~",
    b"\x1b[99~",
    b"\x14",
    b"\0",
    "é".encode(),
    "\x1b中".encode(),
    b"-",
    b"^",
]
SEQUENCES += [b"\x1b" + bytes([byte]) for byte in b"!\"#$%&'()*,-:;<>?\\^`{|}~ \x01\x7f"]


def bindings(program, sequences, *options, term="xterm-256color"):
    hex = [one.hex() for one in sequences]
    result = termctl("decode", "--term", term, "--format=json", "--bind", program, *options, "--hex", *hex)
    return [event["bind"] for event in json_lines(result.stdout)]


def write_bindings(path, program, sequences, action="beginning-of-line"):
    """NUMBER in the action becomes the key's place in the list."""
    groups = enumerate(bindings(program, sequences, "--action", action))
    path.write_text("".join(line.replace("NUMBER", str(at)) + "\n" for at, group in groups for line in group))
    return path


def is_fish_4(shell):
    return shell == "fish" and installed_version("fish") >= (4,)


def check_fires(pty, sequences):
    """The key moves to the start of the line, where the command then goes."""
    for index, sequence in enumerate(sequences):
        pty.type(b"'fired'%d" % index)
        if sequence == b"\0":  # readline drops a NUL that comes in a burst of text
            pty.until(lambda index=index: f"'fired'{index}" in "".join(pty.screen()))
        pty.type(sequence + b"echo \r")
        pty.until(lambda index=index: PROMPT.encode() in pty.output.partition(b"fired%d\r\n" % index)[2])


@pytest.mark.parametrize("program", ["bash", "inputrc", "zsh", "fish"])
def test_in_a_shell(pty, tmp_path, program):
    shell = "bash" if program == "inputrc" else program
    path = write_bindings(tmp_path / "bindings", program, [b"\x1bOA", *SEQUENCES])
    pty.start_shell(shell)
    pty.command(f"bind -f {path}" if program == "inputrc" else f"source {path}")
    groups = zip(SEQUENCES, bindings(program, SEQUENCES), strict=True)
    refused = [sequence for sequence, lines in groups if lines[-1].startswith("#")]
    assert refused == ([b"\x1b[3$", b"\x1b[7^", b"\x1b[99~"] if is_fish_4(shell) else [])
    check_fires(pty, [b"\x1bOA", b"\x1b[A", *(one for one in SEQUENCES if one not in refused)])


CHORDS = [
    b"\x1b[99;6u",
    b"\x1b[100;4u",
    b"\x1b[27;6;65~",
    b"\x1b[27;4;66~",
    b"\x1b[27;6;9~",
    b"\x1b[27;2;13~",
    b"\x1b[27;5;49~",
]


@pytest.mark.parametrize("chords", [[], CHORDS], ids=["plain", "extended"])
def test_in_tmux(pty, tmux, tmp_path, chords):
    sequences = chords or [b"\x1bOA", b"\x1b[Z", b"\x1bX", b"\x1b[6;3~", b";", b"'", b"\x13", *SEQUENCES]
    tmux("source-file", write_bindings(tmp_path / "bindings", "tmux", sequences, "set -g @fired NUMBER"))
    tmux("set", "-g", "assume-paste-time", "0")
    pty.start(*tmux.command, "attach", on_screen=True)
    pty.expect("ready>")
    for index, sequence in enumerate(sequences):
        pty.type(sequence)
        until(lambda index=index: tmux.show("@fired") == str(index), pty.pump, sequence.__repr__)


@pytest.mark.parametrize("editor", ["vim", "nvim"])
def test_in_an_editor(pty, tmp_path, editor):
    require(editor)
    pty.answers = ATTRIBUTES | {b"\x1b[5n": b"\x1b[0n"}
    sequences = [b"\x1bOA", b"\x1b[Z", b"<", b"|", b"\\", b" ", b"\x08", b"\x13", *SEQUENCES]
    sequences += [b"\x1b[1;2P", b"\x1b[15;5~", b"\x1b[1;3Q", b"\x1bX", b"\x1b[3;5~"]
    if editor == "nvim":  # it has no way to map what is not in its own tables
        sequences = [one for one in sequences if one not in (b"\x1b[3$", b"\x1b[7^", b"\x1b[99~", b"\x1b\\")]
    sequences.sort(key=lambda sequence: b"[27;" in sequence)  # once vim sees that form, it expects no other
    action = f"<Cmd>call writefile([], '{tmp_path}/NUMBER')<CR>"
    path = write_bindings(tmp_path / "bindings.vim", editor, sequences, action)
    pty.start(editor, "-u", "NONE", "-N", "-i", "NONE", "-S", path, "-c", "echo 'loaded'", on_screen=True)
    pty.expect("loaded")
    for index, sequence in enumerate(sequences):
        pty.type(sequence)
        until((tmp_path / str(index)).exists, pty.pump, sequence.__repr__)


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_keys_that_need_more_than_a_binding(pty, shell):
    pty.start_shell(shell)
    keys = "ctrl+w ctrl+s ctrl+backspace f1"
    command = f"termctl keys {keys} --bind {shell} --action beginning-of-line --format bind"
    pty.command(f"{command} | source" if shell == "fish" else f'eval "$({command})"')
    check_fires(pty, [b"\x17", b"\x13", b"\x08", b"\x1bOP"])


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_the_usual_actions_and_the_placeholder(pty, shell):
    pty.start_shell(shell)
    command = f"termctl keys ctrl+left ctrl+backspace delete shift+enter f5 --bind {shell} --format bind"
    pty.command(f"{command} | source" if shell == "fish" else f'eval "$({command})"')
    pty.type("echo one junk\x08\x1b[13;2u\x7fXtwo\x1b[1;5D\x1b[3~\x1b[15~\r")
    pty.expect("one REPLACE-MEtwo\r\n")


def test_every_usual_action_exists():
    require("zsh", "fish")
    known = {
        "bash": subprocess.run(["bash", "-c", "bind -l"], capture_output=True, text=True).stdout,
        "zsh": subprocess.check_output(["zsh", "-fc", "zmodload zsh/zle; zle -la"], text=True),
        "fish": subprocess.check_output(["fish", "-c", "bind --function-names; functions -an"], text=True),
    }
    for shell, names in known.items():
        printed = lines("keys", *USUAL_ACTIONS, "--bind", shell, "--format", "bind")
        actions = {line.split()[-1].rstrip("'") for line in printed if line.startswith("bind")}
        assert {action for action in actions if action.islower() and action[0].isalpha()} - {"off"} <= set(
            names.split()
        )


@pytest.mark.parametrize("program", ["bash", "inputrc", "zsh", "fish", "tmux", "vim", "nvim"])
def test_a_pressed_enter_or_quit_key_is_not_rebound(program):
    printed = lines("decode", r"\r", "^C", "--bind", program, "--action", "x", "--format", "bind")
    assert {line[0] for line in printed} == {'"' if "vim" in program else "#"}
    assert "Shift+Enter" in printed[0]


@pytest.mark.parametrize(
    ("program", "action"),
    [("bash", "x'; reboot; '"), ("zsh", "$(x)"), ("fish", "a\nb"), ("vim", ""), ("tmux", "'")],
)
def test_an_action_that_would_not_stay_text_is_refused(program, action):
    result = termctl("keys", "f5", "--bind", program, "--action", action)
    assert (result.returncode, result.stdout) == (2, b"")
    assert_one_line(result.stderr, "--action")


@pytest.mark.parametrize(
    ("program", "version", "key", "expected"),
    [
        ("fish", "fish, version 3.7.1", "f1", [r"bind \eOP x"]),
        ("fish", "fish, version 4.0.2", "ctrl+right", ["bind ctrl-right x"]),
        ("fish", None, "f1", ["bind f1 x"]),
        ("tmux", "tmux 3.3a", "ctrl+shift+tab", ["bind-key -n C-S-Tab x"]),
        ("tmux", "tmux 3.5a", "ctrl+shift+tab", ["bind-key -n C-BTab x"]),
    ],
)
def test_the_lines_follow_the_installed_version(tmp_path, program, version, key, expected):
    if version:
        (tmp_path / program).write_text(f"#!/bin/sh\necho '{version}'")
        (tmp_path / program).chmod(0o755)
    (tmp_path / "termctl").symlink_to(shutil.which("termctl"))
    printed = lines("keys", key, "--bind", program, "--action=x", "--format=bind", PATH=str(tmp_path))
    assert [line for line in printed if line.startswith("bind")] == expected


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_every_byte_is_quoted(pty, tmp_path, shell):
    # The driver keeps the first five for itself, and the last three begin other sequences.
    sequences = [bytes([0x1B, byte]) for byte in range(128) if byte not in b"\x03\x11\x13\x1a\x1c\x1b[O"]
    sequences += [b"\x1b" + chr(code).encode() for code in range(0xA1, 0xE0)]
    if is_fish_4(shell):  # in a burst of typing, it takes these for the start of a reply
        sequences = [one for one in sequences if one[1:] not in (b"P", b"]")]
    path = write_bindings(tmp_path / "bindings", shell, sequences)
    pty.start_shell(shell)
    pty.command(f"source {path}")
    check_fires(pty, sequences[shell == "fish" :])  # fish cannot bind Escape and NUL


def test_the_line_follows_the_event():
    assert lines("decode", "--format=name", "--bind=bash", r"\eOH", r"\e[I") == [
        "home",
        r"""bind '"\eOH": beginning-of-line'""",
        r"""bind '"\e[H": beginning-of-line'""",
        "focus_in",
    ]


def test_keys_prints_each_binding_once():
    assert lines("keys", "home", "--format=name", "--bind=zsh") == [
        "home",
        r"bindkey '\eOH' beginning-of-line",
        r"bindkey '\e[H' beginning-of-line",
    ]


def test_where_the_keypad_forms_are_irregular():
    require_entries("putty", "st")
    assert bindings("zsh", [b"\x1b[A"], "--action=beginning-of-line", term="putty") == [
        [
            r"bindkey '\eOA' beginning-of-line",
            r"# with the keypad on, instead: bindkey '\e[A' beginning-of-line",
        ]
    ]
    assert [line.split("'")[1] for line in bindings("zsh", [b"\x1b[3~"], term="st")[0]] == [r"\e[P", r"\e[3~"]
