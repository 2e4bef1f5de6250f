from __future__ import annotations

from termctl.cli import options
from termctl.cli.spec import Call, Command, Option
from termctl.errors import UsageError
from termctl.tty import modes
from termctl.tty.device import Device
from termctl.tty.lease import Lease


def _run(call: Call) -> int:
    if not call["check"]:
        from termctl.cli.typeahead_trial import run_trial

        return run_trial(call)
    if others := set(call.options) & {"seconds", "fd", "flush", "format"}:
        raise UsageError(f"--check answers by exit status alone; leave out --{min(others)}")
    device = Device.open(call["tty"])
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
        options=[
            Option(
                "--seconds", "How long to repaint. Default: 3.", metavar="SECONDS", convert=options.seconds
            ),
            Option(
                "--fd",
                "The descriptor to check, as in typeahead(N); -1 for none. Default: the terminal.",
                metavar="N",
                convert=lambda text: options.whole_number(text, -1),
            ),
            Option("--flush", "Discard the typeahead with flushinp at the end."),
            Option("--check", "Exit 0 if input is waiting, even an unfinished line, else 1. Reads nothing."),
            options.REPORT_FORMAT,
            *options.GLOBAL,
        ],
    )
]
