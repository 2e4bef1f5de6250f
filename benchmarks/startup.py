import os
import statistics
import subprocess
import sys
import termios
import time

from harness import TERMCTL, drain, open_pty

PAIRS = 100
BARE = [sys.executable, "-c", "pass"]
# readchar discards typeahead as it starts, so the peers get their key once they have left cooked mode.
PROGRAMS = {
    "termctl read-key": ([TERMCTL, "read-key"], "ahead"),
    "termctl read-key --accept up --format json": (
        [TERMCTL, "read-key", "--accept", "up", "--format", "json"],
        "ahead",
    ),
    "termctl cbreak on": ([TERMCTL, "cbreak", "on"], None),
    "termctl save": ([TERMCTL, "save"], None),
    "stty -g": (["stty", "-g"], None),
    "readchar, one key": ([sys.executable, "-c", "import readchar; print(readchar.readkey())"], "when ready"),
    "blessed, one key": (
        [sys.executable, "-c", "import blessed\nt = blessed.Terminal()\nwith t.cbreak(): print(t.inkey())"],
        "when ready",
    ),
}


def run_once(command, key):
    with open_pty() as (master, slave):
        if key == "ahead":
            os.write(master, b"\x1b[A")
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=slave, stdout=subprocess.DEVNULL)
        if key == "when ready":
            while termios.tcgetattr(slave)[3] & termios.ICANON and process.poll() is None:
                time.sleep(0.0002)
            os.write(master, b"a")
        if process.wait():
            sys.exit(f"{command} failed")
        elapsed = time.perf_counter() - start
        drain(master)
    return elapsed


def measure():
    """whole process, as a multiple of `python -c pass`; median of paired runs"""
    for label, (command, key) in PROGRAMS.items():
        pairs = [(run_once(BARE, None), run_once(command, key)) for _ in range(PAIRS)]
        ratio = statistics.median(own / bare for bare, own in pairs)
        bare, own = (statistics.median(times) * 1000 for times in zip(*pairs, strict=True))
        yield label, f"{ratio:5.2f} x  ({own:.1f} ms against {bare:.1f} ms)"
