import os
import shutil
import statistics
import subprocess
import sys
import time

from harness import TERMCTL, open_pty

ROUNDS = 9
KEYS = 300
COUNTS = (KEYS, KEYS, KEYS, 10)
OWN_READ = {"bash": "read -rsn1 k", "zsh": "read -rsk1 k"}
# Each round times four loops in turn. The keys are all waiting, so only the cost of a read counts.
SCRIPT = """
[ -z "$ZSH_VERSION" ] || zmodload zsh/datetime
eval "$({termctl} hold)"
echo ready
for round in $(seq {rounds}); do
    read -r _ <&{go}
    a=$EPOCHREALTIME
    for i in $(seq {keys}); do k=$({read}; echo "$k"); done
    b=$EPOCHREALTIME
    for i in $(seq {keys}); do k=$(termctl read-key); done
    c=$EPOCHREALTIME
    for i in $(seq {keys}); do termctl read-key --var k; done
    d=$EPOCHREALTIME
    for i in $(seq 10); do k=$({termctl} read-key); done
    echo $a $b $c $d $EPOCHREALTIME
done
"""


def time_loops(shell):
    """Yield the seconds a key for the shell's own read, `$(…)` and `--var` under a hold, and a process."""
    go, say_go = os.pipe()
    script = SCRIPT.format(termctl=TERMCTL, rounds=ROUNDS, keys=KEYS, read=OWN_READ[shell], go=go)
    with open_pty() as (master, slave):
        command = ["setsid", "--ctty", "--wait", shell, "-c", script]
        with subprocess.Popen(command, stdin=slave, stdout=subprocess.PIPE, pass_fds=[go]) as process:
            process.stdout.readline()
            for _ in range(ROUNDS):
                os.write(master, b"k" * (3 * KEYS + 10))
                os.write(say_go, b"\n")
                times = [*map(float, process.stdout.readline().split())]
                yield [
                    (end - start) / count for start, end, count in zip(times, times[1:], COUNTS, strict=False)
                ]
    os.close(go)
    os.close(say_go)


def time_the_hold(shell):
    """Return the seconds that a script takes longer with a hold and its release than without."""

    def run(script):
        with open_pty() as (_, slave):
            start = time.perf_counter()
            subprocess.run(["setsid", "--ctty", "--wait", shell, "-c", script], stdin=slave, check=True)
            return time.perf_counter() - start

    return run(f'eval "$({TERMCTL} hold)"') - run(":"), run(f"{sys.executable} -c pass") - run(":")


def measure():
    """a key in a script's loop, as a multiple of k=$(read -rsn1 k; echo "$k"); median of 9 rounds"""
    for shell in filter(shutil.which, OWN_READ):
        rounds = list(time_loops(shell))
        for label, index in (("--var under hold", 2), ("$(…) under hold", 1), ("a process for each key", 3)):
            ratio = statistics.median(times[index] / times[0] for times in rounds)
            milliseconds = statistics.median(times[index] for times in rounds) * 1000
            yield f"{shell}, {label}", f"{ratio:5.2f} x  ({milliseconds:.2f} ms)"
        pairs = [time_the_hold(shell) for _ in range(30)]
        ratio = statistics.median(held / bare for held, bare in pairs)
        milliseconds = statistics.median(held for held, _ in pairs) * 1000
        yield f"{shell}, the hold itself", f"{ratio:5.2f} x `python -c pass`  ({milliseconds:.0f} ms)"
