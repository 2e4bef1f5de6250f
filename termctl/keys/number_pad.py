"""The number pad's keys, as the keys of the main keyboard that they repeat."""

from termctl.keys import names
from termctl.keys.events import Event, KeyEvent, chord_of, key_event, locks_of


def on_main_keyboard(event: Event) -> Event:
    """Return `1` for `kp_1`, `up` for `kp_up` and so on, with the same bytes. Other events stay."""
    if not isinstance(event, KeyEvent) or (key := names.plain_key(event.key, event.text)) == event.key:
        return event
    _, modifiers = chord_of(event)
    return key_event(event.raw, key, modifiers | locks_of(event), action=event.action)
