import os
import re
import select
import statistics
import subprocess
import sys
import tempfile
import time

from harness import TERMCTL, open_pty, read_until

KEYPAD_ON = b"\x1b[?1h\x1b="
BARE_LOOP = f"""
import os, tty
tty.setraw(0)
os.write(0, {KEYPAD_ON!r})
while True:
    os.write(1, os.read(0, 64) + b"\\n")
"""


def measure_latency():
    """from a key written to the pty until its line is out; medians of 2,000, taken in turns"""
    commands = [[sys.executable, "-c", BARE_LOOP], [TERMCTL, "watch-keys", "--format", "name"]]
    with open_pty() as first, open_pty() as second:
        readers = []
        for command, (master, slave) in zip(commands, (first, second), strict=True):
            process = subprocess.Popen(
                command, stdin=slave, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
            )
            read_until(master, KEYPAD_ON)
            readers.append((master, process))
        for label, key in (("a letter", b"a"), ("Ctrl+Right", b"\x1b[1;5C")):
            times = [[], []]
            for _ in range(2000):
                for (master, process), own_times in zip(readers, times, strict=True):
                    time.sleep(0.0005)  # let the reader fall asleep, as it does between real keys
                    start = time.perf_counter()
                    os.write(master, key)
                    read_until(process.stdout.fileno(), b"\n")
                    own_times.append(time.perf_counter() - start)
            bare, own = (statistics.median(one) * 1e6 for one in times)
            yield label, f"{own / bare:5.2f} x  ({own:.0f} us against {bare:.0f} us for a bare loop)"
        for _, process in readers:
            process.terminate()
            process.wait()


def paste_into_table(data):
    return type_into([TERMCTL, "watch-keys"], data + b"\x03\x03")


def seconds_to_carry(rows):
    """What the pty alone takes for this much output."""
    with tempfile.NamedTemporaryFile() as file:
        file.write(rows.replace(b"\r", b""))
        file.flush()
        return type_into(["sh", "-c", f"echo TIME; read go; exec cat {file.name}"], b"\r")[2]


def type_into(command, data):
    with open_pty() as (master, slave):
        process = subprocess.Popen(command, stdin=slave, stdout=slave, env=os.environ | {"NO_COLOR": "1"})
        read_until(master, b"TIME")
        os.set_blocking(master, False)
        pending, shown = memoryview(data), bytearray()
        start = time.perf_counter()
        while True:
            has_ended = process.poll() is not None
            readable, writable, _ = select.select([master], [master] if pending else [], [], 0.01)
            if writable:
                pending = pending[os.write(master, pending[:1024]) :]
            if readable:
                shown += os.read(master, 1 << 16)
            elif has_ended:
                return shown, process.returncode, time.perf_counter() - start


def measure_paste():
    """1 MB pasted into the `watch-keys` table, and then the quit key"""
    text = b"0123456789" * 100_000
    shown, status, seconds = paste_into_table(text)
    arrived = b"".join(re.findall(rb"^(\d) ", shown, re.MULTILINE))
    order = "in order" if arrived == text else "WRONG"
    yield "plain", f"{len(arrived)} bytes shown, {order}, status {status}  ({seconds:.1f} s)"
    floor = seconds_to_carry(shown)
    yield (
        "against cat of the same rows",
        f"{seconds / floor:5.2f} x  ({floor:.1f} s for {len(shown) // 10**6} MB)",
    )
    shown, status, seconds = paste_into_table(b"\x1b[200~" + text + b"\x1b[201~")
    size = int(re.findall(rb"paste +(\d+) bytes", shown)[0])
    yield "bracketed", f"one event of {size} bytes, status {status}  ({seconds:.1f} s)"
