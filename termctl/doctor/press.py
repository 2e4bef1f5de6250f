"""One press of a key, and all that it met on its way."""

from dataclasses import dataclass
from enum import Enum

from termctl.bindings.binder import PROGRAMS, Binder
from termctl.bindings.program import NEWEST, Key, Program
from termctl.doctor import arrival
from termctl.doctor.facts import Facts
from termctl.doctor.programs.keymap import Keymap
from termctl.keys import names
from termctl.keys.events import Event
from termctl.tty.state.settings import Settings

NO_PROGRAM = "none"


class Response(Enum):
    """What a running program did when it got the key. Each value ends a sentence of the report."""

    CLEAR = "drew in answer"
    NONE = "drew nothing in answer"
    BELL = "rang the bell, as programs do for a key that they cannot use"
    OWN_BYTES = "showed a part of them as text"
    UNCLEAR = "drew something; but it also draws with no key pressed"


@dataclass(frozen=True)
class Run:
    """What was seen of a program that ran for real."""

    command: list[str]
    response: Response


@dataclass(frozen=True)
class Press:
    chord: names.Chord  # what was asked for
    event: Event | None  # what arrived
    facts: Facts
    program: str | None
    keymap: Keymap | None  # None if the program was not asked, or did not answer
    silence: str | None = None  # why it did not answer
    stray: Event | None = None  # another key, which arrived first
    run: Run | None = None
    command: str | None = None  # what starts the program, such as vi for vim

    @property
    def name(self) -> str:
        return names.chord_name(*self.chord)

    @property
    def settings(self) -> Settings:
        """A line editor turns some of the driver's keys off while it reads."""
        return self.keymap.settings if self.keymap and self.keymap.settings else self.facts.settings

    def notation(self) -> Program:
        """Return how the program writes its bindings."""
        version, keymap = (self.keymap.version, self.keymap.name) if self.keymap else (NEWEST, None)
        kind = PROGRAMS.get(self.program or "", PROGRAMS["inputrc"])
        return kind(self.facts.locale.encoding.replace("ascii", "utf-8"), version, keymap)

    def key_of(self, event: Event) -> Key | None:
        """Return None for what cannot be bound."""
        return Binder(self.notation(), self.facts.entry).key(event)

    @property
    def is_borrowed(self) -> bool:
        keypad = self.keymap is not None and self.keymap.turns_keypad_on
        return arrival.is_borrowed(self.chord, self.event, keypad)

    @property
    def is_alt_as_character(self) -> bool:
        return arrival.is_alt_as_character(self.chord, self.event)

    @property
    def has_eighth_bit(self) -> bool:
        """Tell whether Alt has made this character by setting the eighth bit of the key's own."""
        key, event = self.chord[0], self.event
        if event is None or len(key) != 1 or not self.is_alt_as_character:
            return False
        return event.name == chr(ord(key) | 0x80) or event.type == "invalid"

    @property
    def is_mapped_as_character(self) -> bool:
        """To vim, <M-j> is the character that Alt+J types in a terminal where Alt sets the eighth bit."""
        reading = self.keymap.reading if self.keymap else None
        return self.program == "vim" and self.has_eighth_bit and reading is not None and bool(reading.fires)

    @property
    def has_arrived(self) -> bool:
        is_itself = arrival.has_arrived(self.chord, self.event, self.facts.settings.character("erase"))
        return is_itself or self.is_borrowed or self.is_mapped_as_character
