"""What a program has said or shown about its keys."""

from dataclasses import dataclass, field

from termctl.bindings.program import NEWEST, Version
from termctl.doctor.config_files import ConfigFile
from termctl.tty.state.settings import Settings


class NoAnswer(Exception):
    """The program could not be asked. The message says why, and follows the program's name."""


@dataclass
class Reading:
    """What vim made of a key's real bytes. Its modes go by their letters: n, i, x and c."""

    key_count: int = 1  # more than one if it took them for Escape and letters
    fires: dict[str, tuple[str, str]] = field(default_factory=dict)  # by mode: the mapping's key and action
    by_name: dict[str, str] = field(default_factory=dict)  # by mode: a name of the key that has a mapping


@dataclass
class Keymap:
    # The bindings that are in force at the prompt.
    by_bytes: dict[bytes, str] = field(default_factory=dict)
    by_name: dict[str, str] = field(default_factory=dict)  # in the program's own notation
    missing_actions: set[str] = field(default_factory=set)  # keys are bound to these, but they do not exist
    name: str | None = None  # of the keymap in use, if a binding has to name it
    vi_mode: str | None = None  # which keymap is on and why, if it is vi's

    # For comparing two copies of a program.
    every_binding: dict[tuple[str, str | bytes], str] = field(default_factory=dict)  # by keymap and key
    messages: list[str] = field(default_factory=list)  # what it showed as it started
    options: dict[str, str] = field(default_factory=dict)  # tmux's options, or a shell's $TERM
    startup_settings: Settings | None = None  # the driver's, as a shell's start-up files left them

    version: Version = NEWEST
    files: list[ConfigFile] = field(default_factory=list)  # where a binding can go, the best first
    reading: Reading | None = None
    lacks_escape_keys: bool = False  # in vim's insert mode
    waits_long_after_escape: bool = False  # in vim

    # The modes in which it waits for a key.
    settings: Settings | None = None
    turns_keypad_on: bool = False
    protocol: tuple[int, int] | None = None  # the kitty flags, and the level of modifyOtherKeys
    asks_for_protocol: bool = False
