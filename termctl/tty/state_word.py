"""The driver's state as one word. On Linux it is the word of GNU `stty -g`."""

import termios

from termctl.errors import UsageError, quoted
from termctl.tty import system
from termctl.tty.settings import CC, CFLAG, ISPEED, OSPEED, Settings

_FLAG_FIELDS = ISPEED if system.SPEED_IS_IN_CFLAG else CC
_MAX_LENGTH = 4096
UNKNOWN_SPEED = -1


def to_word(settings: Settings) -> str:
    return ":".join(f"{field:x}" for field in settings[:_FLAG_FIELDS] + settings[CC:])


def from_word(word: str) -> Settings:
    """A speed that the word cannot hold is UNKNOWN_SPEED."""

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
    if system.SPEED_IS_IN_CFLAG:
        speeds = system.speeds_in_cflag(fields[CFLAG])
        fields[ISPEED:ISPEED] = [UNKNOWN_SPEED if speed is None else speed for speed in speeds]
    return Settings.from_fields(fields)


def with_known_speeds(saved: Settings, current: Settings) -> Settings:
    return saved.with_fields({at: current[at] for at in (ISPEED, OSPEED) if saved[at] == UNKNOWN_SPEED})
