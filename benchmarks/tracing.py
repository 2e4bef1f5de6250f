import os
import select
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from harness import TERMCTL, open_pty, read_until

ROUNDS = 5
KEYS = 1000
LINE = b"".join(b"\x1b[38;5;%dmword \x1b[0m" % colour for colour in range(100, 110)) + b"\n"
CHECK = ["--check", "--wait-for", "END", "--log", os.devnull]
RELAYS = {
    "script": lambda line: ["script", "-qc", line, os.devnull],
    "trace": lambda line: [TERMCTL, "trace", "--log", os.devnull, "--", "sh", "-c", line],
    "trace --check": lambda line: [TERMCTL, "trace", *CHECK, "--", "sh", "-c", f"{line}; echo END"],
}
# As `tput` writes it: with a choice of character set in each reset.
TPUT_LINE = LINE.replace(b"\x1b[0m", b"\x1b(B\x1b[m")
MODES_LINE = b"\x1b[?25l" + LINE + b"\x1b[?25h"


def time_output(command):
    with open_pty() as (master, slave):
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=slave, stdout=slave)
        while process.poll() is None:
            if select.select([master], [], [], 0.005)[0]:
                os.read(master, 1 << 16)
        return time.perf_counter() - start


def time_keys(command):
    with open_pty() as (master, slave):
        process = subprocess.Popen(command, stdin=slave, stdout=slave)
        read_until(master, b"ready")
        times = []
        for _ in range(KEYS):
            time.sleep(0.0005)  # let the relay fall asleep, as it does between real keys
            start = time.perf_counter()
            os.write(master, b"k")
            read_until(master, b"k")
            times.append(time.perf_counter() - start)
        process.wait()
    return statistics.median(times)


def measure():
    """`trace`, as a multiple of `script -qc`; median of paired runs"""
    with tempfile.TemporaryDirectory() as folder:
        for name, line in (("plain", LINE), ("tput", TPUT_LINE), ("modes", MODES_LINE)):
            Path(folder, name).write_bytes(line * (20_000_000 // len(line)))
        keys = f"stty raw -echo; printf ready; dd bs=1 count={KEYS} 2>/dev/null; stty sane ixon"
        for label, timed, line in (
            ("20 MB of coloured output", time_output, f"cat {folder}/plain"),
            ("the same, as tput writes it", time_output, f"cat {folder}/tput"),
            ("the same, with the cursor hidden for each line", time_output, f"cat {folder}/modes"),
            ("a key, to the program and back", time_keys, keys),
        ):
            rounds = [{name: timed(relay(line)) for name, relay in RELAYS.items()} for _ in range(ROUNDS)]
            for name in ("trace", "trace --check"):
                ratio = statistics.median(times[name] / times["script"] for times in rounds)
                ours = statistics.median(times[name] for times in rounds) * 1000
                yield f"{name}: {label}", f"{ratio:5.2f} x  ({ours:.2f} ms)"
