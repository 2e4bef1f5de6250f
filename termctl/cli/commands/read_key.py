from __future__ import annotations

from termctl.cli.commands.common import Printing, wants_answer
from termctl.cli.commands.session import CommandConsole
from termctl.cli.parsing import options
from termctl.cli.parsing.setup import setup_of
from termctl.cli.parsing.spec import Call, Command, Option, flag
from termctl.cli.views import output
from termctl.errors import NoTerminalError
from termctl.keys.events import Event, KeyEvent, key_event
from termctl.terminfo import database
from termctl.terminfo.entry import Entry
from termctl.tty.reading.key_request import KeyRequest
from termctl.tty.state.driver_modes import AT_ONCE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from termctl.cli.hold.answer import Answer
    from termctl.cli.hold.console import HeldConsole


def _chord(text: str) -> tuple[str, int, str]:
    from termctl.keys.key_spelling import parse_chord

    return parse_chord(options.as_text(text))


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
_LINE_MODES = {True: "raw", False: "cbreak", None: AT_ONCE}  # by --raw, --cbreak or neither


class _ReadKey:
    """One call: the request that it makes, and how its result is written."""

    def __init__(self, call: Call, entry: Entry) -> None:
        self._entry = entry
        self.printing = Printing(call, "name")
        self._accept = call.get(_ACCEPT) or []
        self._default = call.get(_DEFAULT)
        self._variable, self._text_variable = call.get(options.VAR), call.get(options.TEXT_VAR)
        self.needs_only_names = (
            self.printing.format in ("name", "text")
            and not self.printing.bind
            and not call.get(options.KEYPAD)
        )
        self.printer = self.printing.printer(entry)
        self.request = KeyRequest(
            setup_of(call, _LINE_MODES[call.get(options.RAW)]),
            call.get(options.TIMEOUT),
            prompt=output.encode(call.get(options.PROMPT) or ""),
            accept=self._accept,
            takes_resize=bool(call.get(_RESIZE)),
            needs_keypad=not self.needs_only_names or any("kp_" in name for name in self._accept),
        )

    def shown(self, event: Event | None, unread: list[Event]) -> list[Event]:
        return [self._renamed(one) for one in self.request.with_unread(event, unread)]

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

    def serve(self, console: HeldConsole) -> Answer:
        # Return only one key if it goes into a variable, or if the other keys were kept for later reads.
        keeps_the_rest = bool(self._variable) or console.reader.has_unread()
        event = self.request.read(console)
        taken = self.request.with_unread(event, console.take_unread())
        if keeps_the_rest:
            console.reader.put_back(taken[1:])
            del taken[1:]
        answer = self.answer([*map(self._renamed, taken)] or self.fallback())
        answer.taken = taken
        return answer

    def answer(self, events: list[Event]) -> Answer:
        from termctl.cli.hold.answer import Answer

        printed = b"".join(map(self.printer.encoded, events)).removesuffix(b"\n")
        answer = Answer.of_result(printed if events else None, self._variable)
        if self._text_variable:
            from termctl.cli.views.formats import typed_text

            answer.texts[self._text_variable] = output.encode("".join(map(typed_text, events)))
        return answer

    def _renamed(self, event: Event) -> Event:
        if not (self.needs_only_names and isinstance(event, KeyEvent) and event.key.startswith("kp_")):
            return event
        if event.name in self._accept or event.name.removesuffix(":repeat") in self._accept:
            return event
        from termctl.keys.number_pad import on_main_keyboard

        return on_main_keyboard(event)


def _serve(call: Call, entry: Entry) -> Callable[[HeldConsole], Answer] | None:
    reading = _ReadKey(call, entry)
    # Leave these to the real command: a table depends on the caller's output, and a missing entry needs a
    # warning.
    if reading.printing.format == "table" or (entry.problem and not reading.needs_only_names):
        return None
    return reading.serve


def _run(call: Call) -> int:
    sets_variables = wants_answer(call)
    entry = database.load_or_builtin(call.get(options.TERM))
    reading = _ReadKey(call, entry)
    if entry.problem and not reading.needs_only_names:
        output.tell(database.fallback_warning(entry))

    def write(events: list[Event]) -> None:
        if sets_variables:
            output.write(reading.answer(events).lines())
        else:
            reading.printer.print_all(events)

    try:
        console = CommandConsole(
            call.get(options.TTY), entry, lambda unread: write(reading.shown(None, unread))
        )
    except NoTerminalError:
        if not reading.fallback():
            raise
        write(reading.fallback())
        return 0
    event = None
    try:
        with console:
            event = reading.request.read(console)
    except BaseException:
        write(reading.shown(event, console.unread))
        raise
    # After the restore: whoever reads our output may want the terminal next.
    events = reading.shown(event, console.unread) or reading.fallback()
    write(events)
    return 0 if events else 1


COMMANDS = [
    Command(
        "read-key",
        _run,
        """Read one key and print its name.

        Reads only that key's bytes, so whatever was typed after it stays for the next program. The key needs
        no Enter and is not shown, and Ctrl-C interrupts (cbreak mode with echo off). Exits 1 if the time runs
        out.

        Rarely, as after a broken character, termctl has to read past the key to see where it ends. It then
        prints the extra key on a second line, so that it is not lost.

        A script that reads several keys should run termctl hold first, and use --var. That needs no subshell,
        and the script's traps run while it waits.

        Keypad mode changes what the arrow keys and the number pad send. With --format name or text, it stays
        as it is, and a key on the number pad has the name of the same key on the main keyboard. The other
        formats, --bind and --keypad turn it on for the read.""",
        examples={
            "case $(termctl read-key) in up) echo higher;; esac": "Act on a key",
            "termctl read-key --prompt 'Go on? ' --accept y,n --timeout 9 --default n": "Ask, even in CI",
            "termctl read-key --var key --text-var text": "After termctl hold: get the name and the text",
            "termctl read-key --raw --format hex": "Get the bytes of any key, Ctrl-C too",
        },
        options=[
            options.PROMPT,
            *options.VARIABLES,
            _ACCEPT,
            _DEFAULT,
            _RESIZE,
            options.format_option("name"),
            *options.READING,
            options.RAW,
            *options.MODES,
            *options.GLOBAL,
        ],
        serve=_serve,
    )
]
