"""What a check says."""

from dataclasses import dataclass

FAULT, NOTE = "fault", "note"


@dataclass(frozen=True)
class Keep:
    """What makes a cure last: a line to add to a file."""

    file: str
    line: str


@dataclass(frozen=True)
class Finding:
    check: str
    severity: str  # a fault is wrong; a note is a default or a choice that often surprises
    message: str
    cure: str | None = (
        None  # a command that works at once. Whatever a user or a terminal said is quoted in it
    )
    keep: Keep | None = None


@dataclass(frozen=True)
class Step:
    """What one layer does with a key."""

    layer: str
    summary: str
    findings: tuple[Finding, ...] = ()

    @property
    def is_fault(self) -> bool:
        return any(finding.severity == FAULT for finding in self.findings)
