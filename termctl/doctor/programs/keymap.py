"""What a program has said about its keys."""

from dataclasses import dataclass, field

from termctl.bindings.program import NEWEST, Version
from termctl.tty.settings import Settings
from termctl.tty.switches import Switch


@dataclass
class Keymap:
    by_bytes: dict[bytes, str] = field(default_factory=dict)
    by_name: dict[str, str] = field(default_factory=dict)  # in the program's own notation
    version: Version = NEWEST
    settings: Settings | None = None  # the driver's, while the program waits for a key
    turns_keypad_on: bool = False
    protocol: Switch | None = None
