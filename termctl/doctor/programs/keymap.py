"""What a program has said or shown about its keys."""

from dataclasses import dataclass, field

from termctl.bindings.program import NEWEST, Version
from termctl.doctor.config_files import ConfigFile
from termctl.tty.state.settings import Settings


class NoAnswer(Exception):
    """The program could not be asked. The message says why, and follows the program's name."""


@dataclass
class Keymap:
    by_bytes: dict[bytes, str] = field(default_factory=dict)
    by_name: dict[str, str] = field(default_factory=dict)  # in the program's own notation
    version: Version = NEWEST
    file: ConfigFile | None = None  # where a binding goes
    vi_mode: str | None = None  # which keymap is on and why, if it is vi's
    lacks_escape_keys: bool = False  # in vim's insert mode
    settings: Settings | None = None  # the driver's, while the program waits for a key
    turns_keypad_on: bool = False
    protocol: tuple[int, int] | None = None  # the kitty flags, and the level of modifyOtherKeys
    asks_for_protocol: bool = False
