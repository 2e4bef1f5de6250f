"""Timed reads: from a device, through the decoder, to events."""

from __future__ import annotations

import os
import time

from termctl.errors import Interrupted, TerminalError
from termctl.keys import names
from termctl.keys.decoder import Decoder
from termctl.keys.events import Event, KeyEvent, ReplyEvent, ResizeEvent, key_event
from termctl.tty.reading.size_watch import SizeWatch
from termctl.tty.restore import handlers
from termctl.tty.restore.stack import LENT, STOPPED, ModeStack
from termctl.tty.system.device import wait

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from termctl.tty.reading.replies import Replies

SEQUENCE_DELAY = 0.5
PASTE_DELAY = 1.5
PATIENCE = 1.5  # for an answer to a query. One that came after we had left would land on the prompt.
_READS_A_TURN = 512


def is_remote() -> bool:
    return any(os.environ.get(name) for name in ("SSH_CONNECTION", "SSH_CLIENT", "SSH_TTY"))


def escape_delay_from_environment() -> int | None:
    text = os.environ.get("ESCDELAY", "").strip()
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else None


def default_escape_delay() -> int:
    delay = escape_delay_from_environment()
    if delay is not None:
        return delay
    return 100 if is_remote() else 25


class Reader:
    """Reads events. It takes only their bytes from the terminal, and leaves the rest for the next program."""

    def __init__(self, stack: ModeStack, decoder: Decoder) -> None:
        self._stack = stack
        self._device = stack.device
        self._decoder = decoder
        self.before_waiting: Callable[[], None] | None = None  # runs whenever a read is about to sleep
        self._replies: Replies | None = None  # most reads ask nothing
        self.escape_delay = default_escape_delay()
        self.notimeout = False
        self.has_waited = False  # in the last call of `next_event`
        self._queue: list[Event] = []  # the next event is the last
        self._silent_since: float | None = None
        self._is_cancelled = False
        self._size_watch = SizeWatch(stack)

    def next_event(self, timeout: float | None, watched: Sequence[int] = ()) -> Event | None:
        """Return the next event, or None after `timeout` seconds. A key that has begun is waited out.

        Raises Interrupted if one of the `watched` descriptors becomes readable during a wait.
        """
        deadline = None if timeout is None else time.monotonic() + timeout
        self.has_waited = False
        while (event := self.poll()) is None:
            delay = None if self._must_pause() else self.seconds_until_due()
            if delay is None and deadline is not None:
                delay = deadline - time.monotonic()
                if delay <= 0:
                    return None
            if delay != 0:
                self._wait(delay, watched)
        return event

    def poll(self) -> Event | None:
        """Return the next event if it is there already."""
        with self._stack.lock:
            if self._is_cancelled:
                raise TerminalError("the terminal was closed during the read; open a new one")
            if self._must_pause():
                return None
            if not self._queue:
                if self._size_watch.has_changed():
                    rows, columns = self._device.size()
                    return ResizeEvent("resize", "resize", b"", rows=rows, columns=columns)
                self._take_in()
            return self._queue.pop() if self._queue else None

    def cancel(self) -> None:
        """End the read that another thread may be waiting in, and every later one."""
        self._is_cancelled = True
        self._stack.wake()

    def seconds_until_due(self) -> float | None:
        """Return the seconds until `poll` may have an event even with no more input. None means never."""
        if self._silent_since is None:
            return 0
        delay = self._delay()
        return None if delay is None else max(self._silent_since + delay - time.monotonic(), 0)

    def finish(self) -> None:
        """Read the key that has begun, if any, to its end."""
        self.notimeout = False
        deadline = time.monotonic() + PASTE_DELAY
        while self._decoder.unfinished and (time.monotonic() < deadline or self._is_in_first_paste()):
            with self._stack.lock:
                if self._must_pause():
                    return
                self._take_in()
            if self._decoder.unfinished and (delay := self.seconds_until_due()):
                self._wait(delay, ())

    def take_unread(self) -> list[Event]:
        """Return, and forget, what has been taken from the terminal and not yet returned."""
        events = self._queue[::-1]
        if self._decoder.unfinished:
            events += self._decoder.flush()
        self._queue = []
        return events

    def has_unread(self) -> bool:
        return bool(self._queue)

    def put_back(self, events: list[Event]) -> None:
        self._queue += reversed(events)

    def ask(
        self,
        queries: bytes,
        decoder: Decoder | None = None,
        *,
        patience: float = PATIENCE,
        insists: bool = False,
        screens: int = 0,
    ) -> list[ReplyEvent]:
        """Send queries and return their replies: none if the terminal is mute. Typed keys are kept."""
        from termctl.tty.reading.replies import Replies

        self._replies = self._replies or Replies(self._device)
        events = self._replies.ask(queries, decoder or self._decoder, patience, insists, screens)
        self._keep([event for event in events if not isinstance(event, ReplyEvent)])
        if self._queue:
            self._stack.wake()  # another thread may be waiting for those keys
        return [event for event in events if isinstance(event, ReplyEvent)]

    def _must_pause(self) -> bool:
        """Tell whether the keys are someone else's for now.

        In the background, the main thread does read, so that the driver stops the job until `fg`.
        """
        phase = self._stack.phase
        return phase == LENT or (phase == STOPPED and handlers.is_off_main_thread())

    def _is_in_first_paste(self) -> bool:
        """Tell whether the first event of a paste is unfinished.

        `finish` waits for it past its deadline, or the rest would reach the shell. An event's size is
        limited, so that wait ends.
        """
        return self._decoder.unfinished == "paste" and not any(event.type == "paste" for event in self._queue)

    def _keep(self, events: list[Event]) -> None:
        self._queue[:0] = reversed(events)

    def _take_in(self) -> None:
        events = self._step()
        if self._replies and self._replies.rounds_owed:
            events = self._replies.without_late_answers(events)
        self._keep(events)  # after any keys that were read while we handled a stop

    def _step(self) -> list[Event]:
        """Read what is waiting, up to the end of an event or of our turn. Return the events completed."""
        read, decoder = self._device.read, self._decoder
        for _ in range(_READS_A_TURN):
            data = read(decoder.safe_read_size)
            if not data:
                break
            self._silent_since = None
            if events := decoder.feed(data):
                return events
        else:
            return []
        self._silent_since = self._silent_since or time.monotonic()
        if data is not None and (end_of_file := self._end_of_file()):
            return [*decoder.flush(), end_of_file]
        return decoder.flush() if self.seconds_until_due() == 0 else []

    def _wait(self, timeout: float | None, watched: Sequence[int]) -> None:
        self.has_waited = True
        if self.before_waiting:
            self.before_waiting()
        keyboard = [] if self._must_pause() else [self._device.input]
        self._stack.wait([*keyboard, *watched], self._size_watch.shorten(timeout))
        # Look afresh: a signal that came with the key may have made one readable since.
        if watched and (ready := wait(list(watched), 0)):
            raise Interrupted(ready)

    def _delay(self) -> float | None:
        """Return how many seconds of silence end the unfinished input. None if there is none, or no limit."""
        unfinished = self._decoder.unfinished
        if unfinished == "paste":
            return PASTE_DELAY
        if unfinished is None or self.notimeout:
            return None
        if unfinished == "escape":
            return self.escape_delay / 1000
        return max(self.escape_delay / 1000, SEQUENCE_DELAY)

    def _end_of_file(self) -> KeyEvent | None:
        """Tell what an empty read meant: Ctrl-D in cooked mode, nothing under VMIN 0, or else a hangup."""
        self._device.require_connected()
        settings = self._device.settings()
        if not settings.has("ICANON"):
            return None
        byte = settings.character("eof") or 0x04
        return key_event(bytes([byte]), *names.control_chord(byte))
