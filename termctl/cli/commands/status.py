from __future__ import annotations

from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command, choice
from termctl.cli.views import jsontext, output
from termctl.keys.notation import unctrl
from termctl.tty.state import driver_modes
from termctl.tty.state.settings import CHARACTERS, Settings
from termctl.tty.system.device import Device

_IS = choice(
    "--is",
    "Print nothing; exit 0 if this mode is set, else 1.",
    ("raw", "cbreak", "cooked", "halfdelay", "echo", "nl", "meta", "qiflush", "signals", "flow-control"),
)


def _switches(settings: Settings) -> dict[str, bool]:
    return {
        "echo": settings.has("ECHO"),
        "nl": settings.has("ICRNL"),
        "meta": driver_modes.has_meta(settings),
        "qiflush": not settings.has("NOFLSH"),
        "signals": settings.has("ISIG"),
        "flow_control": settings.has("IXON"),
    }


def _run(call: Call) -> int:
    device = Device.open(call.get(options.TTY))
    settings = device.settings()
    mode, switches = driver_modes.line_mode(settings), _switches(settings)
    if asked := call.get(_IS):
        return 0 if asked == mode or switches.get(asked.replace("-", "_")) else 1
    characters = {
        name: None if (byte := settings.character(name)) is None else unctrl(byte) for name in CHARACTERS
    }
    rows, columns = device.size()
    minimum, tenths = settings.timing
    if call.get(options.REPORT_FORMAT) == "json":
        report = {"tty": device.path(), "mode": mode, **switches, "min": minimum, "time": tenths}
        output.line(jsontext.dumps(report | {"characters": characters, "rows": rows, "columns": columns}))
        return 0

    from termctl.cli.views.status import show_status

    show_status(
        path=device.path(),
        size=(rows, columns),
        mode=mode,
        tenths=tenths,
        switches=switches,
        characters=characters,
    )
    return 0


COMMANDS = [
    Command(
        "status",
        _run,
        """Show the terminal's modes, special characters and size.

        It changes nothing, and works from the background. The mode is cooked (input arrives a line at a
        time), cbreak (keys arrive without Enter), halfdelay (cbreak with a timeout) or raw (even Ctrl-C
        arrives as a key).""",
        examples={
            "termctl status": "See the modes",
            "termctl status --is echo || termctl echo on": "Test for one",
        },
        options=[
            options.REPORT_FORMAT,
            _IS,
            options.TTY,
        ],
    )
]
