"""Give the termctl command, on this machine, the traits of other systems. See traits/sitecustomize.py."""

from pathlib import Path

# These can be on for any test. The others change what a test should expect.
EVERYDAY_TRAITS = ("pendin", "musl", "old_signals", "no_proc", "no_limit", "fifo_select", "more_speeds")


def simulated(*traits):
    """Return the environment that turns these traits on."""
    return {"PYTHONPATH": str(Path(__file__).with_name("traits")), "SIMULATED_TRAITS": " ".join(traits)}
