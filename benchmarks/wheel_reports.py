import json
import statistics
import subprocess
import sys

REPORTS = 300  # they fit in the driver's queue at once
ROUNDS = 15
# Python's own curses module is ncurses. Each library runs in a process of its own, on a pty.
PROGRAM = """
import json, os, sys, time
master, slave = os.openpty()
result = os.dup(1)
os.dup2(slave, 0); os.dup2(slave, 1)
if sys.argv[1] == "ncurses":
    import curses
    window = curses.initscr(); window.keypad(True); getch = window.getch
else:
    from termctl import curses
    window = curses.initscr(); curses.keypad(window, True); getch = curses.getch
curses.cbreak(); curses.noecho(); curses.mousemask(curses.ALL_MOUSE_EVENTS); curses.mouseinterval(0)
os.write(master, b"\\x1b[<64;10;10M" * {reports} + b"q")
time.sleep(0.05)
start, count = time.perf_counter(), 0
while getch() != ord("q"):
    curses.getmouse()
    count += 1
os.write(result, json.dumps([time.perf_counter() - start, count]).encode())
curses.endwin()
"""


def seconds_for(library):
    command = [sys.executable, "-c", PROGRAM.format(reports=REPORTS), library]
    seconds, count = json.loads(subprocess.check_output(command))
    assert count == REPORTS, (library, count)
    return seconds


def measure():
    """getch and getmouse on wheel reports, as a multiple of ncurses' time; median of paired runs"""
    pairs = [(seconds_for("ncurses"), seconds_for("termctl")) for _ in range(ROUNDS)]
    theirs, ours = (statistics.median(times) / REPORTS * 1e6 for times in zip(*pairs, strict=True))
    ratio = statistics.median(own / other for other, own in pairs)
    yield "a wheel report", f"{ratio:5.2f} x  ({ours:.0f} us against {theirs:.0f} us)"
