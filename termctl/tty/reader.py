"""Timed reads: from a device, through the decoder, to events."""

from __future__ import annotations

import os
import time

from termctl.keys import names
from termctl.keys.decoder import Decoder
from termctl.keys.events import Event, KeyEvent, ReplyEvent, ResizeEvent, key_event
from termctl.tty import signals, switches
from termctl.tty.device import hung_up, wait
from termctl.tty.lease import Lease

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

SEQUENCE_DELAY = 0.5
PASTE_DELAY = 1.5
_MAX_BACKLOG_SECONDS = 10


def is_remote() -> bool:
    return any(os.environ.get(name) for name in ("SSH_CONNECTION", "SSH_CLIENT", "SSH_TTY"))


def escape_delay_from_environment() -> int | None:
    text = os.environ.get("ESCDELAY", "").strip()
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else None


class Reader:
    """Takes from the terminal only the bytes of the events that it returns: the rest is the next reader's."""

    def __init__(self, lease: Lease, decoder: Decoder) -> None:
        self._lease = lease
        self._device = lease.device
        self._decoder = decoder
        delay = escape_delay_from_environment()
        self.escape_delay = (100 if is_remote() else 25) if delay is None else delay
        self.notimeout = False
        self.output: int | None = None  # a pipe that we write to; reading ends when its reader goes
        self.before_waiting: Callable[[], None] | None = None
        self.has_waited = False  # in the last call of `next_event`
        self._queue: list[Event] = []  # last in, first out
        self._silent_since: float | None = None
        self._resize_count = signals.resize_count
        self._is_mute = False  # a query went unanswered, and its answer may yet come

    def next_event(self, timeout: float | None) -> Event | None:
        """Return the next event, or None after `timeout` seconds. A key that has begun is waited out."""
        deadline = None if timeout is None else time.monotonic() + timeout
        self.has_waited = False
        while not self._queue:
            if self._resize_count != signals.resize_count:
                self._resize_count = signals.resize_count
                rows, columns = self._device.size()
                return ResizeEvent("resize", "resize", b"", rows=rows, columns=columns)
            events = self._step(deadline)
            if events is None:
                return None
            if self._is_mute:
                events = self._without_own_answers(events)
            self._keep(events)  # behind any that a stop in the middle of the wait has met
        return self._queue.pop()

    def finish(self) -> None:
        """Read the key that has begun, if any, to its end."""
        self.notimeout, self.output = False, None
        deadline = time.monotonic() + PASTE_DELAY
        while self._decoder.unfinished and (time.monotonic() < deadline or self._is_in_first_paste()):
            self._keep(self._step(0) or [])

    def take_unread(self) -> list[Event]:
        """Return, and forget, what has been taken from the terminal and not yet returned."""
        events, self._queue = self._queue[::-1] + self._decoder.flush(), []
        return events

    def ask(self, queries: bytes, decoder: Decoder | None = None) -> list[ReplyEvent] | None:
        """Send queries and return their replies, or None if the terminal is mute. Keys met are kept."""
        if self._is_mute:
            return None
        decoder = decoder or self._decoder
        self._device.write(queries + switches.ATTRIBUTES_QUERY, urgent=True)
        answered = False
        replies: list[ReplyEvent] = []
        met: list[Event] = []
        deadline = time.monotonic() + (1.0 if is_remote() else 0.5)
        # The answer may be queued behind much typeahead, so the deadline ends only a wait.
        while not answered and time.monotonic() < deadline + _MAX_BACKLOG_SECONDS:
            if not wait([self._device.input], deadline - time.monotonic()):
                break
            data = self._device.read(decoder.safe_read_size)
            if data == b"":
                self._end_of_file()
            for event in decoder.feed(data or b""):
                if not isinstance(event, ReplyEvent):
                    met.append(event)
                    continue
                replies.append(event)
                if event.kind == "device_attributes":
                    answered = True
        self._keep(met + decoder.flush())
        self._is_mute = not answered
        return replies or None

    def _is_in_first_paste(self) -> bool:
        """A paste is worth any wait, since its rest would reach the shell. One event's worth bounds it."""
        return self._decoder.unfinished == "paste" and not any(event.type == "paste" for event in self._queue)

    def _keep(self, events: list[Event]) -> None:
        self._queue[:0] = reversed(events)

    def _without_own_answers(self, events: list[Event]) -> list[Event]:
        """Drop the replies to a query that we gave up on."""
        kept = []
        for event in events:
            kind = event.kind if isinstance(event, ReplyEvent) else None
            if self._is_mute and kind == "device_attributes":
                self._is_mute = False
            elif kind != "keyboard_flags":
                kept.append(event)
        return kept

    def _step(self, deadline: float | None) -> list[Event] | None:
        """Read or wait once. Return the events that this completes, or None at the deadline."""
        read, decoder = self._device.read, self._decoder
        while data := read(decoder.safe_read_size):
            self._silent_since = None
            if events := decoder.feed(data):
                return events
        self._silent_since = self._silent_since or time.monotonic()
        if data is not None and (end_of_file := self._end_of_file()):
            return [*self._decoder.flush(), end_of_file]
        delay = self._delay()
        until = deadline if delay is None else self._silent_since + delay
        remaining = None if until is None else until - time.monotonic()
        if remaining is not None and remaining <= 0:
            return None if delay is None else self._decoder.flush()
        self.has_waited = True
        if self.before_waiting:
            self.before_waiting()
        # The writing end of a pipe counts as readable once the pipe's reader is gone.
        if self._lease.wait(remaining, self.output):
            raise BrokenPipeError
        return []

    def _delay(self) -> float | None:
        """Return the silence that ends the unfinished input; None if there is none, or no limit."""
        unfinished = self._decoder.unfinished
        if unfinished == "paste":
            return PASTE_DELAY
        if unfinished is None or self.notimeout:
            return None
        return max(self.escape_delay / 1000, 0 if unfinished == "escape" else SEQUENCE_DELAY)

    def _end_of_file(self) -> KeyEvent | None:
        """Tell what an empty read meant: Ctrl-D in cooked mode, nothing under VMIN 0, or else a hangup."""
        settings = self._device.settings()
        if settings.has("ICANON"):
            byte = settings.character("eof") or 0x04
            return key_event(bytes([byte]), *names.control_chord(byte))
        if settings.timing[0]:
            raise hung_up()
        return None
