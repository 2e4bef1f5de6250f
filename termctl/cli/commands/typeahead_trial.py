"""`typeahead-test`: repaint through the real `doupdate` while the user types, and report."""

import os
import time
from collections import Counter
from dataclasses import dataclass

from termctl import curses
from termctl.cli.commands.common import load_entry, open_to_change
from termctl.cli.views import jsontext, output
from termctl.curses.calls.lifecycle import open_screen
from termctl.curses.screen.screen import Screen, Setup
from termctl.errors import UsageError
from termctl.keys.events import Event
from termctl.terminfo.entry import Entry
from termctl.tty.system.device import Device, hung_up
from termctl.tty.terminal import Terminal

_ROWS = 4
_FRAME_SECONDS = 0.04
_BAR_WIDTH = 40


@dataclass(frozen=True)
class Trial:
    tty: str | None
    term: str | None
    seconds: float
    fd: int | None
    flush: bool
    as_json: bool

    def run(self) -> None:
        if self.fd is not None and self.fd != -1:
            _require_open(self.fd)
        device = open_to_change(self.tty)
        entry = load_entry(self.term)
        screen = open_screen(entry, device.output, device.input, Setup(inline_rows=_ROWS))
        try:
            curses.noecho()
            if self.fd is not None:
                curses.typeahead(self.fd)
            screen.painter.make_room(screen.rows)
            counts = _repaint(screen, self.seconds)
            flushed = self.flush and device.has_input()
            if self.flush:
                curses.flushinp()
            keys = [event.name for event in _typed_ahead(device, entry)]
            curses.typeahead(-1)
            curses.erase()
            curses.refresh()
        finally:
            curses.endwin()
        if self.as_json:
            report = {"done": counts["done"], "postponed": counts["postponed"], "keys": keys}
            output.line(jsontext.dumps(report | {"flushed": flushed}))
        else:
            _show(counts, keys, flushed)


def _require_open(fd: int) -> None:
    try:
        os.fstat(fd)
    except OSError:
        raise UsageError(f"--fd: descriptor {fd} is not open; give an open one, or -1") from None


def _repaint(screen: Screen, seconds: float) -> Counter[str]:
    counts: Counter[str] = Counter()
    start = time.monotonic()
    while (elapsed := time.monotonic() - start) < seconds:
        filled = int(_BAR_WIDTH * elapsed / seconds)
        curses.erase()
        curses.addstr(f"Type something now: {seconds - elapsed:.1f} s left\n\n")
        curses.addstr(f"[{'#' * filled:{_BAR_WIDTH}}]\n")
        curses.addstr(f"updates done {counts['done']}, postponed {counts['postponed']}")
        if curses.refresh() == curses.ERR:
            raise hung_up()
        counts["postponed" if screen.is_postponed else "done"] += 1
        time.sleep(min(_FRAME_SECONDS, seconds - elapsed))
    return counts


def _typed_ahead(device: Device, entry: Entry) -> list[Event]:
    events = []
    with Terminal(device.input, term=entry, encoding=output.ENCODING) as terminal:
        while event := terminal.read_event(0):
            events.append(event)
    return [event for event in events + terminal.unread if event.raw]


def _show(counts: Counter[str], keys: list[str], flushed: bool) -> None:
    no_keys = "discarded by flushinp" if flushed else "nothing"
    output.line(f"updates done       {counts['done']}")
    output.line(f"updates postponed  {counts['postponed']}")
    output.line(f"typed ahead        {' '.join(keys) or no_keys}")
