from __future__ import annotations

import time

from termctl.cli.commands.common import Printing, load_entry
from termctl.cli.commands.session import Setup, open_console, output_pipe
from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command, Option
from termctl.cli.views import output
from termctl.keys.events import Event, is_press
from termctl.tty.console import Console

_PROMPT = Option("--prompt", "Write this to the terminal first.", metavar="TEXT", convert=options.as_text)
_ACCEPT = Option(
    "--accept",
    "Wait for one of these keys, such as y,n,escape.",
    metavar="KEYS",
    convert=options.key_list,
    completes="key",
)


class KeyRequest:
    """What one `read-key` asks for."""

    def __init__(self, call: Call) -> None:
        self.is_raw = bool(call.get(options.RAW))
        self.setup = Setup(call, "raw" if self.is_raw else "cbreak")
        self.printing = Printing(call, "name")
        self.prompt = call.get(_PROMPT)
        self.accept = call.get(_ACCEPT)
        self.timeout = call.get(options.TIMEOUT)

    def read(self, console: Console, watched: list[int]) -> Event | None:
        # A key typed before this call met a driver that turns CR into LF.
        self.setup.enter_modes(console, lf_is_enter=not self.is_raw)
        if self.prompt:
            from termctl.keys.notation import visible

            lines = [visible(line.expandtabs()) for line in self.prompt.split("\n")]
            console.device.write(output.encode("\n".join(lines)))
        deadline = None if self.timeout is None else time.monotonic() + self.timeout
        has_reports = False
        while True:
            # Turning reports off takes in all typeahead, so they go on only when there is none.
            if not has_reports and self.timeout != 0 and not console.device.has_input():
                self.setup.enter_reports(console)
                has_reports = True
            remaining = None if deadline is None else max(deadline - time.monotonic(), 0)
            event = console.read_event(remaining, watched)
            if event is None or self.wants(event):
                return event

    def wants(self, event: Event) -> bool:
        if self.accept:
            from termctl.keys.key_spelling import matches

            return any(matches(event, name) for name in self.accept)
        if event.type == "key" and self.setup.protocol == "kitty-all":
            return is_press(event)  # not the release of the Enter that started us, nor the Ctrl of a chord
        return event.type != "resize"


def _run(call: Call) -> int:
    request = KeyRequest(call)
    entry = load_entry(call.get(options.TERM))
    printer = request.printing.printer(entry)
    console = open_console(call.get(options.TTY), entry, printer)
    event = None
    try:
        with console:
            event = request.read(console, output_pipe())
    finally:
        # After the restore: whoever reads our output may want the terminal next.
        events = [event, *console.unread] if event else [*filter(request.wants, console.unread)]
        printer.print_all(events)
    return 0 if events else 1


COMMANDS = [
    Command(
        "read-key",
        _run,
        """Read one key and print its name.

        Takes only that key's bytes: what was typed after it stays for the next reader. If it had to look
        beyond the key, that event follows on a second line. Reads in cbreak mode with echo off and the
        keypad on, so Ctrl-C interrupts. Exits 1 if the time runs out.""",
        examples={
            "case $(termctl read-key) in up) echo higher;; esac": "Act on a key",
            "termctl read-key --prompt 'Go on? ' --accept y,n --timeout 10": "Ask a question",
            "termctl read-key --raw --format hex": "Get the bytes of any key, Ctrl-C too",
        },
        options=[
            _PROMPT,
            _ACCEPT,
            options.format_option("name"),
            *options.READING,
            options.RAW,
            *options.MODES,
            *options.GLOBAL,
        ],
    )
]
