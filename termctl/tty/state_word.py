"""The driver's state as one word. On Linux it is the word of GNU `stty -g`."""

import sys
import termios

from termctl.errors import UsageError, quoted
from termctl.tty.settings import CC, CFLAG, ISPEED, Settings, speeds

_SPEED_IS_IN_CFLAG = sys.platform == "linux"
_FLAG_FIELDS = ISPEED if _SPEED_IS_IN_CFLAG else CC
_MAX_LENGTH = 4096


def to_word(settings: Settings) -> str:
    return ":".join(f"{field:x}" for field in settings[:_FLAG_FIELDS] + settings[CC:])


def from_word(word: str) -> Settings:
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
    if _SPEED_IS_IN_CFLAG:
        fields[ISPEED:ISPEED] = [_speed(fields[CFLAG])] * 2
    return Settings(fields)


def _speed(cflag: int) -> int:
    """Linux numbers the speeds 0 to 15, and from 0o10001 on. Newer C libraries have other constants."""
    bits = cflag & 0o10017
    constants = list(speeds())
    index = bits if bits < 16 else bits - 0o10001 + 16
    return bits if bits in constants or not 0 <= index < len(constants) else constants[index]
