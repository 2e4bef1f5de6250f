"""Ask the terminal something, and tell its answers from what is typed meanwhile."""

from __future__ import annotations

import time

from termctl.keys.decoder import Decoder
from termctl.keys.events import Event, ReplyEvent
from termctl.tty import switches
from termctl.tty.device import Device, wait

_MAX_BACKLOG_SECONDS = 10


def _is_last_answer(event: Event) -> bool:
    return isinstance(event, ReplyEvent) and event.kind == "device_attributes"


class Queries:
    """Each round of queries ends with one that nearly every terminal answers, which marks the end."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self.is_owed_an_answer = False

    def ask(self, queries: bytes, decoder: Decoder, patience: float) -> list[Event]:
        """Return all that arrives up to the last answer. A terminal that owes one is not asked again."""
        if self.is_owed_an_answer:
            return []
        self._device.write(queries + switches.ATTRIBUTES_QUERY, urgent=True)
        self.is_owed_an_answer = True
        events: list[Event] = []
        deadline = time.monotonic() + patience
        # The answer may be queued behind much typeahead, so the deadline ends only a wait.
        while self.is_owed_an_answer and time.monotonic() < deadline + _MAX_BACKLOG_SECONDS:
            if not wait([self._device.input], deadline - time.monotonic()):
                break
            data = self._device.read(decoder.safe_read_size)
            if data == b"":
                self._device.require_connected()
            decoded = decoder.feed(data or b"")
            self.is_owed_an_answer = not any(map(_is_last_answer, decoded))
            events += decoded
        return events + decoder.flush()

    def without_late_answers(self, events: list[Event]) -> list[Event]:
        """Drop the answers to a round that we gave up on."""
        kept = []
        for event in events:
            if not self.is_owed_an_answer or not isinstance(event, ReplyEvent):
                kept.append(event)
            elif _is_last_answer(event):
                self.is_owed_an_answer = False
            elif event.kind != "keyboard_flags":
                kept.append(event)
        return kept
