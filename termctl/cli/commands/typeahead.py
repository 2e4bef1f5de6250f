from __future__ import annotations

from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command, Option, flag
from termctl.errors import UsageError
from termctl.tty import modes
from termctl.tty.device import Device
from termctl.tty.lease import Lease

_SECONDS = Option("--seconds", "How long to repaint. Default: 3.", metavar="SECONDS", convert=options.seconds)
_FD = Option(
    "--fd",
    "The descriptor to check, as in typeahead(N); -1 for none. Default: the terminal.",
    metavar="N",
    convert=lambda text: options.whole_number(text, -1),
)
_FLUSH = flag("--flush", "Discard the typeahead with flushinp at the end.")
_CHECK = flag("--check", "Exit 0 if input is waiting, even an unfinished line, else 1. Reads nothing.")


def _run(call: Call) -> int:
    if call.get(_CHECK):
        if other := call.first_given([_FD, _FLUSH, options.REPORT_FORMAT, _SECONDS]):
            raise UsageError(f"--check answers by exit status alone; leave out {other}")
        return check(Device.open(call.get(options.TTY)))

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


def check(device: Device) -> int:
    if device.has_input():
        return 0
    if not device.settings().has("ICANON") or device.is_background():
        return 1
    # The driver holds an unfinished line back, so leave line mode for a moment.
    lease = Lease(device)
    try:
        lease.change(modes.unbuffered)
        return 0 if device.has_input() else 1
    finally:
        lease.end()


COMMANDS = [
    Command(
        "typeahead-test",
        _run,
        """See curses postpone screen updates while you type.

        Repaints a small window without reading, so what you type waits. Then reports the updates done and
        postponed, and the keys typed ahead. With --check, only tells whether input is waiting.""",
        examples={
            "termctl typeahead-test": "Type while it runs",
            "termctl typeahead-test --fd -1": "The same with the check off",
            "termctl typeahead-test --check && termctl read-key": "Read a key only if one is waiting",
        },
        options=[_SECONDS, _FD, _FLUSH, _CHECK, options.REPORT_FORMAT, *options.GLOBAL],
    )
]
