"""How many columns text takes on a terminal."""

import unicodedata

# These are of the category that takes no room, but they are drawn: the soft hyphen, and some number signs.
_VISIBLE_FORMAT_CHARACTERS = (
    "\xad\u0600\u0601\u0602\u0603\u0604\u0605\u06dd\u070f\u0890\u0891\u08e2\U000110bd\U000110cd"
)


def text_width(text: str) -> int:
    """Count as the C library's `wcwidth` does, a character at a time. `text` has no control characters."""
    return len(text) if text.isascii() else sum(map(_character_width, text))


def _character_width(character: str) -> int:
    category = unicodedata.category(character)
    if category == "Cn":  # newer than this Python. New emoji and ideographs are wide.
        return (
            2 if "\U0001f300" <= character <= "\U0001faff" or "\U00020000" <= character < "\U00040000" else 1
        )
    if category in ("Mn", "Me", "Cf"):
        return 1 if character in _VISIBLE_FORMAT_CHARACTERS else 0
    if "\u1160" <= character <= "\u11ff" or "\ud7b0" <= character <= "\ud7ff":
        return 0  # a Korean vowel or final consonant joins the letter before it
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
