"""What keys send, for people."""

from rich.table import Table
from rich.text import Text

from termctl.cli.views import style
from termctl.keys.curses_view import CursesView
from termctl.keys.encoder import Form
from termctl.keys.notation import visible


def show_forms(forms: list[Form], view: CursesView) -> None:
    table = Table(box=None, pad_edge=False, header_style=style.HEADING)
    for heading in ("KEY", "SENDS", "CAP", "HEX", "WHEN"):
        table.add_column(heading, overflow="fold")
    for event, when in forms:
        sends = "".join(view.unctrl(event.raw))
        table.add_row(
            Text(event.name, style.NAME), sends, visible(view.cap(event.raw) or ""), event.raw.hex(), when
        )
    if forms:
        style.show(table)
