"""How a script's `termctl` function talks to the helper of its hold, with nothing but a shell's builtins.

The hold has a folder that only its user can enter. Each slot in it is two FIFOs. A caller claims a slot by
creating `N.taken`, and writes to `N.ask`: the number of arguments, $TERM, $ESCDELAY and the arguments, each
ended by a NUL. It reads lines from `N.answer`: `>` and a line of output, `!` and a line for standard error,
and last an exit status or a word. Closing `N.ask` frees the slot, or abandons the request.

The slot called `last` is for ending the hold, and needs no claim.
"""

import os

from termctl.tty.device import wait

SLOT_NAMES = ("0", "1", "2", "3", "last")
RUN_IT_YOURSELF = "elsewhere"
INTERRUPTED = "interrupted"


class Request:
    def __init__(self, fields: list[str]) -> None:
        self.term, self.escape_delay, *self.arguments = fields


class Slot:
    def __init__(self, folder: str, name: str) -> None:
        self._path = os.path.join(folder, name)
        os.mkfifo(f"{self._path}.ask", 0o600)
        os.mkfifo(f"{self._path}.answer", 0o600)
        self.fd = os.open(f"{self._path}.ask", os.O_RDONLY | os.O_NONBLOCK)
        self._answers = os.open(f"{self._path}.answer", os.O_RDWR | os.O_NONBLOCK)
        self._placeholder = self._open_placeholder()
        self._received = b""
        self._answer_size = 0

    def _open_placeholder(self) -> int | None:
        """With no writer, a FIFO is at its end all the time. So we are one, until a caller is."""
        return os.open(f"{self._path}.ask", os.O_WRONLY | os.O_NONBLOCK)

    def receive(self) -> Request | None:
        """Return a request once it is whole. Raises EOFError when the caller has gone."""
        try:
            data = os.read(self.fd, 1 << 16)
        except BlockingIOError:
            return None
        if not data:
            raise EOFError
        if self._placeholder is not None:
            os.close(self._placeholder)
            self._placeholder = None
        self._received += data
        count, *fields = os.fsdecode(self._received).split("\0")
        if not count.isdigit() or len(fields) < int(count) + 3:
            return None
        self._received = b""
        return Request(fields[: int(count) + 2])

    def answer(self, end: int | str, output: bytes = b"", errors: bytes = b"") -> None:
        lines = [b">" + line for line in output.splitlines()] + [b"!" + line for line in errors.splitlines()]
        data = memoryview(b"\n".join([*lines, f"{end}\n".encode()]))
        self._answer_size = 0
        while data:
            try:
                written = os.write(self._answers, data)
            except BlockingIOError:
                if self.fd in wait([self.fd], None, [self._answers]):
                    return  # the caller has gone
            else:
                self._answer_size += written
                data = data[written:]

    def free(self) -> bool:
        """Make the slot ready for the next caller. Tell whether the last left without touching its answer."""
        try:
            left = len(os.read(self._answers, 1 << 20))
        except BlockingIOError:
            left = 0
        was_untouched = 0 < left == self._answer_size
        self._received = b""
        self._placeholder = self._open_placeholder()
        try:
            os.unlink(f"{self._path}.taken")
        except FileNotFoundError:
            pass
        return was_untouched


def has_helper(folder: str) -> bool:
    try:
        os.close(os.open(os.path.join(folder, "last.ask"), os.O_WRONLY | os.O_NONBLOCK))
    except OSError:
        return False
    return True
