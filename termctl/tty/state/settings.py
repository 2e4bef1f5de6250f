"""The tty driver's state as a value."""

from __future__ import annotations

import os
import sys
import termios

from termctl.errors import TermctlError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

IFLAG, OFLAG, CFLAG, LFLAG, ISPEED, OSPEED, CC = range(7)

IS_BSD = sys.platform == "darwin" or "bsd" in sys.platform or "dragonfly" in sys.platform
HAS_LINUX_TERMIOS = hasattr(termios, "VSWTC")

# On BSD, IEXTEN makes the driver keep Ctrl-V, Ctrl-O and (with ISIG) Ctrl-Y even when it edits no line.
IEXTEN_ACTS_ON_SINGLE_KEYS = IS_BSD
_DISABLED_CHARACTER = 0 if HAS_LINUX_TERMIOS else 0xFF

# What Python's termios may lack, though the system has it.
if HAS_LINUX_TERMIOS:
    _UNEXPORTED = {"IUTF8": 0x4000, "EXTPROC": 0x10000}
elif sys.platform == "darwin":
    _UNEXPORTED = {"IUTF8": 0x4000, "EXTPROC": 0x800, "VDSUSP": 11, "VSTATUS": 18}
elif IS_BSD:
    _UNEXPORTED = {"EXTPROC": 0x800, "VDSUSP": 11, "VSTATUS": 18}
else:
    _UNEXPORTED = {}


def termios_constant(name: str) -> int | None:
    value: int | None = getattr(termios, name, _UNEXPORTED.get(name))
    return value


# The kernel sets and clears these by itself, so they belong in no comparison.
_KERNELS_OWN = ("PENDIN", "FLUSHO", "EXTPROC") if IS_BSD else ("PENDIN",)
_KERNELS_OWN_LFLAGS = sum(termios_constant(name) or 0 for name in _KERNELS_OWN)
# Linux has fewer control characters than its C libraries' arrays, and musl leaves the rest as it finds them.
_LINUX_CHARACTERS = 23 if HAS_LINUX_TERMIOS and os.uname().machine.startswith("mips") else 19
_CHARACTERS_IN_USE = _LINUX_CHARACTERS if HAS_LINUX_TERMIOS else termios.NCCS

# Linux keeps the output speed in these bits of the control flags, and the input speed further up.
SPEED_BITS = 0o10017
INPUT_SPEED_SHIFT = 16
_SPEED_BITS_IN_CFLAG = SPEED_BITS | SPEED_BITS << INPUT_SPEED_SHIFT if HAS_LINUX_TERMIOS else 0

_FLAG_NAMES = {
    IFLAG: "IGNBRK BRKINT IGNPAR PARMRK INPCK ISTRIP INLCR IGNCR ICRNL IUCLC IXON IXANY IXOFF IMAXBEL IUTF8",
    OFLAG: "OPOST OLCUC ONLCR OCRNL ONOCR ONLRET OFILL OFDEL",
    CFLAG: "CS8 CSTOPB CREAD PARENB PARODD HUPCL CLOCAL CRTSCTS",
    LFLAG: "ISIG ICANON XCASE ECHO ECHOE ECHOK ECHONL NOFLSH TOSTOP ECHOCTL ECHOPRT ECHOKE FLUSHO IEXTEN"
    " EXTPROC",
}
# Each flag's field and bits. One that this system lacks has none.
FLAGS = {
    name: (field, termios_constant(name) or 0)
    for field, names in _FLAG_NAMES.items()
    for name in names.split()
}
_CHARACTER_NAMES = (
    "INTR QUIT ERASE KILL EOF EOL EOL2 START STOP SUSP DSUSP REPRINT WERASE LNEXT DISCARD STATUS"
)
CHARACTERS: dict[str, int] = {
    name.lower(): index
    for name in _CHARACTER_NAMES.split()
    if (index := termios_constant(f"V{name}")) is not None
}


class Settings(tuple[int, ...]):
    """The four flag fields, the two speeds, and then the control characters."""

    __slots__ = ()

    @classmethod
    def from_termios(cls, attributes: list[Any]) -> Settings:
        # VMIN and VTIME are ints or bytes, depending on ICANON.
        characters = [ord(one) if isinstance(one, bytes) else one for one in attributes[CC]]
        return cls.from_fields([*attributes[:CC], *characters])

    @classmethod
    def from_fields(cls, fields: list[int]) -> Settings:
        """Leave out what is not ours to set, and so would spoil a comparison."""
        fields = fields[: CC + _CHARACTERS_IN_USE]
        fields[LFLAG] &= ~_KERNELS_OWN_LFLAGS
        return cls(fields + [0] * (CC + termios.NCCS - len(fields)))

    def to_termios(self) -> list[Any]:
        """Return the list exactly as `tcgetattr` would give it."""
        numbers = () if self.has("ICANON") else (termios.VMIN, termios.VTIME)
        return [*self[:CC], [one if at in numbers else bytes([one]) for at, one in enumerate(self[CC:])]]

    def has(self, flag: str) -> bool:
        field, bits = FLAGS[flag]
        return bool(bits) and self[field] & bits == bits

    def lacks(self, flag: str) -> bool:
        """Tell whether a flag is off, and this system has it."""
        return bool(FLAGS[flag][1]) and not self.has(flag)

    def turn(self, flags: str, on: bool) -> Settings:
        """Return these settings with the flags, named with spaces between them, on or off."""
        fields = list(self)
        for flag in flags.split():
            field, bits = FLAGS[flag]
            fields[field] = fields[field] | bits if on else fields[field] & ~bits
        return Settings(fields)

    def copy_flags(self, flags: str, source: Settings) -> Settings:
        on = " ".join(flag for flag in flags.split() if source.has(flag))
        return self.turn(flags, False).turn(on, True)

    def character(self, name: str) -> int | None:
        """Return a special character, or None if it is disabled or unknown here."""
        value = self[CC + CHARACTERS[name]] if name in CHARACTERS else 0
        return None if value in (0, 0xFF) else value

    def with_characters(self, characters: dict[str, int | None]) -> Settings:
        """Set special characters by name; None disables one."""
        return self.with_fields(
            {
                CC + CHARACTERS[name]: _DISABLED_CHARACTER if byte is None else byte
                for name, byte in characters.items()
            }
        )

    @property
    def timing(self) -> tuple[int, int]:
        """VMIN and VTIME."""
        return self[CC + termios.VMIN], self[CC + termios.VTIME]

    def with_timing(self, minimum: int, tenths: int) -> Settings:
        return self.with_fields({CC + termios.VMIN: minimum, CC + termios.VTIME: tenths})

    def with_fields(self, values: dict[int, int]) -> Settings:
        fields = list(self)
        for index, value in values.items():
            fields[index] = value
        return Settings(fields)

    def with_change(self, before: Settings, after: Settings) -> Settings:
        """Apply the change from `before` to `after` to these settings, and return the result."""
        if before == after:
            return self
        fields = []
        for index, (own, old, new) in enumerate(zip(self, before, after, strict=True)):
            if index < ISPEED:  # a field of flags changes bit by bit
                changed_bits = old ^ new
                fields.append(own & ~changed_bits | new & changed_bits)
            else:
                fields.append(own if old == new else new)
        return Settings(fields)

    def differences(self, other: Settings) -> list[str]:
        """Name what differs, in stty's words."""
        found = [flag.lower() for flag in FLAGS if self.has(flag) != other.has(flag)]
        found += [name for name in CHARACTERS if self.character(name) != other.character(name)]
        if self[ISPEED:CC] != other[ISPEED:CC]:
            found.append("speed")
        # A C library may write the same speeds into the flags in another way.
        own, others = (one.with_fields({CFLAG: one[CFLAG] & ~_SPEED_BITS_IN_CFLAG}) for one in (self, other))
        if not found and own != others:
            return ["fields that it does not use"]
        return found


def speeds() -> dict[int, int]:
    """Return the bits a second for each of the system's speed constants, slowest first."""
    rates = sorted(int(name[1:]) for name in dir(termios) if name[0] == "B" and name[1:].isdigit())
    return {getattr(termios, f"B{rate}"): rate for rate in rates}


def require_accepted(wanted: Settings, accepted: Settings) -> None:
    """Raise an error if the driver ignored a part of a change, which it does silently."""
    if refused := wanted.differences(accepted):
        raise TermctlError(f"the terminal took only part of the change; it refused: {', '.join(refused)}")
