from __future__ import annotations

from termctl.cli.commands.common import deliver, wants_answer
from termctl.cli.commands.session import CommandConsole
from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command, Option, choice, flag
from termctl.cli.views import jsontext, output
from termctl.cli.views.lost_keys import tell_lost_keys
from termctl.errors import UsageError, quoted
from termctl.terminfo import database
from termctl.terminfo.entry import Entry
from termctl.tty.reading import questions
from termctl.tty.reading.console import Console

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from termctl.cli.hold.answer import Answer
    from termctl.cli.hold.console import HeldConsole

_QUESTIONS: dict[str, Callable[[Console, float], str | tuple[int, int] | tuple[str, str] | None]] = {
    "cursor": questions.cursor,
    "size": questions.size,
    "background": questions.background,
    "foreground": questions.foreground,
    "theme": questions.theme,
    "name": questions.name,
    "protocol": questions.protocol,
}
_FIELDS = {"cursor": ("row", "column"), "size": ("rows", "columns"), "theme": ("theme", "source")}
_FORMAT = choice("--format", "How to print the answer. Default: text.", ("text", "json"))
_TIMEOUT = Option(
    "--timeout",
    f"How long to wait for a silent terminal. Default: {questions.DEFAULT_TIMEOUT:g}.",
    metavar="SECONDS",
    convert=options.seconds,
)
_IF_IDLE = flag("--if-idle", "If keys have been typed ahead, leave them alone, ask nothing, and exit 1.")


def _subject(call: Call) -> str:
    (what,) = call.operands
    if what not in _QUESTIONS:
        raise UsageError(f"cannot ask for {quoted(what)}; there are {', '.join(_QUESTIONS)}")
    return what


def _ask(call: Call, console: Console) -> bytes | None:
    what, timeout = _subject(call), call.get(_TIMEOUT)
    answer = _QUESTIONS[what](console, questions.DEFAULT_TIMEOUT if timeout is None else timeout)
    if answer is None:
        return None
    values = (answer,) if isinstance(answer, str) else answer
    fields = dict(zip(_FIELDS.get(what, (what,)), values, strict=True))
    if call.get(_FORMAT) == "json":
        return output.encode(jsontext.dumps(fields))
    return output.encode(" ".join(str(value) for name, value in fields.items() if name != "source"))


def _ask_if_allowed(call: Call, console: Console) -> bytes | None:
    if not call.get(_IF_IDLE):
        return _ask(call, console)
    with console.listening():  # in cooked mode, an unfinished line does not show as input
        return None if console.has_input() else _ask(call, console)


def _serve(call: Call, entry: Entry) -> Callable[[HeldConsole], Answer]:
    from termctl.cli.hold.answer import Answer

    return lambda console: Answer.of_result(_ask_if_allowed(call, console), call.get(options.VAR))


def _run(call: Call) -> int:
    wants_answer(call)  # refuse a --var that cannot work, before the terminal is used
    _subject(call)
    entry = database.load_or_builtin(call.get(options.TERM))
    with CommandConsole(call.get(options.TTY), entry, tell_lost_keys) as console:
        answer = _ask_if_allowed(call, console)
    tell_lost_keys(console.unread)
    return deliver(call, answer)


COMMANDS = [
    Command(
        "query",
        _run,
        """Ask the terminal something, and print its answer.

        cursor prints ROW COLUMN, counted from 1, and size ROWS COLUMNS. background and foreground print a
        colour such as #1e1e2e, and theme dark or light. name is what the terminal calls itself, and protocol
        what --protocol auto would choose.

        Exits 1 if the terminal cannot answer; theme then goes by $COLORFGBG, if that is set.

        The answer arrives behind any keys that were typed ahead. Under hold, those are kept for the next
        read. Otherwise they are lost, and their number is given on standard error; --if-idle avoids that.""",
        examples={
            "termctl query cursor": "Where the cursor is",
            "theme=$(termctl query theme --if-idle) || theme=dark": "Choose colours that can be read",
        },
        options=[_FORMAT, _TIMEOUT, _IF_IDLE, options.VAR, *options.GLOBAL],
        operands="WHAT",
        count=(1, 1),
        choices=tuple(_QUESTIONS),
        serve=_serve,
    )
]
