"""The number pad's keys, as the keys of the main keyboard that they repeat."""

from termctl.keys import names
from termctl.keys.events import Event, KeyEvent, chord_of, key_event, locks_of

_SYMBOLS = {
    "kp_add": "+",
    "kp_subtract": "-",
    "kp_multiply": "*",
    "kp_divide": "/",
    "kp_decimal": ".",
    "kp_separator": ",",
    "kp_equal": "=",
}


def plain_twin(event: Event) -> Event:
    """Return `1` for `kp_1`, `up` for `kp_up` and so on, with the same bytes. Other events stay."""
    if not isinstance(event, KeyEvent) or not event.key.startswith("kp_") or event.key == "kp_begin":
        return event
    key = _SYMBOLS.get(event.key) or event.key.removeprefix("kp_")
    if event.key == "kp_decimal" and event.text:  # a comma on many layouts
        key = names.character_key(event.text[0])
    _, modifiers = chord_of(event)
    return key_event(event.raw, key, modifiers | locks_of(event), action=event.action)
