"""An event as a line of plain text. Lines come in pieces, so that a large paste is never held twice."""

from __future__ import annotations

from termctl.cli.views import jsontext
from termctl.keys.codes import KEY_CODES
from termctl.keys.curses_view import PIECE, CursesView, text_pieces
from termctl.keys.events import Event, KeyEvent, PasteEvent
from termctl.keys.notation import visible
from termctl.keys.number_pad import on_main_keyboard

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

_COLUMNS = {"tsv": ("name", "keyname", "unctrl", "hex")}


def _joined(groups: Iterable[Iterable[object]], separator: str) -> Iterator[str]:
    for index, group in enumerate(groups):
        yield (separator if index else "") + separator.join(map(str, group))


def field(name: str, event: Event, view: CursesView) -> Iterable[str]:
    raw = event.raw
    if name == "name":
        return [event.name]
    if name == "text":
        return map(visible, _typed(event))
    if name == "keyname":
        return ["KEY_RESIZE"] if event.type == "resize" else _joined(view.keynames(raw), " ")
    if name == "unctrl":
        return view.unctrl(raw)
    if name == "hex":
        return (raw[start : start + PIECE].hex() for start in range(0, len(raw), PIECE))
    return _joined(_codes(event, view), " ")


def typed_text(event: Event) -> str:
    return "".join(map(visible, _typed(event)))


def _typed(event: Event) -> Iterable[str]:
    if isinstance(event, PasteEvent):
        return text_pieces(event.content, event.encoding, "replace")
    main_key = on_main_keyboard(event)
    return [main_key.text or ""] if isinstance(main_key, KeyEvent) else []


def _codes(event: Event, view: CursesView) -> Iterable[list[int]]:
    return [[KEY_CODES["KEY_RESIZE"]]] if event.type == "resize" else view.codes(event.raw)


def plain_line(format: str, event: Event, view: CursesView) -> Iterator[str]:
    for index, name in enumerate(_COLUMNS.get(format, (format,))):
        if index:
            yield "\t"
        yield from field(name, event, view)
    yield "\n"


def json_line(event: Event, view: CursesView, extra: dict[str, object]) -> Iterator[str]:
    yield f'{{"type": "{event.type}"'
    strings = {name: field(name, event, view) for name in ("name", "hex", "unctrl", "keyname")}
    if isinstance(event, PasteEvent):
        strings["text"] = text_pieces(event.content, event.encoding, "replace")
    for name, pieces in strings.items():
        yield f', "{name}": "'
        yield from map(jsontext.escape, pieces)
        yield '"'
    yield ', "codes": ['
    yield from _joined(_codes(event, view), ", ")
    own = {name: value for name, value in vars(event).items() if name not in ("type", "name", "raw")}
    yield "], " + jsontext.dumps({"cap": view.cap(event.raw)} | own | extra)[1:] + "\n"
