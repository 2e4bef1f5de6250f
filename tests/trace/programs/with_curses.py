import curses
import os
import signal
import sys


def main(screen):
    curses.curs_set(0)
    screen.addstr("ready")
    while (key := screen.getch()) != ord("q"):
        if key == ord("x"):
            raise RuntimeError("a fault")


if "broken" in sys.argv:
    signal.signal(signal.SIGTERM, lambda *_: os._exit(1))
    signal.signal(signal.SIGTSTP, lambda *_: os.kill(0, signal.SIGSTOP))
    window = curses.initscr()
    curses.cbreak()
    curses.noecho()
    main(window)
    curses.endwin()  # only the quit key gets here
else:
    curses.wrapper(main)
