"""The driver's state, for people."""

from rich.table import Table
from rich.text import Text

from termctl.cli.views import output, style
from termctl.keys.notation import visible

_LINE_MODES = {
    "raw": "keys arrive without Enter, even Ctrl-C",
    "cbreak": "keys arrive without Enter; Ctrl-C interrupts",
    "cooked": "a line at a time",
    "halfdelay": "keys arrive without Enter; a read gives up after {seconds} s",
}
# What each switch means when it is on, and when it is off.
_SWITCHES = {
    "echo": ("what is typed is shown", "what is typed is hidden"),
    "nl": ("CR becomes LF", "CR stays CR"),
    "meta": ("all eight bits arrive", "seven bits arrive"),
    "qiflush": ("Ctrl-C discards queued input and output", "Ctrl-C discards nothing"),
    "signals": ("intr, quit and susp send signals", "intr, quit and susp are keys"),
    "flow_control": ("stop and start pause the output", "stop and start are keys"),
}


def show_status(
    *,
    path: str,
    size: tuple[int, int],
    mode: str,
    tenths: int,
    switches: dict[str, bool],
    characters: dict[str, str | None],
) -> None:
    rows, columns = size
    table = Table.grid(padding=(0, 2))
    table.add_row("terminal", Text(f"{columns}x{rows}", style.NAME), visible(path))
    table.add_row("mode", Text(mode, style.NAME), _LINE_MODES[mode].format(seconds=tenths / 10))
    for name, on in switches.items():
        when_on, when_off = _SWITCHES[name]
        state, meaning = ("on", when_on) if on else ("off", when_off)
        table.add_row(name.replace("_", " "), Text(state, style.NAME), meaning)
    style.show(table)
    output.line("")
    style.show("  ".join(f"{name}={character}" for name, character in characters.items() if character))
