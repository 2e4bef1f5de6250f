from __future__ import annotations

import time

from termctl.cli import options
from termctl.cli.printer import Printer
from termctl.cli.session import Session
from termctl.cli.spec import Call, Command, Option
from termctl.keys.events import Event
from termctl.tty.terminal import is_press


def _run(call: Call) -> int:
    entry = options.load_entry(call)
    printer = Printer(call["format"] or "name", entry, keypad=options.keypad_is_on(call), bind=call["bind"])
    session = Session(call, entry, printer)
    event = None
    try:
        with session:
            # A key typed before this call met a driver that turns CR into LF.
            session.enter_modes("raw" if call["raw"] else "cbreak", lf_is_enter=not call["raw"])
            if call["prompt"]:
                from termctl.keys.notation import visible

                session.say("\n".join(visible(line.expandtabs()) for line in call["prompt"].split("\n")))
            event = _read(call, session)
    finally:
        # After the restore: whoever reads our output may want the terminal next.
        events = (
            [event, *session.unread] if event else [one for one in session.unread if _is_wanted(call, one)]
        )
        printer.print_all(events)
    return 0 if events else 1


def _read(call: Call, session: Session) -> Event | None:
    deadline = None if call["timeout"] is None else time.monotonic() + call["timeout"]
    has_reports = False
    while True:
        # Turning reports off takes in all typeahead, so they go on only when there is none.
        if not has_reports and not session.has_typeahead() and call["timeout"] != 0:
            session.enter_reports()
            has_reports = True
        event = session.read_event(None if deadline is None else max(deadline - time.monotonic(), 0))
        if event is None or _is_wanted(call, event):
            return event


def _is_wanted(call: Call, event: Event) -> bool:
    if call["accept"]:
        from termctl.keys.key_spelling import matches

        return any(matches(event, name) for name in call["accept"])
    if event.type == "key" and call["protocol"] == "kitty-all":
        return is_press(event)  # not the release of the Enter that started us, nor the Ctrl of a chord
    return event.type != "resize"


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
            Option("--prompt", "Write this to the terminal first.", metavar="TEXT", convert=options.as_text),
            Option(
                "--accept",
                "Wait for one of these keys, such as y,n,escape.",
                metavar="KEYS",
                convert=options.key_list,
                completes="key",
            ),
            options.format_option("name"),
            *options.READING,
            options.LINE_MODE,
            *options.MODES,
            *options.GLOBAL,
        ],
    )
]
