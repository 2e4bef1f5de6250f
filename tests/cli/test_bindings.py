"""Printed bindings are loaded into the real programs, and the keys must fire them."""

import pytest

from tests.support.pty import PROMPT
from tests.support.tools import json_lines, lines, require, require_entries, termctl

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


def bindings(program, sequences, term="xterm-256color"):
    result = termctl(
        "decode",
        "--term",
        term,
        "--format=json",
        "--bind",
        program,
        "--hex",
        *(one.hex() for one in sequences),
    )
    return [event["bind"] for event in json_lines(result.stdout)]


def write_bindings(path, program, sequences, edit=lambda index, line: line):
    found = bindings(program, sequences)
    path.write_text("".join(edit(index, line) + "\n" for index, group in enumerate(found) for line in group))
    return path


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
    check_fires(pty, [b"\x1bOA", b"\x1b[A", *SEQUENCES])


def test_in_tmux(pty, tmux, tmp_path):
    sequences = [b"\x1bOA", b"\x1b[Z", b"\x1bX", b"\x1b[6;3~", b";", b"'", *SEQUENCES]
    path = write_bindings(
        tmp_path / "bindings",
        "tmux",
        sequences,
        lambda index, line: line.replace("next-window", f"set -g @fired {index}"),
    )
    tmux("source-file", path)
    tmux("set", "-g", "assume-paste-time", "0")
    pty.start(*tmux.command, "attach", on_screen=True)
    pty.expect("ready>")
    for index, sequence in enumerate(sequences):
        pty.type(sequence)
        pty.until(lambda index=index: tmux.show("@fired") == str(index))


def test_in_vim(pty, tmp_path):
    require("vim")
    sequences = [b"\x1bOA", b"\x1b[Z", b"<", b"|", b"\\", b" ", *SEQUENCES]
    sequences.sort(key=lambda sequence: b"[27;" in sequence)  # once vim sees that form, it expects no other
    path = write_bindings(
        tmp_path / "bindings",
        "vim",
        sequences,
        lambda index, line: line.replace("<Home>", f":call writefile([], '{tmp_path}/{index}')<CR>"),
    )
    pty.start("vim", "-u", "NONE", "-N", "-i", "NONE", "-S", path, "-c", "echo 'loaded'", on_screen=True)
    pty.expect("loaded")
    for index, sequence in enumerate(sequences):
        pty.type(sequence)
        pty.until((tmp_path / str(index)).exists)


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_every_byte_is_quoted(pty, tmp_path, shell):
    # The driver keeps the first five for itself, and the last three begin other sequences.
    sequences = [bytes([0x1B, byte]) for byte in range(128) if byte not in b"\x03\x11\x13\x1a\x1c\x1b[O"]
    sequences += [b"\x1b" + chr(code).encode() for code in range(0xA1, 0xE0)]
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
    assert lines("keys", "up", "--format=name", "--bind=fish") == [
        "up",
        r"bind \eOA beginning-of-line",
        r"bind \e\[A beginning-of-line",
    ]


def test_where_the_keypad_forms_are_irregular():
    require_entries("putty", "st")
    assert bindings("zsh", [b"\x1b[A"], "putty") == [
        [
            r"bindkey '\eOA' beginning-of-line",
            r"# with the keypad on, instead: bindkey '\e[A' beginning-of-line",
        ]
    ]
    assert [line.split("'")[1] for line in bindings("zsh", [b"\x1b[3~"], "st")[0]] == [r"\e[P", r"\e[3~"]
