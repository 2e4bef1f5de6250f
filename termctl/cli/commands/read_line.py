from __future__ import annotations

from termctl.cli.commands.common import deliver, wants_answer
from termctl.cli.commands.session import CommandConsole
from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command, Option, flag
from termctl.cli.views import output
from termctl.cli.views.lost_keys import tell_lost_keys
from termctl.errors import NoTerminalError, UsageError
from termctl.keys.events import Event
from termctl.terminfo import database
from termctl.terminfo.entry import Entry
from termctl.tty.reading.line_request import LineRequest

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from termctl.cli.hold.answer import Answer
    from termctl.cli.hold.console import HeldConsole

_VALUE = Option("--value", "Begin with this text, to edit.", metavar="TEXT", convert=options.as_text)
_DEFAULT = Option(
    "--default",
    "The result for an empty line, a timeout or no terminal.",
    metavar="TEXT",
    convert=options.as_text,
)
_MASK = Option("--mask", "Show this for each character.", metavar="CHAR", convert=options.as_text)
_HIDDEN = flag("--hidden", "Show nothing of the line.")
_TIMEOUT = Option(
    "--timeout", "Exit 1 if the line is not ended in this time.", metavar="SECONDS", convert=options.seconds
)
_MAX_LENGTH = Option(
    "--max-length",
    "Take at most N characters. Default: a million.",
    metavar="N",
    convert=lambda text: options.whole_number(text, 1),
)


def _request(call: Call) -> LineRequest:
    if call.get(_HIDDEN) and call.get(_MASK):
        raise UsageError("--hidden and --mask cannot be used together; give one of them")
    return LineRequest(
        call.get(options.PROMPT) or "",
        value=call.get(_VALUE) or "",
        default=call.get(_DEFAULT),
        mask=call.get(_MASK),
        hidden=bool(call.get(_HIDDEN)),
        timeout=call.get(_TIMEOUT),
        max_length=call.get(_MAX_LENGTH),
    )


def _encoded(line: str | None) -> bytes | None:
    return None if line is None else line.encode(output.ENCODING, "surrogateescape")


def _serve(call: Call, entry: Entry) -> Callable[[HeldConsole], Answer]:
    from termctl.cli.hold.answer import Answer

    request = _request(call)
    return lambda console: Answer.of_result(_encoded(request.read(console)), call.get(options.VAR))


def _tell_lost_keys(unread: list[Event]) -> None:
    tell_lost_keys(unread, "after the line")


def _run(call: Call) -> int:
    wants_answer(call)  # refuse a --var that cannot work, before the terminal is used
    request = _request(call)

    try:
        console = CommandConsole(
            call.get(options.TTY), database.load_or_builtin(call.get(options.TERM)), _tell_lost_keys
        )
    except NoTerminalError:
        if request.default is None:
            raise
        return deliver(call, _encoded(request.default))
    with console:
        line = request.read(console)
    _tell_lost_keys(console.unread)
    return deliver(call, _encoded(line))


COMMANDS = [
    Command(
        "read-line",
        _run,
        """Read one line, with editing, and print it.

        The prompt and the editing appear on the terminal, and only the finished line goes to standard output.
        Enter ends the line, and whatever was typed after it stays for the next program. Escape, Ctrl-D on an
        empty line, and a timeout exit 1 with no output. A paste is inserted as text.

        Edit with Left, Right, Home, End, Backspace and Delete. With Ctrl or Alt, Left, Right, Backspace and
        Delete work by word. Ctrl-A, B, D, E, F, H, K, T, U, W and Y and Alt-B, D and F work as in bash, and
        so do the erase and kill characters that stty shows. Ctrl-L draws the line again, and Ctrl-V inserts
        the next key as text. With --mask or --hidden, all remaining keys go in as they are, even Tab.""",
        examples={
            "name=$(termctl read-line --prompt 'Branch: ' --value main)": "Offer a line to edit",
            "secret=$(termctl read-line --prompt 'Token: ' --mask '*')": "Ask for a secret",
        },
        options=[
            options.PROMPT,
            _VALUE,
            _DEFAULT,
            _MASK,
            _HIDDEN,
            _TIMEOUT,
            _MAX_LENGTH,
            options.VAR,
            *options.GLOBAL,
        ],
        serve=_serve,
    )
]
