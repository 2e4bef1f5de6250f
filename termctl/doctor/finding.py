"""What a check says."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable, Collection
    from typing import Any

    from termctl.bindings.program import Key

FAULT, NOTE = "fault", "note"
OK, LOST, UNKNOWN = "ok", "lost", "unknown"
NO_CURE = "no safe cure is known"


@dataclass(frozen=True)
class Keep:
    """What makes a cure last: a line that is safe to append to a file."""

    file: str
    line: str


@dataclass(frozen=True)
class Edit:
    """The same, where appending would not do."""

    file: str
    line: str
    place: str  # after, before or instead of the line `anchor`; or, with no anchor, in words
    anchor: str | None = None
    first: str | None = None  # a command to run beforehand


@dataclass(frozen=True)
class Trial:
    """How to try a finding's `keep` line on a copy of a program's configuration."""

    program: str
    candidates: tuple[Keep, ...]  # the best first
    has_worked: Callable[[Any], bool]  # it gets the `Keymap` of the changed copy
    keys_that_may_change: Collection[str | bytes] = ()  # those whose bindings may change
    key: Key | None = None  # for a program that is sent the key's bytes


@dataclass(frozen=True)
class Finding:
    check: str
    severity: str  # a fault is wrong; a note is a default or a choice that often surprises
    message: str
    cure: str | None = None  # a command that works at once, with any text from outside quoted
    keep: Keep | None = None
    edit: Edit | None = None
    side_effect: str | None = None
    tried: bool = False  # its `keep` line has worked on a copy of the configuration
    trial: Trial | None = None


@dataclass(frozen=True)
class Step:
    """What one layer does with a key."""

    layer: str
    summary: str
    findings: tuple[Finding, ...] = ()
    is_known: bool = True
    is_last: bool = False  # the key has done its job here

    @property
    def verdict(self) -> str:
        if any(finding.severity == FAULT for finding in self.findings):
            return LOST
        return OK if self.is_known else UNKNOWN


def unknown(layer: str, summary: str, settled_by: str, command: str | None = None) -> Step:
    return Step(layer, summary, (Finding("unknown", NOTE, settled_by, command),), is_known=False)


def verdict_of(steps: list[Step]) -> str:
    verdicts = [step.verdict for step in steps]
    return LOST if LOST in verdicts else UNKNOWN if UNKNOWN in verdicts else OK
