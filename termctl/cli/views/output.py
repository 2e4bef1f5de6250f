"""Standard output and standard error, without the buffering and the encoding errors of `sys.stdout`."""

import os

from termctl.charset import locale_encoding
from termctl.errors import TerminalError
from termctl.tty.system.device import wait

ENCODING = locale_encoding()
STDOUT, STDERR = 1, 2

_BUFFER_SIZE = 1 << 15
_buffer = bytearray()


def encode(text: str) -> bytes:
    return text.encode(ENCODING, "backslashreplace")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def write(data: bytes) -> None:
    """Queue bytes for standard output. Whoever is about to wait calls `flush`."""
    _buffer.extend(data)
    if len(_buffer) >= _BUFFER_SIZE:
        flush()


def line(text: str) -> None:
    write(encode(text + "\n"))


def flush(*, patient: bool = True) -> None:
    """Write out the queue. When not `patient`, give up on a reader that has stopped reading."""
    data = bytes(_buffer)
    _buffer.clear()
    while data and (patient or wait([], 0.1, [STDOUT])):
        try:
            data = data[os.write(STDOUT, data if patient else data[:512]) :]
        except BlockingIOError:
            wait([], 1, [STDOUT])
        except BrokenPipeError:
            raise
        except OSError as error:
            raise TerminalError(f"cannot write to standard output: {error.strerror}") from None


def message(text: str) -> bytes:
    """Return a hint or an error as one line."""
    text = "".join(one if one.isprintable() else ascii(one)[1:-1] for one in text)
    return encode(f"termctl: {text}\n")


def tell(text: str) -> None:
    write_error(message(text))


def write_error(data: bytes) -> None:
    while data:
        try:
            data = data[os.write(STDERR, data) :]
        except BlockingIOError:
            wait([], 1, [STDERR])
        except OSError:
            return  # nowhere left to say it
