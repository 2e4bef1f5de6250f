"""Which key the last letter or the number of a sequence stands for."""

# `CSI A`, `CSI 1 ; modifiers A` and `SS3 A`
LETTER_KEYS = {
    "A": "up",
    "B": "down",
    "C": "right",
    "D": "left",
    "E": "kp_begin",
    "F": "end",
    "H": "home",
    "P": "f1",
    "Q": "f2",
    "R": "f3",
    "S": "f4",
}

# The application keypad sends SS3 and the key's own character plus 0x40.
KEYPAD_KEYS = {
    "M": "kp_enter",
    "X": "kp_equal",
    "j": "kp_multiply",
    "k": "kp_add",
    "l": "kp_separator",
    "m": "kp_subtract",
    "n": "kp_decimal",
    "o": "kp_divide",
    "I": "tab",
    " ": "space",
    "[": "escape",
} | {letter: f"kp_{digit}" for digit, letter in enumerate("pqrstuvwxy")}

# mintty sends `CSI 1 ; modifiers` and the same, for Ctrl with a key that has no control code.
MINTTY_KEYS = {chr(ord(key) + 0x40): key for key in "*+,-./0123456789"} | {"I": "tab"}

# `CSI number ~`, with the VT220's gaps between its groups of function keys
_FUNCTION_NUMBERS: tuple[int, ...] = (
    11,
    12,
    13,
    14,
    15,
    17,
    18,
    19,
    20,
    21,
    23,
    24,
    25,
    26,
    28,
    29,
    31,
    32,
    33,
    34,
)
_FUNCTION_NUMBERS += tuple(range(42, 57))  # xterm goes on to F35
NUMBER_KEYS = dict(enumerate("home insert delete end pageup pagedown home end".split(), 1)) | {
    number: f"f{index}" for index, number in enumerate(_FUNCTION_NUMBERS, 1)
}

MODIFIER_KEYS = [
    f"{side}_{name}" for side in ("left", "right") for name in "shift control alt super hyper meta".split()
] + ["iso_level3_shift", "iso_level5_shift"]
LOCK_KEYS = ["caps_lock", "scroll_lock", "num_lock"]

# `CSI code u`: keys with no character have codes in Unicode's private use area.
CODE_KEYS = (
    {27: "escape", 13: "enter", 9: "tab", 127: "backspace", 8: "backspace"}
    | dict(enumerate([*LOCK_KEYS, "print_screen", "pause", "menu"], 57358))
    | dict(
        enumerate(
            [f"f{number}" for number in range(13, 36)]
            + [f"kp_{digit}" for digit in range(10)]
            + """kp_decimal kp_divide kp_multiply kp_subtract kp_add kp_enter kp_equal kp_separator
                kp_left kp_right kp_up kp_down kp_pageup kp_pagedown kp_home kp_end kp_insert kp_delete
                kp_begin media_play media_pause media_play_pause media_reverse media_stop
                media_fast_forward media_rewind media_track_next media_track_previous media_record
                lower_volume raise_volume mute_volume""".split()
            + MODIFIER_KEYS,
            57376,
        )
    )
)

# The other way round, for encoding.
KEY_LETTERS = {key: letter for letter, key in LETTER_KEYS.items()}
KEY_NUMBERS = {key: number for number, key in NUMBER_KEYS.items()}
KEY_CODES = {key: code for code, key in reversed(CODE_KEYS.items())} | {"space": 32}

MOUSE_BUTTONS = (
    {0: "left", 1: "middle", 2: "right"}
    | {64: "wheel_up", 65: "wheel_down", 66: "wheel_left", 67: "wheel_right"}
    | {128: "back", 129: "forward", 130: "button10", 131: "button11"}
)


def code_of(key: str) -> int | None:
    """Return the code point by which a key protocol names a key, if it has one."""
    if key.startswith("U+"):
        return int(key[2:], 16)
    return ord(key) if len(key) == 1 else KEY_CODES.get(key)
