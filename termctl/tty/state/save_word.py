"""The driver's settings as the one string that `save` prints. On Linux it matches GNU `stty -g`."""

import termios

from termctl.errors import UsageError, quoted
from termctl.tty.state.settings import (
    CC,
    CFLAG,
    HAS_LINUX_TERMIOS,
    INPUT_SPEED_SHIFT,
    ISPEED,
    OSPEED,
    SPEED_BITS,
    Settings,
    termios_constant,
)

_FLAG_FIELDS = ISPEED if HAS_LINUX_TERMIOS else CC
_MAX_LENGTH = 4096
UNKNOWN_SPEED = -1

# The kernel's codes are 0 to 15, and then from 0o10001 on. A C library's constants need not be these.
_LINUX_RATES = (
    *(0, 50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19200, 38400),
    *(57600, 115200, 230400, 460800, 500000, 576000, 921600, 1000000, 1152000, 1500000, 2000000),
    *(2500000, 3000000, 3500000, 4000000),
)


def to_word(settings: Settings) -> str:
    return ":".join(f"{field:x}" for field in settings[:_FLAG_FIELDS] + settings[CC:])


def from_word(word: str) -> Settings:
    """Parse what `save` printed. A speed that the string cannot express becomes UNKNOWN_SPEED."""

    def refuse(cause: str) -> UsageError:
        return UsageError(f"{quoted(word)} is not a saved state: {cause}; pass what `termctl save` printed")

    if len(word) > _MAX_LENGTH:
        raise refuse(f"it has more than {_MAX_LENGTH} characters")
    texts = [text.strip() for text in word.strip().removeprefix("\ufeff").split(":")]
    if len(texts) != _FLAG_FIELDS + termios.NCCS:
        raise refuse(f"it needs {_FLAG_FIELDS + termios.NCCS} fields, not {len(texts)}")
    fields = []
    for index, text in enumerate(texts):
        if not text or text.strip("0123456789abcdefABCDEF"):
            raise refuse(f"field {index + 1} is not a hex number")
        fields.append(int(text, 16))
        if fields[-1] >> (32 if index < _FLAG_FIELDS else 8):
            raise refuse(f"field {index + 1} is too large")
    if HAS_LINUX_TERMIOS:
        speeds = _speeds_in_cflag(fields[CFLAG])
        fields[ISPEED:ISPEED] = [UNKNOWN_SPEED if speed is None else speed for speed in speeds]
    return Settings.from_fields(fields)


def _speeds_in_cflag(cflag: int) -> tuple[int | None, int | None]:
    """Return the input and output speeds as this C library's constants; None for a rate that has no code."""

    def constant(code: int) -> int | None:
        if code == 0o10000:
            return None
        return termios_constant(f"B{_LINUX_RATES[code if code < 16 else code - 0o10001 + 16]}")

    output = cflag & SPEED_BITS
    return constant(cflag >> INPUT_SPEED_SHIFT & SPEED_BITS or output), constant(output)


def with_known_speeds(saved: Settings, current: Settings) -> Settings:
    return saved.with_fields({at: current[at] for at in (ISPEED, OSPEED) if saved[at] == UNKNOWN_SPEED})
