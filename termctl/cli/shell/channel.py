"""How a script's `termctl` function talks to the helper of its hold, with nothing but a shell's builtins.

The hold has a folder that only its user can enter. Each slot in it is a folder with two FIFOs. A caller
claims a slot by creating `taken`, and writes to `ask`: the number of arguments, $TERM, $ESCDELAY and the
arguments, each ended by a NUL. It reads lines from `answer`: `>` and a line of output, `!` and a line for
standard error, and last an exit status or a word. The usual answer, one line with status 0, is just `=` and
that line. Closing `ask` frees the slot, or abandons the request.

Callers try slot 0 first. The slot called `last` is for ending the hold, and needs no claim.
"""

import os

from termctl.keys.events import Event
from termctl.tty.device import wait

RUN_IT_YOURSELF = "elsewhere"
INTERRUPTED = "interrupted"
_PIPE_SIZE = 1 << 16


class Request:
    def __init__(self, slot: "_Slot", fields: list[str]) -> None:
        self.slot = slot
        self.term, self.escape_delay, *self.arguments = fields
        self.is_abandoned = False


class _Slot:
    def __init__(self, path: str) -> None:
        self.home = path
        os.mkdir(path)
        os.mkfifo(f"{path}/ask")
        os.mkfifo(f"{path}/answer")
        self._folder = os.open(path, os.O_RDONLY)
        self.fd = os.open(f"{path}/ask", os.O_RDONLY | os.O_NONBLOCK)
        self._answers = os.open(f"{path}/answer", os.O_RDWR | os.O_NONBLOCK)
        self._make_ready()

    def _make_ready(self) -> None:
        # With no writer, a FIFO is at its end all the time. So we are one, until a caller is.
        self._placeholder: int | None = os.open("ask", os.O_WRONLY | os.O_NONBLOCK, dir_fd=self._folder)
        self._received = b""
        self._answer_size = 0
        self._keys: list[Event] = []
        self.request: Request | None = None

    def receive(self) -> Request | None:
        """Return a request once it is whole. Raises EOFError when the caller has gone."""
        try:
            data = os.read(self.fd, _PIPE_SIZE)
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
        self.request = Request(self, fields[: int(count) + 2])
        return self.request

    def send(self, answer: bytes, keys: list[Event]) -> None:
        self._keys = keys
        while self._answer_size < len(answer):
            try:
                piece = answer[self._answer_size : self._answer_size + _PIPE_SIZE]
                self._answer_size += os.write(self._answers, piece)
            except BlockingIOError:
                if self.fd in wait([self.fd], None, [self._answers]):
                    return  # the caller has gone

    def has_unread_answer(self) -> bool:
        return bool(wait([self._answers], 0))

    def free(self) -> list[Event]:
        """Get ready for the next caller. Return the keys in an answer that the last left untouched."""
        try:
            left = len(os.read(self._answers, _PIPE_SIZE))
        except BlockingIOError:
            left = 0
        undelivered = self._keys if left == self._answer_size else []
        if self.request:
            self.request.is_abandoned = True
        try:
            os.unlink("taken", dir_fd=self._folder)
        except FileNotFoundError:
            pass
        self._make_ready()
        return undelivered


class Channel:
    """Waking a second time, only to free slot 0, would add a quarter to a key's cost. So a spare takes that
    slot's place as soon as it is answered, and it is freed after the next answer.
    """

    def __init__(self, folder: str) -> None:
        os.mkdir(folder, 0o700)
        self._first, self._spare = _Slot(f"{folder}/spare-a"), _Slot(f"{folder}/spare-b")
        self._first_path = f"{folder}/0"
        os.rename(self._first.home, self._first_path)
        self._others = [_Slot(f"{folder}/{name}") for name in ("1", "2", "3", "last")]
        self.undelivered: list[Event] = []  # for the next read

    def descriptors(self) -> list[int]:
        return [self._first.fd, *(slot.fd for slot in self._others)]

    def receive(self, ready: list[int]) -> list[Request]:
        """Return the new requests, and free the slots whose callers have gone."""
        slots = [slot for slot in (self._first, *self._others) if slot.fd in ready]
        if self._spare.request and self._spare.has_unread_answer():  # its key may have to come first
            slots.insert(0, self._spare)
        return [request for slot in slots if (request := self._receive_from(slot))]

    def _receive_from(self, slot: _Slot) -> Request | None:
        try:
            return slot.receive()
        except EOFError:
            self.undelivered += slot.free()
            return None

    def answer(
        self,
        request: Request,
        end: int | str,
        *,
        output: bytes = b"",
        errors: bytes = b"",
        keys: list[Event] | None = None,
    ) -> None:
        """`keys` are the events that `output` stands for."""
        if request.is_abandoned:
            return
        request.slot.send(_framed(end, output, errors), keys or [])
        if self._spare.request:
            self._receive_from(self._spare)
        if request.slot is self._first and not self._spare.request:
            os.rename(self._first_path, self._first.home)
            os.rename(self._spare.home, self._first_path)
            self._first, self._spare = self._spare, self._first


def _framed(end: int | str, output: bytes, errors: bytes) -> bytes:
    if end == 0 and output.count(b"\n") == 1 and not errors:
        return b"=" + output
    lines = [b">" + line for line in output.splitlines()] + [b"!" + line for line in errors.splitlines()]
    return b"\n".join([*lines, f"{end}\n".encode()])


def has_helper(folder: str) -> bool:
    try:
        os.close(os.open(f"{folder}/last/ask", os.O_WRONLY | os.O_NONBLOCK))
    except OSError:
        return False
    return True
