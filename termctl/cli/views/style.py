"""How things look on a terminal: restrained colour, and none in a pipe or under NO_COLOR."""

import io
import os

from rich.color import ColorSystem
from rich.console import Console, RenderableType
from rich.style import Style

from termctl.cli.views import output
from termctl.keys.width import text_width

IS_COLOURED = os.isatty(output.STDOUT) and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
ELLIPSIS, DOT = ("…", "·") if output.ENCODING == "utf-8" else (">", "|")

# xterm's default colours, on white and on black: cyan, green and yellow fade on one, and blue on the other.
# A style only adds to what the words say.
NAME = "bold"
HEADING = "underline"
ASIDE = "dim"
NOTE = "magenta"
FAULT = "bold red"


def width() -> int:
    try:
        return os.get_terminal_size(output.STDOUT).columns or 80
    except OSError:
        return 80


def paint(text: str, style: str) -> str:
    if not IS_COLOURED or not style:
        return text
    return Style.parse(style).render(text, color_system=ColorSystem.STANDARD)


def clip(text: str, cells: int) -> str:
    if text_width(text) <= cells:
        return text
    kept = ""
    for character in text:
        if text_width(kept + character) >= cells:
            break
        kept += character
    return kept.rstrip() + ELLIPSIS


def show(renderable: RenderableType) -> None:
    """Print through rich. Strings are never read as markup."""
    file = io.StringIO()
    console = Console(
        file=file,
        width=width(),
        color_system="standard" if IS_COLOURED else None,
        force_terminal=IS_COLOURED,
        markup=False,
        highlight=False,
        emoji=False,
    )
    console.print(renderable)
    for line in file.getvalue().splitlines():
        output.line(line.rstrip())
