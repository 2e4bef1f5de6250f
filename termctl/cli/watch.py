"""The live view: print each event as it happens. Behind `watch-keys` and the trial of each mode."""

import os
import time
from collections.abc import Callable

from termctl.cli import output
from termctl.cli.options import keypad_is_on, load_entry
from termctl.cli.printer import Printer, stream_format
from termctl.cli.session import Session
from termctl.cli.spec import Call
from termctl.keys.events import Event, bare_event
from termctl.keys.key_spelling import matches
from termctl.keys.notation import key_label
from termctl.tty.settings import Settings
from termctl.tty.terminal import is_press


def watch(call: Call, line_mode: str, tenths: int = 0) -> int:
    entry = load_entry(call)
    keypad = keypad_is_on(call)
    printer = Printer(stream_format(call), entry, keypad=keypad, bind=call["bind"], timed=True)
    session = Session(call, entry, printer)
    try:
        with session:
            settings = session.enter_modes(line_mode, tenths)
            protocol = session.enter_reports()
            if printer.table and not call["quiet"]:
                from termctl.cli.live_table import LiveTable

                table = LiveTable(printer, entry, keypad=keypad, protocol=protocol, echo=settings.has("ECHO"))
                mode = f"{line_mode} {tenths}" if tenths else line_mode
                table.introduce(_how_to_quit(call, settings), mode, call)
                return _read_until_done(call, session, tenths, table.print)
            if os.isatty(output.STDERR) and not call["quiet"]:
                output.tell(_how_to_quit(call, settings))
            return _read_until_done(call, session, tenths, printer.print)
    finally:
        printer.print_all(session.unread)


def _how_to_quit(call: Call, settings: Settings) -> str:
    interrupt = settings.character("intr")
    ways = [key_label(interrupt) if interrupt and settings.has("ISIG") else "Ctrl-C twice"]
    ending = f", or {call['count']} events" if call["count"] else ""
    return f"Press keys. To quit: {' or '.join(ways + (call['until'] or []))}{ending}."


def _read_until_done(call: Call, session: Session, tenths: int, show: Callable[[Event], None]) -> int:
    timeout, count, until = call["timeout"], call["count"], call["until"]
    shown = status = 0
    was_ctrl_c = False
    last_key_time = time.monotonic()
    while shown != count:
        remaining = None if timeout is None else max(last_key_time + timeout - time.monotonic(), 0)
        in_halfdelay = tenths and (remaining is None or tenths / 10 < remaining)
        event = session.read_event(tenths / 10 if in_halfdelay else remaining)
        if event is None:
            if not in_halfdelay:
                status = 1
                break
            event = bare_event("timeout")
        show(event)
        if not session.is_in_burst():  # the lines of a burst go out together, as soon as it ends
            output.flush()
        shown += 1
        if timeout is not None and event.raw:
            last_key_time = time.monotonic()
        if until and any(matches(event, name) for name in until):
            break
        if event.name in ("ctrl+c", "ctrl+c:repeat"):
            if was_ctrl_c:
                break
            was_ctrl_c = True
        elif was_ctrl_c and (is_press(event) or event.type == "paste"):
            was_ctrl_c = False
    output.flush()
    return status
