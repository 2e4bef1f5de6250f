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
from termctl.tty.reading import queries
from termctl.tty.reading.console import Console

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from termctl.cli.hold.answer import Answer
    from termctl.cli.hold.console import HeldConsole

    Reply = str | tuple[int, int] | tuple[str, str] | None

_QUESTIONS: dict[str, Callable[[Console, float], Reply]] = {
    "cursor": queries.cursor,
    "size": queries.size,
    "background": queries.background,
    "foreground": queries.foreground,
    "theme": queries.theme,
    "name": queries.name,
    "protocol": queries.protocol,
}
_FIELDS = {"cursor": ("row", "column"), "size": ("rows", "columns"), "theme": ("theme", "source")}
_FORMAT = choice("--format", "How to print the answer. Default: text.", ("text", "json"))
_TIMEOUT = Option(
    "--timeout",
    f"How long to wait for each answer. Default: {queries.DEFAULT_TIMEOUT:g}.",
    metavar="SECONDS",
    convert=options.seconds,
)
_IF_IDLE = flag("--if-idle", "If keys have been typed ahead, leave them alone, and do not ask the terminal.")


def _subject(call: Call) -> str:
    (what,) = call.operands
    if what not in _QUESTIONS:
        raise UsageError(f"cannot ask for {quoted(what)}; choose from {', '.join(_QUESTIONS)}")
    return what


def _ask(call: Call, console: Console) -> Reply:
    what, timeout = _subject(call), call.get(_TIMEOUT)
    question = _QUESTIONS[what]
    timeout = queries.DEFAULT_TIMEOUT if timeout is None else timeout
    if not call.get(_IF_IDLE):
        return question(console, timeout)
    if not console.has_input():  # first without a change of mode, which would join the lines that are waiting
        with console.listening():  # in cooked mode, an unfinished line does not show as input
            if not console.has_input():
                return question(console, timeout)
    if what == "size":
        return queries.size_from_driver(console)
    return queries.theme_from_environment() if what == "theme" else None


def _answer(call: Call, console: Console) -> bytes | None:
    what, reply = _subject(call), _ask(call, console)
    if reply is None:
        return None
    values = (reply,) if isinstance(reply, str) else reply
    fields = dict(zip(_FIELDS.get(what, (what,)), values, strict=True))
    if call.get(_FORMAT) == "json":
        return output.encode(jsontext.dumps(fields))
    return output.encode(" ".join(str(value) for name, value in fields.items() if name != "source"))


def _serve(call: Call, entry: Entry) -> Callable[[HeldConsole], Answer]:
    from termctl.cli.hold.answer import Answer

    return lambda console: Answer.of_result(_answer(call, console), call.get(options.VAR))


def _run(call: Call) -> int:
    wants_answer(call)  # refuse a --var that cannot work, before the terminal is used
    _subject(call)
    entry = database.load_or_builtin(call.get(options.TERM))
    with CommandConsole(call.get(options.TTY), entry, tell_lost_keys) as console:
        answer = _answer(call, console)
    tell_lost_keys(console.unread)
    return deliver(call, answer)


COMMANDS = [
    Command(
        "query",
        _run,
        """Ask the terminal something, and print its answer.

        WHAT is one of these. cursor prints ROW COLUMN, counted from 1. size prints ROWS COLUMNS. background
        and foreground print a colour such as #1e1e2e. theme prints dark or light. name prints what the
        terminal calls itself. protocol prints the key protocol that --protocol auto would choose.

        If the terminal cannot answer, theme uses $COLORFGBG. With no answer, the exit status is 1.

        To reach the answer, termctl must read any keys that were typed ahead. After termctl hold, they are
        kept for the next read. Otherwise they are lost, and standard error says how many; --if-idle avoids
        that.""",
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
