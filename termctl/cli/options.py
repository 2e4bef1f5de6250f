"""The options that several commands share."""

from __future__ import annotations

import os

from termctl.cli import output
from termctl.cli.spec import Call, Option
from termctl.errors import UsageError, quoted
from termctl.terminfo import database
from termctl.terminfo.entry import Entry
from termctl.tty.device import Device
from termctl.tty.switches import PROTOCOL_CHOICES

FORMATS = ("table", "tsv", "json", "name", "keyname", "unctrl", "code", "hex")
_LARGEST = 10**9


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = -1
    if not 0 <= value <= _LARGEST:  # also false for NaN
        raise UsageError(f"{quoted(text)} is not a time; give seconds, such as 2 or 0.5")
    return value


def whole_number(text: str, lowest: int = 0) -> int:
    try:
        value = int(text)
    except ValueError:
        value = lowest - 1
    if not lowest <= value <= _LARGEST:
        raise UsageError(f"{quoted(text)} is not a whole number from {lowest} to {_LARGEST}")
    return value


def as_text(argument: str) -> str:
    """Read an argument in the terminal's encoding. Python may have taken it for another."""
    return os.fsencode(argument).decode(output.ENCODING, "surrogateescape")


def key_list(text: str) -> list[str]:
    from termctl.keys.key_spelling import parse_keys

    return parse_keys(as_text(text))


def _terminal_type(text: str) -> str:
    if not database.is_valid_name(text):
        raise UsageError(f"{quoted(text)} is not a terminal type; give a name such as xterm, with no slash")
    return text


def load_entry(call: Call) -> Entry:
    """Return the entry for --term or $TERM, saying so if built-in knowledge has to stand in."""
    entry = database.load_or_builtin(call["term"])
    if entry.problem:
        output.tell(database.fallback_warning(entry))
    return entry


def open_to_change(call: Call) -> Device:
    device = Device.open(call["tty"])
    device.require_foreground()
    return device


def keypad_is_on(call: Call) -> bool:
    """Keys are read and decoded with the keypad on, unless --no-keypad says otherwise."""
    return call["keypad"] is not False


def format_option(default: str) -> Option:
    return Option("--format", f"How to print an event. Default: {default}.", choices=FORMATS)


TTY = Option(
    "--tty", "The terminal. Default: standard input, else /dev/tty.", metavar="PATH", completes="file"
)
TERM = Option(
    "--term", "The terminal type. Default: $TERM.", metavar="NAME", convert=_terminal_type, completes="term"
)
GLOBAL = [TTY, TERM]

STREAM_FORMAT = format_option("table on a terminal, else tsv")
REPORT_FORMAT = Option("--format", "How to print the report. Default: table.", choices=("table", "json"))
BIND = Option(
    "--bind",
    "Also print a line that binds the key in that program.",
    choices=("bash", "inputrc", "zsh", "fish", "tmux", "vim"),
)
ASSUMED_KEYPAD = Option("--keypad/--no-keypad", "Take the keypad mode to be on (the default) or off.")

LINE_MODE = Option("--raw/--cbreak", "In raw mode Ctrl-C is a key; in cbreak mode it interrupts.")
MODES = [
    Option("--echo/--no-echo", "Show what is typed."),
    Option("--keypad/--no-keypad", "Have cursor and keypad keys send what terminfo lists."),
    Option("--meta/--no-meta", "Take eight bits of each byte, or seven."),
    Option("--nl/--no-nl", "Turn CR into LF."),
    Option(
        "--qiflush/--no-qiflush --intrflush/--no-intrflush", "Have Ctrl-C discard queued input and output."
    ),
]
READING = [
    Option(
        "--timeout", "Exit 1 after this long with no key; 0 only polls.", metavar="SECONDS", convert=seconds
    ),
    Option(
        "--esc-delay",
        "The wait after a lone Escape. Default: $ESCDELAY, else 25, or 100 under ssh.",
        metavar="MS",
        convert=whole_number,
    ),
    Option("--notimeout", "Wait for the rest of a sequence without limit."),
    Option(
        "--protocol",
        "The key protocol to ask for; auto takes the best there is. Default: legacy, which asks nothing.",
        choices=PROTOCOL_CHOICES,
    ),
    Option("--mouse", "Turn mouse reports on."),
    Option("--paste", "Turn bracketed paste on."),
    Option("--focus", "Turn focus reports on."),
    BIND,
]
WATCHING = [
    STREAM_FORMAT,
    Option("--count", "Stop after N events.", metavar="N", convert=lambda text: whole_number(text, 1)),
    Option(
        "--until", "Stop at this key, or at one of a list.", metavar="KEY", convert=key_list, completes="key"
    ),
    Option("--quiet", "Leave out the hint on how to quit, and the table's notes."),
    *READING,
]
