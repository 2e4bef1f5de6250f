"""Return values and video attributes, with the values that ncurses gives them."""

from termctl.keys.codes import KEY_F0

OK = 0
ERR = -1
KEY_CODE_YES = 256

A_NORMAL = 0
A_CHARTEXT = 0xFF
A_COLOR = 0xFF00
A_ATTRIBUTES = 0xFFFFFF00
A_STANDOUT = 1 << 16
A_UNDERLINE = 1 << 17
A_REVERSE = 1 << 18
A_BLINK = 1 << 19
A_DIM = 1 << 20
A_BOLD = 1 << 21
A_ALTCHARSET = 1 << 22
A_INVIS = 1 << 23
A_PROTECT = 1 << 24
A_HORIZONTAL = 1 << 25
A_LEFT = 1 << 26
A_LOW = 1 << 27
A_RIGHT = 1 << 28
A_TOP = 1 << 29
A_VERTICAL = 1 << 30
A_ITALIC = 1 << 31


def KEY_F(number: int) -> int:
    """Return the key code of a function key.

    :param number: The number of the key, from 0 to 63. It is not checked.
    :return: The code that `getch` returns for that key. `KEY_F(1)` equals `KEY_F1`.
    """
    return KEY_F0 + number
