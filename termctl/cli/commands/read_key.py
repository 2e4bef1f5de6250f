from __future__ import annotations

import time

from termctl.cli.commands.common import Printing
from termctl.cli.commands.session import Setup, event_reader, open_console
from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command, Option, flag
from termctl.cli.views import output
from termctl.errors import NoTerminalError
from termctl.keys.events import Event, KeyEvent, is_press, key_event
from termctl.terminfo import database
from termctl.terminfo.entry import Entry
from termctl.tty import switches
from termctl.tty.console import Console

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


def _chord(text: str) -> tuple[str, int, str]:
    from termctl.keys.key_spelling import parse_chord

    return parse_chord(options.as_text(text))


_PROMPT = Option(
    "--prompt",
    "Write this to the terminal first. Colours and styles pass.",
    metavar="TEXT",
    convert=options.as_text,
)
_ACCEPT = Option(
    "--accept",
    "Wait for one of these keys, such as y,n,escape.",
    metavar="KEYS",
    convert=options.key_list,
    completes="key",
)
_DEFAULT = Option(
    "--default",
    "Print this key, and exit 0, if the time runs out or there is no terminal.",
    metavar="KEY",
    convert=_chord,
    completes="key",
)
_RESIZE = flag("--resize", "Also return when the window's size changes.")


class KeyRequest:
    """What one `read-key` asks for. A process of its own and the helper of `hold` both run this."""

    def __init__(self, call: Call, entry: Entry) -> None:
        self._entry = entry
        self.printing = Printing(call, "name")
        self._is_raw = bool(call.get(options.RAW))
        self._prompt = call.get(_PROMPT)
        self._accept = call.get(_ACCEPT) or []
        self._default = call.get(_DEFAULT)
        self._resize = bool(call.get(_RESIZE))
        self._timeout = call.get(options.TIMEOUT)
        self.needs_only_names = (
            self.printing.format in ("name", "text")
            and not self.printing.bind
            and not call.get(options.KEYPAD)
        )
        asks_for_pad_key = any("kp_" in name for name in self._accept)
        self._needs_keypad = not self.needs_only_names or asks_for_pad_key or switches.keys_need_keypad(entry)
        self._setup = Setup(call, "raw" if self._is_raw else "cbreak")

    def read(self, console: Console, next_event: Callable[[float | None], Event | None]) -> Event | None:
        """Enter the modes, and return the first event that is wanted."""
        # A key typed before this call met a driver that turns CR into LF.
        self._setup.enter_modes(console, lf_is_enter=not self._is_raw, needs_keypad=self._needs_keypad)
        if self._prompt:
            from termctl.cli.views.prompt import prompt_text

            console.device.write(output.encode(prompt_text(self._prompt)))
        deadline = None if self._timeout is None else time.monotonic() + self._timeout
        wants_reports = self._setup.has_reports and self._timeout != 0
        while True:
            # Turning reports off takes in all typeahead, so they go on only when there is none.
            if wants_reports and not console.device.has_input():
                self._setup.enter_reports(console)
                wants_reports = False
            event = next_event(None if deadline is None else max(deadline - time.monotonic(), 0))
            if event is None or self._wants(event):
                return event

    def answer(self, event: Event | None, unread: list[Event]) -> list[Event]:
        """Return what to print: the event, and those that had to be taken from the terminal with it."""
        if event is None:
            events = [one for one in unread if self._wants(one)]
        else:
            events = [event, *(one for one in unread if not _is_reply(one))]
        return [self._renamed(one) for one in events]

    def fallback(self) -> list[Event]:
        """Return the default key, if there is one, as this terminal type would send it."""
        if self._default is None:
            return []
        key, modifiers, action = self._default
        if not self.needs_only_names:
            from termctl.keys.encoder import Encoder

            if forms := Encoder(self._entry, output.ENCODING, keypad=self.printing.keypad).forms(
                *self._default
            ):
                return [forms[0].event]
        return [key_event(b"", key, modifiers, action=action)]

    def _wants(self, event: Event) -> bool:
        if event.type == "resize" and self._resize:
            return True
        if self._accept:
            from termctl.keys.key_spelling import matches

            return any(matches(event, name) for name in self._accept)
        if event.type == "key":
            return is_press(event)  # not the release of the Enter that started us, nor the Ctrl of a chord
        return event.type != "resize" and not _is_reply(event)

    def _renamed(self, event: Event) -> Event:
        if not (self.needs_only_names and isinstance(event, KeyEvent) and event.key.startswith("kp_")):
            return event
        if event.name in self._accept or event.name.removesuffix(":repeat") in self._accept:
            return event
        from termctl.keys.twins import plain_twin

        return plain_twin(event)


def _is_reply(event: Event) -> bool:
    """No key begins with a private marker, so a reply of a kind that we do not know counts too."""
    return event.type == "reply" or (
        event.type == "unknown" and event.raw[:3] in (b"\x1b[?", b"\x1b[>", b"\x1b[=")
    )


def _run(call: Call) -> int:
    entry = database.load_or_builtin(call.get(options.TERM))
    request = KeyRequest(call, entry)
    if entry.problem and not request.needs_only_names:
        output.tell(database.fallback_warning(entry))
    printer = request.printing.printer(entry)
    try:
        console = open_console(
            call.get(options.TTY), entry, lambda unread: printer.print_all(request.answer(None, unread))
        )
    except NoTerminalError:
        fallback = request.fallback()
        if not fallback:
            raise
        printer.print_all(fallback)
        return 0
    event = None
    try:
        with console:
            event = request.read(console, event_reader(console))
    finally:
        # After the restore: whoever reads our output may want the terminal next.
        events = request.answer(event, console.unread)
        printer.print_all(events)
    if not events:
        events = request.fallback()
        printer.print_all(events)
    return 0 if events else 1


COMMANDS = [
    Command(
        "read-key",
        _run,
        """Read one key and print its name.

        Takes only that key's bytes: what was typed after it stays for the next reader. If it had to look
        beyond the key, that event follows on a second line. Reads in cbreak mode with echo off, so Ctrl-C
        interrupts. Exits 1 if the time runs out. A script that reads several keys should use hold.

        With --format name or text, the keypad mode stays as it is, and a key on the number pad has the name
        of its plain twin. The other formats, --bind and --keypad turn the keypad on for the read.""",
        examples={
            "case $(termctl read-key) in up) echo higher;; esac": "Act on a key",
            "termctl read-key --prompt 'Go on? ' --accept y,n --timeout 9 --default n": "Ask, even in CI",
            "termctl read-key --raw --format hex": "Get the bytes of any key, Ctrl-C too",
        },
        options=[
            _PROMPT,
            _ACCEPT,
            _DEFAULT,
            _RESIZE,
            options.format_option("name"),
            *options.READING,
            options.RAW,
            *options.MODES,
            *options.GLOBAL,
        ],
    )
]
