#!/usr/bin/env python3
"""A stopwatch that goes on while asyncio waits for keys. Space marks a lap, and q quits."""

import asyncio
import time

import termctl


async def show_time(start):
    while True:
        print(f"\r{time.monotonic() - start:6.1f} s", end="", flush=True)
        await asyncio.sleep(0.1)


async def main():
    with termctl.Terminal() as terminal:
        terminal.cbreak()
        terminal.noecho()
        clock = asyncio.create_task(show_time(time.monotonic()))
        async for event in terminal.events():
            if event.matches("space"):
                print("  lap")
            elif event.matches("q", "Esc"):
                break
        clock.cancel()
    print()


asyncio.run(main())
