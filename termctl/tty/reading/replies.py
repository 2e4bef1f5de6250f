"""Send queries, and tell the terminal's replies from what is typed meanwhile."""

from __future__ import annotations

import time

from termctl.keys.decoder import Decoder
from termctl.keys.events import Event, ReplyEvent
from termctl.tty.system import signals
from termctl.tty.system.device import Device, wait

POSITION_QUERY = b"\x1b[6n"
# Nearly every terminal answers this, and in order, so its answer marks the end of all others.
_ATTRIBUTES_QUERY = b"\x1b[c"
_DEVICE_STRING, _END_OF_STRING = b"\x1bP", b"\x1b\\"

_MAX_BACKLOG_SECONDS = 10
_LOOK_SECONDS = 0.1
_SECONDS_AFTER_A_SIGNAL = 2


def _past_screens(data: bytes, count: int) -> bytes:
    """GNU screen passes the content of a device control string on to the terminal that it runs in."""
    for _ in range(count):
        # A terminator in the content would end the string, so it is split between two strings.
        content = data.replace(_END_OF_STRING, b"\x1b" + _END_OF_STRING + _DEVICE_STRING + b"\\")
        data = _DEVICE_STRING + content + _END_OF_STRING
    return data


def _is_last_answer(event: Event) -> bool:
    return isinstance(event, ReplyEvent) and event.kind == "device_attributes"


def _as_position(event: Event) -> ReplyEvent | None:
    """Return the event as a cursor position, if it can be one. In row 1 it looks like F3 with modifiers."""
    numbers = event.raw[2:-1].split(b";")
    if (
        event.raw[:2] + event.raw[-1:] != b"\x1b[R"
        or len(numbers) != 2
        or not all(map(bytes.isdigit, numbers))
    ):
        return None
    return ReplyEvent("reply", "reply", event.raw, kind="position", parameters=tuple(map(int, numbers)))


class Replies:
    """Each round of queries ends with one that nearly every terminal answers, which marks the end."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self.rounds_owed = 0
        self._is_position_owed = False

    def ask(
        self, queries: bytes, decoder: Decoder, patience: float, insists: bool, screens: int
    ) -> list[Event]:
        """Return all that arrives up to the last answer, or until `patience` seconds have passed.

        A terminal that owes an answer is not asked again, unless the caller `insists`. The queries go past
        as many GNU screens as `screens` says, to the terminal outside them.
        """
        if self.rounds_owed and not insists:
            return []
        self._device.write(_past_screens(queries + _ATTRIBUTES_QUERY, screens), urgent=True)
        self.rounds_owed += 1
        self._is_position_owed |= POSITION_QUERY in queries
        events: list[Event] = []
        deadline = time.monotonic() + patience
        # The answer may be queued behind much typeahead, so the deadline ends only a wait.
        while self.rounds_owed and time.monotonic() < deadline + _MAX_BACKLOG_SECONDS:
            if not wait([self._device.input], min(deadline - time.monotonic(), _LOOK_SECONDS)):
                if signals.is_ending_due():
                    deadline = min(deadline, time.monotonic() + _SECONDS_AFTER_A_SIGNAL)
                if time.monotonic() < deadline:
                    continue
                break
            data = self._device.read(decoder.safe_read_size)
            if data == b"":
                self._device.require_connected()
            for event in decoder.feed(data or b""):
                if self.rounds_owed > 1:
                    events += self.without_late_answers([event])
                else:
                    self.rounds_owed -= _is_last_answer(event)
                    events.append(event)
        if self._is_position_owed and not self.rounds_owed:
            self._is_position_owed = False
            _mark_position(events)
        return events + decoder.flush()

    def without_late_answers(self, events: list[Event]) -> list[Event]:
        """Drop the answers to a round that we gave up on."""
        kept = []
        for event in events:
            is_answer = isinstance(event, ReplyEvent) or (self._is_position_owed and _as_position(event))
            if not (self.rounds_owed and is_answer):
                kept.append(event)
            elif _is_last_answer(event):
                self.rounds_owed -= 1
                self._is_position_owed &= self.rounds_owed > 0
        return kept


def _mark_position(events: list[Event]) -> None:
    """Mark the last event that can be a cursor position as the answer. Any earlier one was a typed F3."""
    for index in reversed(range(len(events))):
        if position := _as_position(events[index]):
            events[index] = position
            return
