import statistics
import subprocess
import sys

from harness import open_pty

ROUNDS = 15
KEYS = 200
# Each round times readchar and then termctl. readchar discards what waits in the driver, so its keys are
# put in the buffer of `sys.stdin` first, where it finds them with no system call.
PROGRAM = """
import os, sys, time
import readchar, termctl

heap = [os.urandom(1 << 20) for _ in range({megabytes})]

def seconds_a_key(read_key):
    start = time.perf_counter()
    for _ in range({keys}):
        read_key()
    return (time.perf_counter() - start) / {keys}

for _ in range({rounds}):
    os.write({keyboard}, b"k" * ({keys} - 1) + b"\\n")
    sys.stdin.buffer.peek()
    theirs = seconds_a_key(readchar.readkey)
    os.write({keyboard}, b"k" * ({keys} - 1) + b"\\n")
    print(theirs, seconds_a_key(termctl.read_key))
"""


def time_rounds(megabytes):
    with open_pty() as (master, slave):
        program = PROGRAM.format(megabytes=megabytes, keys=KEYS, rounds=ROUNDS, keyboard=master)
        printed = subprocess.check_output([sys.executable, "-c", program], stdin=slave, pass_fds=[master])
    return [[*map(float, line.split())] for line in printed.splitlines()]


def measure():
    """termctl.read_key() with a key waiting, as a multiple of readchar.readkey(); median of 15 rounds"""
    for label, megabytes in (("a small heap", 0), ("a heap of 1 GB", 1024)):
        rounds = time_rounds(megabytes)
        ratio = statistics.median(own / theirs for theirs, own in rounds)
        theirs, own = (statistics.median(times) * 1e6 for times in zip(*rounds, strict=True))
        first_call = (rounds[0][1] * 1e6 - own) * KEYS / 1000
        yield (
            label,
            f"{ratio:5.2f} x  ({own:.0f} us against {theirs:.0f} us; the first call {first_call:.0f} ms)",
        )
