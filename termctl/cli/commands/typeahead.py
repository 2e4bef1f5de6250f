from __future__ import annotations

from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command, Option, flag
from termctl.errors import UsageError
from termctl.terminfo.entry import Entry
from termctl.tty.restore.stack import ModeStack
from termctl.tty.state import driver_modes
from termctl.tty.system.device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from termctl.cli.hold.answer import Answer
    from termctl.cli.hold.console import HeldConsole

_SECONDS = Option("--seconds", "How long to repaint. Default: 3.", metavar="SECONDS", convert=options.seconds)
_FD = Option(
    "--fd",
    "The descriptor to check, as in typeahead(N); -1 for none. Default: the terminal.",
    metavar="N",
    convert=lambda text: options.whole_number(text, -1),
)
_FLUSH = flag("--flush", "Discard the typeahead with flushinp at the end.")
_CHECK = flag("--check", "Exit 0 if input is waiting, even an unfinished line, else 1. Reads nothing.")
_FOR_THE_TRIAL: list[Option[Any]] = [_FD, _FLUSH, options.REPORT_FORMAT, _SECONDS]


def _serve(call: Call, entry: Entry) -> Callable[[HeldConsole], Answer] | None:
    from termctl.cli.hold.answer import Answer

    if not call.get(_CHECK) or call.first_given(_FOR_THE_TRIAL):
        return None
    return lambda console: Answer(0 if console.reader.has_unread() else _check(console.device))


def _run(call: Call) -> int:
    if call.get(_CHECK):
        if other := call.first_given(_FOR_THE_TRIAL):
            raise UsageError(f"--check answers by exit status alone; leave out {other}")
        return _check(Device.open(call.get(options.TTY)))

    from termctl.cli.commands.typeahead_trial import Trial

    seconds = call.get(_SECONDS)
    trial = Trial(
        tty=call.get(options.TTY),
        term=call.get(options.TERM),
        seconds=3.0 if seconds is None else seconds,
        fd=call.get(_FD),
        flush=bool(call.get(_FLUSH)),
        as_json=call.get(options.REPORT_FORMAT) == "json",
    )
    trial.run()
    return 0


def _check(device: Device) -> int:
    is_ours = device.claim_foreground()
    if device.has_input():
        return 0
    if not device.settings().has("ICANON") or not is_ours:
        return 1
    # The driver holds an unfinished line back, so leave line mode for a moment.
    stack = ModeStack(device, Entry(""))
    try:
        stack.change(lambda state: state.with_driver(driver_modes.unbuffered(state.driver)))
        return 0 if device.has_input() else 1
    finally:
        stack.end()


COMMANDS = [
    Command(
        "typeahead-test",
        _run,
        """See curses postpone screen updates while you type.

        Repaints a small window without reading, so what you type waits. Then reports the updates done and
        postponed, and the keys typed ahead. With --check, only tells whether input is waiting.

        In cooked (line by line) mode, --check has to leave that mode for a moment to see an unfinished line.
        After that, Backspace cannot erase what was typed before. This does not happen after termctl hold.""",
        examples={
            "termctl typeahead-test": "Type while it runs",
            "termctl typeahead-test --fd -1": "The same with the check off",
            "termctl typeahead-test --check && termctl read-key": "Read a key only if one is waiting",
        },
        options=[_SECONDS, _FD, _FLUSH, _CHECK, options.REPORT_FORMAT, *options.GLOBAL],
        serve=_serve,
    )
]
