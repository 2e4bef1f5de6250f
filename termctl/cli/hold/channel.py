"""The helper's end of the exchange with the `termctl` function. The top of common.sh describes it."""

import os

from termctl.cli.hold.answer import Answer
from termctl.keys.events import Event
from termctl.tty.system.device import wait

_PIPE_SIZE = 1 << 16
_HEADER_SIZE = 4  # the fields of a request that come before its arguments


class Request:
    def __init__(self, slot: "_Slot", fields: list[str]) -> None:
        self.slot = slot
        self.term, self.escape_delay, self.colours, shell_flags = fields[:_HEADER_SIZE]
        self.arguments = fields[_HEADER_SIZE:]
        self.is_traced = "x" in shell_flags
        self.traps: str | None = None  # the script's, once it has been asked for them
        self.is_abandoned = False


class _Slot:
    def __init__(self, path: str) -> None:
        self._path = path
        os.mkdir(path)
        os.mkfifo(f"{path}/ask")
        os.mkfifo(f"{path}/answer")
        self.fd = os.open(f"{path}/ask", os.O_RDONLY | os.O_NONBLOCK)
        self._answers = os.open(f"{path}/answer", os.O_RDWR | os.O_NONBLOCK)
        self._make_ready()

    def _make_ready(self) -> None:
        # A FIFO with no writer always reads as end of file. So we keep it open until a caller writes to it.
        self._placeholder: int | None = os.open(f"{self._path}/ask", os.O_WRONLY | os.O_NONBLOCK)
        self._received = b""
        self._request: Request | None = None
        self._answer = b""
        self._keys: list[Event] = []
        self._was_asked_again = False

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
        *words, unfinished = (self._received + data).split(b"\0")
        request = None
        while words and not (words[0].isdigit() and len(words) <= int(words[0]) + _HEADER_SIZE):
            first = words.pop(0)
            if first.isdigit():
                size = int(first) + _HEADER_SIZE
                received = Request(self, [*map(os.fsdecode, words[:size])])
                del words[:size]
                if received.arguments[0] == ":waiting" and self._request:
                    self._request.traps = received.arguments[1]
                else:
                    request = self._request = received
                    self._answer = b""
            elif first == b"?":
                self._was_asked_again = True
                self._write(b"\n" + self._answer)
            elif first == b"!":
                self._keys = []
        self._received = b"\0".join([*words, unfinished])
        return request

    def send(self, answer: Answer) -> None:
        self._answer, self._keys = answer.lines(), [*answer.taken]
        self._write(self._answer)

    def _write(self, data: bytes) -> None:
        rest = memoryview(data)
        while rest:
            try:
                rest = rest[os.write(self._answers, rest[:_PIPE_SIZE]) :]
            except BlockingIOError:
                if self.fd in wait([self.fd], None, [self._answers]):
                    return  # the caller has gone, or wants it from the start

    def nudge(self, line: bytes = b"") -> None:
        """Have the caller's `read` return, so that its shell runs any trap that is due."""
        if line or not wait([self._answers], 0):
            os.write(self._answers, line + b"\n")

    def free(self) -> list[Event]:
        """Get ready for the next caller. Return the keys in an answer that the last did not collect."""
        try:
            is_collected = not os.read(self._answers, _PIPE_SIZE)
        except BlockingIOError:
            is_collected = True
        undelivered = [] if is_collected and not self._was_asked_again else self._keys
        if self._request:
            self._request.is_abandoned = True
        self._make_ready()
        try:
            os.unlink(f"{self._path}/taken")
        except FileNotFoundError:
            pass
        return undelivered


class Channel:
    def __init__(self, folder: str) -> None:
        # Commands take the slots 0 to 3, and the hold's own requests 10 to 13.
        slots = [_Slot(f"{folder}/{name}") for name in (0, 1, 2, 3, 10, 11, 12, 13)]
        self._slots = {slot.fd: slot for slot in slots}
        self.descriptors = [*self._slots]
        self.undelivered: list[Event] = []  # for the next read

    def receive(self, ready: list[int]) -> list[Request]:
        """Return the new requests, and free the slots whose callers have gone."""
        requests = []
        for slot in filter(None, map(self._slots.get, ready)):
            try:
                if request := slot.receive():
                    requests.append(request)
            except EOFError:
                self.undelivered += slot.free()
        return requests

    def answer(self, request: Request, answer: Answer) -> None:
        if request.is_abandoned:
            self.undelivered += answer.taken
        else:
            request.slot.send(answer)


def has_helper(folder: str) -> bool:
    try:
        os.close(os.open(f"{folder}/0/ask", os.O_WRONLY | os.O_NONBLOCK))
    except OSError:
        return False
    return True
