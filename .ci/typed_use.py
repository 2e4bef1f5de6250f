"""What mypy must accept in users' code, and what it must not. An ignore that is not needed fails."""

import termctl
from termctl import curses

event = termctl.read_key()
if event and event.type == "key":
    text: str | None = event.text
elif event and event.type == "mouse":
    column: int = event.x
    print(event.text)  # type: ignore[attr-defined]

numbers: list[int] = [curses.KEY_UP, curses.KEY_F5, curses.BUTTON1_CLICKED, curses.LINES, curses.ESCDELAY]
print(curses.KEY_UPP)  # type: ignore[attr-defined]
curses.getchr()  # type: ignore[attr-defined]
