"""Waiting for an event inside asyncio's loop. Only the calls that need it import this."""

import asyncio
import os

from termctl.keys.events import Event
from termctl.tty.reading.console import Console

_LOOK_SECONDS = 0.1  # for a resize, a stop or a `close`, none of which makes the terminal readable
_BLIND_SECONDS = 0.01


async def next_event(console: Console) -> Event:
    """An event is taken only in the step that returns it, so a cancellation loses none."""
    await asyncio.sleep(0)  # others get their turn even while keys are waiting
    with console.reading() as layer:
        if not console.has_input():
            console.take_suspend_key(layer)
        while (event := console.poll_event()) is None:
            await _wait_for_input(console)
    return event


async def _wait_for_input(console: Console) -> None:
    if console.stack.is_away:
        await asyncio.sleep(_LOOK_SECONDS)
    else:
        delay = console.reader.seconds_until_due()
        await _readable(console.device.input, _LOOK_SECONDS if delay is None else min(delay, _LOOK_SECONDS))


async def _readable(fd: int, timeout: float) -> None:
    loop = asyncio.get_running_loop()
    woken = asyncio.Event()
    own = os.dup(fd)  # the terminal may be closed meanwhile, or watched by someone else
    try:
        loop.add_reader(own, woken.set)
    except OSError:  # on macOS, kqueue refuses /dev/tty
        timeout = min(timeout, _BLIND_SECONDS)
    timer = loop.call_later(timeout, woken.set)
    try:
        await woken.wait()
    finally:
        timer.cancel()
        loop.remove_reader(own)
        os.close(own)
