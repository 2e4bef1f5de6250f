"""The options that several commands share."""

from __future__ import annotations

import os

from termctl.charset import locale_encoding
from termctl.cli.parsing.spec import Call, Option, choice, flag
from termctl.errors import UsageError, quoted
from termctl.terminfo import database
from termctl.tty.state.emulator_modes import PROTOCOL_CHOICES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FORMATS = ("table", "tsv", "json", "name", "text", "keyname", "unctrl", "code", "hex", "bind")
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
    return os.fsencode(argument).decode(locale_encoding(), "surrogateescape")


def key_list(text: str) -> list[str]:
    from termctl.keys.key_spelling import parse_keys

    return parse_keys(as_text(text))


def _special_character(text: str) -> list[tuple[str, int | None]]:
    from termctl.keys.key_spelling import parse_byte
    from termctl.tty.state.settings import CHARACTERS

    name, equals, key = text.partition("=")
    name = name.strip().lower().replace("rprnt", "reprint")  # stty's word
    if not equals or name not in CHARACTERS:
        raise UsageError(f"{quoted(text)} is not NAME=KEY; the names are {', '.join(CHARACTERS)}")
    return [(name, None if key.strip().lower() in ("off", "undef", "^-") else parse_byte(as_text(key)))]


def _terminal_type(text: str) -> str:
    if not database.is_valid_name(text):
        raise UsageError(f"{quoted(text)} is not a terminal type; give a name such as xterm, with no slash")
    return text


def _prompt(text: str) -> str:
    from termctl.keys.prompt import prompt_text

    return prompt_text(as_text(text))


def _variable_name(text: str) -> str:
    if not (text.isascii() and text.isidentifier()) or text.startswith("__termctl"):
        raise UsageError(f"{quoted(text)} is not a variable name; give one such as key, with no $")
    return text


def driver_switches(call: Call) -> dict[str, bool]:
    """Return those of the driver's switches that the call names."""
    given = {option.name: call.get(option) for option in DRIVER_SWITCHES}
    return {name: on for name, on in given.items() if on is not None}


def format_option(default: str) -> Option[str]:
    return choice("--format", f"How to print each key or other event. Default: {default}.", FORMATS)


TTY = Option(
    "--tty",
    "The terminal. Default: standard input, else /dev/tty.",
    metavar="PATH",
    convert=str,
    completes="file",
)
TERM = Option(
    "--term", "The terminal type. Default: $TERM.", metavar="NAME", convert=_terminal_type, completes="term"
)
GLOBAL = [TTY, TERM]

STREAM_FORMAT = format_option("table on a terminal, else tsv")
REPORT_FORMAT = choice("--format", "How to print the report. Default: table.", ("table", "json"))
BIND = choice(
    "--bind",
    "Also print the lines that bind the key in that program.",
    ("bash", "inputrc", "zsh", "fish", "tmux", "vim", "nvim"),
)
ACTION = Option(
    "--action",
    "What --bind binds the key to. Default: its usual action, else a placeholder.",
    metavar="NAME",
    convert=as_text,
)
BINDING = [BIND, ACTION]
ASSUMED_KEYPAD = flag(
    "--keypad/--no-keypad", "Assume that keypad mode (see termctl help keypad) is on, the default, or off."
)

RAW = flag("--raw/--cbreak", "In raw mode Ctrl-C is a key; in cbreak mode it interrupts.")
ECHO = flag("--echo/--no-echo", "Show what is typed.")
KEYPAD = flag(
    "--keypad/--no-keypad", "Make the arrow keys and the number pad send what terminfo lists for them."
)
META = flag("--meta/--no-meta", "Keep all eight bits of each input byte, or only seven.")
NL = flag("--nl/--no-nl", "Turn the carriage return that Enter sends into a newline.")
QIFLUSH = flag(
    "--qiflush/--no-qiflush --intrflush/--no-intrflush", "Have Ctrl-C discard queued input and output."
)
MODES = [ECHO, KEYPAD, META, NL, QIFLUSH]
SIGNALS = flag(
    "--signals/--no-signals", "Have Ctrl-C, Ctrl-\\ and Ctrl-Z (intr, quit and susp) send signals."
)
FLOW_CONTROL = flag(
    "--flow-control/--no-flow-control", "Have Ctrl-S and Ctrl-Q (stop and start) pause and resume the output."
)
CHAR = Option(
    "--char",
    "Set a special character, as in intr=ctrl+g or susp=off; status lists them. It can be repeated.",
    metavar="NAME=KEY",
    convert=_special_character,
    repeats=True,
)
TUNING: list[Option[Any]] = [SIGNALS, FLOW_CONTROL, CHAR]
DRIVER_SWITCHES = [ECHO, META, NL, QIFLUSH, SIGNALS, FLOW_CONTROL]
ALT_SCREEN = flag("--alt-screen", "Use the alternate screen, as less does; the old text returns afterwards.")
HIDE_CURSOR = flag("--hide-cursor", "Hide the cursor.")
SCREEN = [ALT_SCREEN, HIDE_CURSOR]

PROMPT = Option(
    "--prompt",
    "Write this to the terminal first. It may contain colours and styles.",
    metavar="TEXT",
    convert=_prompt,
)
VAR = Option(
    "--var",
    "After termctl hold: set this variable instead of printing.",
    metavar="NAME",
    convert=_variable_name,
)
TEXT_VAR = Option(
    "--text-var",
    "After termctl hold: set this variable to the text that the key types.",
    metavar="NAME",
    convert=_variable_name,
)
VARIABLES = [VAR, TEXT_VAR]

TIMEOUT = Option(
    "--timeout", "Exit 1 after this long with no key; 0 does not wait.", metavar="SECONDS", convert=seconds
)
ESC_DELAY = Option(
    "--esc-delay",
    "How long to wait after Escape, in case it begins a key's sequence. "
    "Default: $ESCDELAY, else 25, or 100 under ssh.",
    metavar="MS",
    convert=whole_number,
)
NOTIMEOUT = flag("--notimeout", "Wait without limit for the rest of a key's escape sequence.")
PROTOCOL = choice(
    "--protocol",
    "Ask the terminal for a key protocol, which tells more keys apart, such as Ctrl-I and Tab. "
    "auto picks the best one available. Default: legacy, which asks for none.",
    PROTOCOL_CHOICES,
)
REPORTS = [
    flag("--mouse", "Have the terminal report clicks, drags and the wheel."),
    flag("--paste", "Get a paste as one event, not as keys (bracketed paste)."),
    flag("--focus", "Have the terminal report when its window gains or loses focus."),
]
READING: list[Option[Any]] = [TIMEOUT, ESC_DELAY, NOTIMEOUT, PROTOCOL, *REPORTS, *BINDING]

COUNT = Option(
    "--count", "Stop after N keys or other events.", metavar="N", convert=lambda text: whole_number(text, 1)
)
UNTIL = Option(
    "--until", "Stop at this key, or at one of a list.", metavar="KEY", convert=key_list, completes="key"
)
QUIET = flag("--quiet", "Leave out the hint on how to quit, and the table's notes.")
WATCHING: list[Option[Any]] = [STREAM_FORMAT, COUNT, UNTIL, QUIET, *READING]
