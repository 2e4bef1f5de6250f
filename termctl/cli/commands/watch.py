"""The live view: print each event as it happens. Behind `watch-keys` and the trial of each mode."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass

from termctl.cli.commands.common import Printing, load_entry
from termctl.cli.commands.session import CommandConsole
from termctl.cli.parsing import options
from termctl.cli.parsing.setup import setup_of
from termctl.cli.parsing.spec import Call
from termctl.cli.views import output
from termctl.cli.views.printer import Printer
from termctl.keys.events import Event, bare_event, is_named, is_press
from termctl.keys.notation import key_label
from termctl.tty.reading.console import Console
from termctl.tty.reading.setup import Setup
from termctl.tty.state.settings import Settings


@dataclass(frozen=True)
class _Ending:
    timeout: float | None
    count: int | None
    until: list[str]

    def describe(self, settings: Settings) -> str:
        interrupt = settings.character("intr")
        first_way = key_label(interrupt) if interrupt and settings.has("ISIG") else "Ctrl-C twice"
        ways = " or ".join([first_way, *self.until])
        if self.count:
            ways += f", or {output.counted(self.count, 'event')}"
        return f"Press keys. To quit: {ways}."


def watch(call: Call, line_mode: str, tenths: int = 0) -> int:
    setup = setup_of(call, line_mode, tenths)
    ending = _Ending(call.get(options.TIMEOUT), call.get(options.COUNT), call.get(options.UNTIL) or [])
    entry = load_entry(call.get(options.TERM))
    printer = Printing(call).printer(entry, timed=True)
    console = CommandConsole(call.get(options.TTY), entry, printer.print_all)
    try:
        with console, console.reading() as layer:
            setup.enter_modes(console)
            protocol = setup.enter_reports(console)
            console.take_suspend_key(layer)
            show: Callable[[Event], None] = printer.print
            if not call.get(options.QUIET):
                show = _introduce(console, printer, setup, protocol, ending.describe(console.settings))
            return _read_until_done(console, ending, tenths / 10, show)
    finally:
        printer.print_all(console.unread)


def _introduce(
    console: Console, printer: Printer, setup: Setup, protocol: str, how_to_quit: str
) -> Callable[[Event], None]:
    """Say how to quit, and return what prints an event."""
    if not printer.table:
        if os.isatty(output.STDERR):
            output.tell(how_to_quit)
        return printer.print

    from termctl.cli.views.live_table import LiveTable

    mode = setup.mode
    keypad = setup.keypad is not False
    in_force = [f"{mode.line} {mode.tenths}" if mode.tenths else f"{mode.line}"]
    for name, on in ({"keypad": keypad} | mode.switches).items():
        in_force.append(f"{name.replace('_', ' ')} {'on' if on else 'off'}")
    if setup.protocol:
        in_force.append(f"protocol {protocol}")
    echo = console.settings.has("ECHO")
    table = LiveTable(printer, console.entry, keypad=keypad, protocol=protocol, echo=echo)
    table.introduce(how_to_quit, in_force + setup.reports)
    return table.print


def _read_until_done(
    console: Console, ending: _Ending, halfdelay: float, show: Callable[[Event], None]
) -> int:
    read_event = console.read_event
    shown = 0
    was_ctrl_c = False
    last_key_time = time.monotonic()
    while shown != ending.count:
        remaining = None
        if ending.timeout is not None:
            remaining = max(last_key_time + ending.timeout - time.monotonic(), 0)
        if halfdelay and (remaining is None or halfdelay < remaining):
            event = read_event(halfdelay) or bare_event("timeout")
        elif read := read_event(remaining):
            event = read
        else:
            return 1
        show(event)
        if console.reader.has_waited:  # the lines of a burst go out together, as soon as it ends
            output.flush()
        shown += 1
        if ending.timeout is not None and event.raw:
            last_key_time = time.monotonic()
        if ending.until and any(is_named(event, name) for name in ending.until):
            break
        if event.name in ("ctrl+c", "ctrl+c:repeat"):
            if was_ctrl_c:
                break
            was_ctrl_c = True
        elif was_ctrl_c and (is_press(event) or event.type == "paste"):
            was_ctrl_c = False
    output.flush()
    return 0
