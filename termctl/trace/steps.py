"""The steps that `trace` can take in a user's place."""

from dataclasses import dataclass
from signal import Signals

from termctl.errors import quoted
from termctl.keys import names


@dataclass(frozen=True)
class WaitFor:
    text: str

    def __str__(self) -> str:
        return f"--wait-for {quoted(self.text)}"


@dataclass(frozen=True)
class Type:
    text: str

    def __str__(self) -> str:
        return "--type"  # the text may be a password


@dataclass(frozen=True)
class Press:
    chord: names.Chord

    def __str__(self) -> str:
        return f"--press {names.chord_name(*self.chord)}"


@dataclass(frozen=True)
class Signal:
    number: Signals

    def __str__(self) -> str:
        return f"--signal {self.number.name.removeprefix('SIG')}"


Step = WaitFor | Type | Press | Signal
