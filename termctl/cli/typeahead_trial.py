"""`typeahead-test`: repaint through the real `doupdate` while the user types, and report."""

import os
import time
from collections import Counter

from termctl import curses
from termctl.cli import jsontext, options, output
from termctl.cli.spec import Call
from termctl.curses.lifecycle import open_screen
from termctl.curses.screen import Screen, Setup
from termctl.errors import UsageError
from termctl.keys.events import Event
from termctl.terminfo.entry import Entry
from termctl.tty.device import Device, hung_up
from termctl.tty.terminal import Terminal

_ROWS = 4
_FRAME_SECONDS = 0.04
_BAR_WIDTH = 40


def run_trial(call: Call) -> int:
    fd = call["fd"]
    if fd not in (None, -1):
        try:
            os.fstat(fd)
        except OSError:
            raise UsageError(f"--fd: descriptor {fd} is not open; give an open one, or -1") from None
    seconds = 3.0 if call["seconds"] is None else call["seconds"]
    device = options.open_to_change(call)
    entry = options.load_entry(call)
    screen = open_screen(entry, device.output, device.input, Setup(inline_rows=_ROWS))
    try:
        curses.noecho()
        if fd is not None:
            curses.typeahead(fd)
        screen.painter.make_room(screen.rows)
        counts = _repaint(screen, seconds)
        was_waiting = device.has_input()
        if call["flush"]:
            curses.flushinp()
        keys = _typed_ahead(device, entry)
        curses.typeahead(-1)
        curses.erase()
        curses.refresh()
    finally:
        curses.endwin()
    _report(call, counts, [event.name for event in keys], was_waiting)
    return 0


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


def _report(call: Call, counts: Counter[str], keys: list[str], was_waiting: bool) -> None:
    flushed = bool(call["flush"] and was_waiting)
    if call["format"] == "json":
        report = {"done": counts["done"], "postponed": counts["postponed"], "keys": keys, "flushed": flushed}
        output.line(jsontext.dumps(report))
        return
    output.line(f"updates done       {counts['done']}")
    output.line(f"updates postponed  {counts['postponed']}")
    output.line(f"typed ahead        {' '.join(keys) or ('discarded by flushinp' if flushed else 'nothing')}")
