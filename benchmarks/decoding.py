import random
import subprocess
import time

from harness import TERMCTL

import termctl

KEYS = 100_000
TEXT = [*"abcdefghijklmnopqrstuvwxyzABCDEFGH0123456789 .,-", "é", "ß", "中"]
OTHERS = [
    *(f"\x1b{introducer}{letter}" for introducer in "[O" for letter in "ABCDHF"),
    *(f"\x1b[1;{modifier}{letter}" for modifier in "2356" for letter in "ABCD"),
    *(f"\x1b[{number}~" for number in (2, 3, 5, 6, 15, 17, 21, 24)),
    *"\r\t\x7f\x01\x05\x0b\x17",
]


def in_pieces(keys):
    """Return pieces of about 4 KiB that end at a key's end."""
    pieces = [b""]
    for key in map(str.encode, keys):
        if len(pieces[-1]) + len(key) > 4096:
            pieces.append(b"")
        pieces[-1] += key
    return pieces


def mixed_keys(count):
    """Half text, half sequences and control keys."""
    generator = random.Random(1)
    return in_pieces(generator.choice(TEXT if index % 2 else OTHERS) for index in range(count))


def mouse_drags(count):
    generator = random.Random(2)
    return in_pieces(
        f"\x1b[<32;{generator.randint(1, 300)};{generator.randint(1, 100)}M" for _ in range(count)
    )


def chinese_text(count, different):
    generator = random.Random(3)
    return in_pieces(chr(0x4E00 + generator.randrange(different)) for _ in range(count))


def with_termctl(pieces):
    decoder = termctl.Decoder()
    return sum(len(decoder.feed(piece)) for piece in pieces) + len(decoder.flush())


def with_prompt_toolkit(pieces):
    from prompt_toolkit.input.vt100_parser import Vt100Parser

    keys = []
    parser = Vt100Parser(keys.append)
    count = 0
    for piece in pieces:
        parser.feed(piece.decode())
        count += len(keys)
        keys.clear()
    return count


def with_urwid(pieces):
    import urwid
    from urwid.display.escape import process_keyqueue

    urwid.set_encoding("utf-8")
    count = 0
    for piece in pieces:
        codes = list(piece)
        while codes:
            keys, codes = process_keyqueue(codes, False)
            count += len(keys)
    return count


def with_textual(pieces):
    from textual._xterm_parser import XTermParser

    parser = XTermParser()
    return sum(len(list(parser.feed(piece.decode()))) for piece in pieces)


def with_blessed(pieces):
    import blessed
    from blessed.keyboard import resolve_sequence

    terminal = blessed.Terminal(force_styling=True)
    count = 0
    for piece in pieces:
        text = piece.decode()
        while text:
            text = text[len(resolve_sequence(text, terminal._keymap, terminal._keycodes)) :]
            count += 1
    return count


def best_time(decode, pieces, repeats=5):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        count = decode(pieces)
        times.append(time.perf_counter() - start)
    return min(times), count


def measure_against_peers():
    """a peer's time as a multiple of termctl's, fed 4 KiB at a time to a new decoder; best of 5"""
    inputs = {
        "100,000 mixed keys": mixed_keys(KEYS),
        "30,000 mouse drags": mouse_drags(30_000),
        "50,000 of 6,000 characters": chinese_text(50_000, 6000),
        "20,000 different characters": in_pieces(map(chr, range(0x4E00, 0x4E00 + 20_000))),
    }
    for label, pieces in inputs.items():
        own, count = best_time(with_termctl, pieces)
        yield f"{label}: termctl", f"{own * 1000:6.0f} ms  ({count} events)"
        for decode in (with_prompt_toolkit, with_urwid, with_textual, with_blessed):
            seconds, count = best_time(decode, pieces)
            yield f"  {decode.__name__.removeprefix('with_')}", f"{seconds / own:6.1f} x   ({count} events)"


def paste(size):
    return [b"\x1b[200~", *[b"0123456789abcde\n" * 250] * (size // 4000), b"\x1b[201~"]


def measure_scaling():
    """the time for ten times the input, as a multiple; best of 15"""
    for label, make, size in (
        ("100,000 to 1,000,000 keys", mixed_keys, KEYS),
        ("1 MB to 10 MB of paste", paste, 10**6),
    ):
        small, large = (best_time(with_termctl, make(count), 15)[0] for count in (size, 10 * size))
        yield label, f"{large / small:5.1f} x  ({small * 1000:.1f} ms to {large * 1000:.1f} ms)"


def peak_of_decode(pieces):
    """Through a pipe, so that the reads vary in size as they do for users."""
    command = [TERMCTL, "decode", "--format", "json"]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
    with process.stdin as pipe:
        pipe.writelines(pieces)
    peak = 0
    # wait4's figure would include this process's own size at the fork.
    while process.poll() is None:
        with open(f"/proc/{process.pid}/status") as status:
            peak = next((int(line.split()[1]) for line in status if line.startswith("VmHWM")), peak)
        time.sleep(0.002)
    return peak * 1024 / 1e6


def measure_memory():
    """peak memory of `termctl decode` on a stream of 100 MB"""
    keys = b"".join(mixed_keys(KEYS))
    streams = {
        "keys": [keys] * (10**8 // len(keys) + 1),
        "one paste": paste(10**8),
        "seven pastes": [piece for size in (16, 3, 9, 15, 14, 16, 27) for piece in paste(size * 10**6)],
    }
    for label, pieces in streams.items():
        start = time.perf_counter()
        peak = peak_of_decode(pieces)
        yield f"{label}, as JSON", f"{peak:5.1f} MB  ({time.perf_counter() - start:.0f} s)"
