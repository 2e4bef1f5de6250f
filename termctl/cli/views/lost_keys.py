"""Keys that we had to take and could not use. They may be a password, so they are only counted."""

from termctl.cli.views import output
from termctl.keys.events import Event, count_typed


def lost_keys_message(unread: list[Event], when: str) -> bytes:
    count = count_typed(unread)
    return output.message(f"lost {output.counted(count, 'key')} typed {when}") if count else b""


def tell_lost_keys(unread: list[Event], when: str = "while the terminal was answering") -> None:
    output.write_error(lost_keys_message(unread, when))
