import os
import statistics
import subprocess
import sys
import termios

from harness import drain, open_pty

ROUNDS = 15
KEYS = 200
# readchar discards a key that is waiting in the terminal. So it is timed in two other ways: with each key
# typed as soon as it is waiting for one, and with its keys already in the buffer of `sys.stdin`.
PROGRAM = """
import os, sys, time
import readchar, termctl

heap = [os.urandom(1 << 20) for _ in range({megabytes})]

def seconds_a_key(read_key):
    start = time.perf_counter()
    for _ in range({keys}):
        read_key()
    return (time.perf_counter() - start) / {keys}

def type_ahead():
    os.write({keyboard}, b"k" * ({keys} - 1) + b"\\n")

def read_a_typed_key():
    os.write({requests}, b"!")
    readchar.readkey()

os.write({keyboard}, b"\\n")
start = time.perf_counter()
termctl.read_key()
print(time.perf_counter() - start)

for _ in range({rounds}):
    typed = seconds_a_key(read_a_typed_key)
    type_ahead()
    sys.stdin.buffer.peek()
    buffered = seconds_a_key(readchar.readkey)
    type_ahead()
    print(typed, buffered, seconds_a_key(termctl.read_key))
"""


def time_rounds(megabytes):
    requests, request = os.pipe()
    with open_pty() as (master, slave):
        code = PROGRAM.format(
            megabytes=megabytes, keys=KEYS, rounds=ROUNDS, keyboard=master, requests=request
        )
        streams = {"stdin": slave, "stdout": subprocess.PIPE, "pass_fds": [master, request]}
        with subprocess.Popen([sys.executable, "-c", code], **streams) as program:
            os.close(request)
            while os.read(requests, 1):
                while termios.tcgetattr(slave)[3] & termios.ICANON:
                    pass
                os.write(master, b"k")
                drain(master)
            (first_call,), *rounds = [[*map(float, line.split())] for line in program.stdout]
    os.close(requests)
    return first_call, rounds


def measure():
    """termctl.read_key() with a key waiting, as a multiple of readchar.readkey(); median of 15 rounds"""
    for heap, megabytes in (("small heap", 0), ("1 GB heap", 1024)):
        first_call, rounds = time_rounds(megabytes)
        own = statistics.median(times[2] for times in rounds)
        for way, index in (("readchar's key typed", 0), ("readchar's key buffered", 1)):
            ratio = statistics.median(times[2] / times[index] for times in rounds)
            theirs = statistics.median(times[index] for times in rounds)
            yield f"{heap}, {way}", f"{ratio:5.2f} x  ({own * 1e6:.0f} us against {theirs * 1e6:.0f} us)"
        yield f"{heap}, the first call", f"{first_call * 1000:.0f} ms"
