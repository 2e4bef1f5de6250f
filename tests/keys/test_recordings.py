"""`termctl decode` on what real terminals sent. `pytest -s` prints the score."""

import csv
from collections import defaultdict
from pathlib import Path

from tests.support.tools import ROOT, json_lines, require_entries, termctl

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


def rows_by_mode():
    """A key that types one ASCII character is left out, since every tool names it."""
    groups = defaultdict(list)
    for path in sorted((Path(__file__).parent / "recordings").glob("*.tsv")):
        for row in csv.DictReader(path.read_text().splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE):
            data = bytes.fromhex(row["hex"])
            if len(data) > 1 or not 32 < data[0] < 127:
                groups[path.stem, row["TERM"], row["mode"]].append((data, row["pressed"]))
    return groups


def chords_by_bytes(rows):
    chords = defaultdict(set)
    for data, pressed in rows:
        chords[data].add(pressed)
        # Chords that send the same bytes and were not pressed.
        chords[data].update(
            [pressed[:-1] + "_"] * data.endswith(b"\x1f") + ["alt+enter"] * (data == b"\x1b\r")
        )
    return chords


def test_every_miss_is_ambiguous():
    total, misses = 0, []
    presses = exact = 0
    for (terminal, term, mode), rows in rows_by_mode().items():
        group = chords_by_bytes(rows)
        require_entries(term)
        presses += len(rows)
        keypad = "--keypad" if mode == "application" else "--no-keypad"
        result = termctl(
            "decode", "--term", term, keypad, "--format", "json", "--hex", *(data.hex() for data in group)
        )
        for (data, chords), event in zip(group.items(), json_lines(result.stdout), strict=True):
            assert event["hex"] == data.hex()
            total += 1
            exact += rows.count((data, event["name"]))
            if event["name"] not in chords:
                misses.append(((terminal, data), event["name"]))
    by_bytes = f"{total - len(misses):,} of {total:,} ({1 - len(misses) / total:.1%})"
    by_chord = f"{exact:,} of {presses:,} ({exact / presses:.0%})"
    print(f"\nsequences named for a chord that sends them: {by_bytes}\nchords named as pressed: {by_chord}")
    published = (ROOT / "docs" / "performance.md").read_text()
    assert (by_bytes in published, by_chord in published) == (True, True)
    assert dict(misses) == AMBIGUOUS
    assert len(misses) / total <= 0.005
