"""`termctl decode` on what real terminals sent. `pytest -s` prints the score."""

import csv
from collections import defaultdict
from pathlib import Path

from tests.support.tools import json_lines, require_entries, termctl

# Each of these is also what another chord sends on the same terminal, and is named for that one.
AMBIGUOUS = {
    ("putty", b"\x1b[23~"): "f11",  # Shift+F1 sends F11's bytes; plain F11 was not recorded
    ("urxvt", b"\x1b[23~"): "f11",
    ("eterm", b"\x1b[23~"): "f11",
    ("konsole", b"\x1bOM"): "kp_enter",  # Konsole's Shift+Enter
    ("konsole", b"\x1b\x1bOM"): "alt+kp_enter",
    ("konsole", b"\x08"): "ctrl+h",  # Ctrl+Backspace; Ctrl-H was not recorded
    ("putty", b"\x1b[34~"): "shift+f10",  # PuTTY drops Ctrl from function keys
    ("putty", b"\xc2\xa0"): "U+00A0",  # Ctrl+Shift+Space types a no-break space
    ("xterm", b"\x08"): "ctrl+h",  # Ctrl+Backspace, which modifyOtherKeys leaves alone
}


def recorded():
    groups = defaultdict(lambda: defaultdict(set))
    for path in sorted((Path(__file__).parent / "recordings").glob("*.tsv")):
        for row in csv.DictReader(path.read_text().splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE):
            data, pressed = bytes.fromhex(row["hex"]), row["pressed"]
            if len(data) > 1 or not 32 < data[0] < 127:
                chords = groups[path.stem, row["TERM"], row["mode"]][data]
                chords.add(pressed)
                # Chords that send the same bytes and were not pressed.
                chords.update(
                    [pressed[:-1] + "_"] * data.endswith(b"\x1f") + ["alt+enter"] * (data == b"\x1b\r")
                )
    return groups


def test_every_miss_is_ambiguous():
    total, misses = 0, []
    for (terminal, term, mode), group in recorded().items():
        require_entries(term)
        keypad = "--keypad" if mode == "application" else "--no-keypad"
        result = termctl(
            "decode", "--term", term, keypad, "--format", "json", "--hex", *(data.hex() for data in group)
        )
        for (data, chords), event in zip(group.items(), json_lines(result.stdout), strict=True):
            assert event["hex"] == data.hex()
            total += 1
            if event["name"] not in chords:
                misses.append(((terminal, data), event["name"]))
    print(f"\n{total - len(misses)}/{total} = {1 - len(misses) / total:.1%}")
    assert dict(misses) == AMBIGUOUS
    assert len(misses) / total <= 0.005
