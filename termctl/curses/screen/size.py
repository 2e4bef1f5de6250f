"""Work out a screen's size, according to the `use_env` and `use_tioctl` options."""

import os

from termctl.curses.screen.cells import fits_limits
from termctl.terminfo.entry import Entry
from termctl.tty.system.device import Device

_FALLBACK = 24, 80


def screen_size(entry: Entry, device: Device, *, use_env: bool, use_tioctl: bool) -> tuple[int, int]:
    from_system = device.size() if use_env or use_tioctl else (0, 0)
    sides = []
    for cap, variable, measured, fallback in zip(
        ("lines", "cols"), ("LINES", "COLUMNS"), from_system, _FALLBACK, strict=True
    ):
        side = measured or entry.numbers.get(cap) or fallback
        text = os.environ.get(variable, "").strip()
        if use_env and text.isascii() and text.isdigit() and len(text) < 9 and int(text):
            if use_tioctl:
                os.environ[variable] = str(side)
            else:
                side = int(text)
        sides.append(side)
    return (sides[0], sides[1]) if fits_limits(*sides) else _FALLBACK
