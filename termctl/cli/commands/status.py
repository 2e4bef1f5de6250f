from __future__ import annotations

from termctl.cli import jsontext, options, output
from termctl.cli.spec import Call, Command, Option
from termctl.keys.notation import unctrl, visible
from termctl.tty import modes
from termctl.tty.device import Device
from termctl.tty.settings import CHARACTERS, Settings

_LINE_MODES = {
    "raw": "every key at once, Ctrl-C too",
    "cbreak": "every key at once; Ctrl-C interrupts",
    "cooked": "a line at a time",
    "halfdelay": "every key at once; a read gives up after {tenths} tenths of a second",
}
_SWITCHES = {
    "echo": "what is typed is shown",
    "nl": "CR becomes LF",
    "meta": "all eight bits arrive",
    "qiflush": "Ctrl-C discards queued input and output",
    "signals": "intr, quit and susp send signals",
    "flow_control": "stop and start pause the output",
}


def _switches(settings: Settings) -> dict[str, bool]:
    return {
        "echo": settings.has("ECHO"),
        "nl": settings.has("ICRNL"),
        "meta": modes.has_meta(settings),
        "qiflush": not settings.has("NOFLSH"),
        "signals": settings.has("ISIG"),
        "flow_control": settings.has("IXON"),
    }


def _run(call: Call) -> int:
    device = Device.open(call["tty"])
    settings = device.settings()
    mode, switches = modes.line_mode(settings), _switches(settings)
    if call["is"]:
        return 0 if call["is"] == mode or switches.get(call["is"]) else 1
    characters = {
        name: None if (byte := settings.character(name)) is None else unctrl(byte) for name in CHARACTERS
    }
    rows, columns = device.size()
    minimum, tenths = settings.timing
    if call["format"] == "json":
        report = {"tty": device.path(), "mode": mode, **switches, "min": minimum, "time": tenths}
        output.line(jsontext.dumps(report | {"characters": characters, "rows": rows, "columns": columns}))
        return 0

    from rich.table import Table
    from rich.text import Text

    from termctl.cli import style

    table = Table.grid(padding=(0, 2))
    table.add_row("terminal", f"{columns}x{rows}", Text(visible(device.path()), "dim"))
    table.add_row("mode", Text(mode, "bold cyan"), Text(_LINE_MODES[mode].format(tenths=tenths), "dim"))
    for name, on in switches.items():
        meaning = Text(_SWITCHES[name] if on else "", "dim")
        table.add_row(name.replace("_", " "), Text("on", "green") if on else Text("off", "yellow"), meaning)
    style.show(table)
    output.line("")
    style.show("  ".join(f"{name}={character}" for name, character in characters.items() if character))
    return 0


COMMANDS = [
    Command(
        "status",
        _run,
        """Show the terminal's modes, special characters and size.

        It changes nothing, and works from the background. The line mode is one of cooked, cbreak, halfdelay
        and raw.""",
        examples={
            "termctl status": "See the modes",
            "termctl status --is echo || termctl echo on": "Test for one",
        },
        options=[
            options.REPORT_FORMAT,
            Option(
                "--is",
                "Print nothing; exit 0 if this mode is set, else 1.",
                choices=(*_LINE_MODES, "echo", "nl", "meta", "qiflush"),
            ),
            options.TTY,
        ],
    )
]
