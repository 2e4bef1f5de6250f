"""Programs that run on either library, each in a process of its own, and print what they saw.

python -m tests.curses.scenarios ncurses|termctl SCENARIO < arguments.json
"""

import ctypes
import fcntl
import json
import os
import random
import re
import select
import struct
import sys
import termios

import pyte

from termctl.terminfo import capnames, database
from termctl.terminfo.parameters import expand
from tests.support.ncurses import Ncurses

BOLD, UNDERLINE, REVERSE = 1 << 21, 1 << 17, 1 << 18


class Run:
    def __init__(self, curses, term="xterm-256color", size=(24, 80)):
        self.curses = curses
        self.master, self.slave = os.openpty()
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", *size, 0, 0))
        self.emulator = pyte.Screen(size[1], size[0])
        self._stream = pyte.ByteStream(self.emulator)
        self.screen = curses.newterm(term, self.slave, self.slave)

    def type(self, data):
        os.write(self.master, data)
        assert select.select([self.slave], [], [], 10)[0]

    def output(self):
        data = b""
        while select.select([self.master], [], [], 0)[0]:
            data += os.read(self.master, 65536)
        return data

    def shown(self):
        """Return the emulated screen's lines, and how often the bell has rung since the last call."""
        data = self.output()
        while select.select([self.master], [], [], 0.005)[0]:
            data += self.output()
        self._stream.feed(data)
        return [line.rstrip() for line in self.emulator.display], data.count(b"\a")

    def close(self):
        if self.screen:
            self.curses.endwin()
            self.curses.delscreen(self.screen)
        os.close(self.master)
        os.close(self.slave)


def keys_of_entries(curses, names):
    """Type each key of each entry, and name all that getch returns."""
    seen = {}
    for name in names:
        run = Run(curses, name)
        if run.screen:
            pad = curses.newpad(1, 1)  # reading from a pad paints nothing
            curses.raw()
            curses.nonl()
            curses.noecho()
            curses.keypad(pad, True)
            curses.nodelay(pad, True)
            curses.set_escdelay(0)
            seen[name] = {}
            for cap, sequence in database.load(name).keys().items():
                run.type(sequence)
                codes = list(iter(lambda pad=pad: curses.wgetch(pad), -1))
                seen[name][cap] = [[code, curses.keyname(code)] for code in codes]
        run.close()
    return seen


def capabilities(curses, names):
    seen = {}
    for name in names:
        run = Run(curses, name)
        if run.screen:
            if isinstance(
                curses, Ncurses
            ):  # newterm strikes out what it cannot use; ask for the entry itself
                curses.endwin()
                curses.delscreen(run.screen)
                run.screen = None
                curses.setupterm(name, run.slave, ctypes.byref(ctypes.c_int()))
            entry = database.load(name)
            strings = {cap: curses.tigetstr(cap) for cap in capnames.STRINGS + entry.extended_strings}
            seen[name] = [
                [curses.tigetflag(cap) for cap in [*capnames.FLAGS, *entry.extended_flags, "cols"]],
                [curses.tigetnum(cap) for cap in [*capnames.NUMBERS, *entry.extended_numbers, "am"]],
                {cap: string.hex() for cap, string in strings.items() if string is not None},
            ]
        run.close()
    return seen


def expansions(curses, strings, parameter_sets):
    Run(curses)
    tparm = expand
    if isinstance(curses, Ncurses):

        def tparm(string, *parameters):
            return curses.tparm(string, *map(ctypes.c_long, parameters))

    return {
        text: [tparm(text.encode("latin-1"), *numbers).hex() for numbers in parameter_sets]
        for text in strings
    }


def names(curses, meta, level):
    def snapshot():
        return [curses.keyname(code) for code in range(-1, 511)], [curses.unctrl(code) for code in range(256)]

    if meta is None:
        return snapshot()
    Run(curses)
    results = [curses.meta(curses.stdscr, meta), curses.use_legacy_coding(level), curses.use_legacy_coding(3)]
    return results, snapshot()


def mode_walk(curses, seed, steps):
    run = Run(curses)
    generator = random.Random(seed)
    window = curses.newwin(2, 2, 0, 0)
    curses.savetty()
    plain = "cbreak nocbreak raw noraw echo noecho nl nonl qiflush noqiflush".split()
    rare = "def_prog_mode reset_prog_mode reset_shell_mode savetty resetty flushinp".split()
    seen = []
    for _ in range(steps):
        on = generator.random() < 0.5
        name, *arguments = generator.choice(
            [(name,) for name in plain * 2 + rare]
            + [(name, window, on) for name in ("intrflush", "keypad", "meta", "nodelay", "notimeout")]
            + [
                ("halfdelay", generator.choice([-1, 0, 1, 5, 255, 256])),
                ("wtimeout", window, 7),
                ("typeahead", -1),
            ]
        )
        result = getattr(curses, name)(*arguments)
        iflag, oflag, cflag, lflag, _, _, characters = termios.tcgetattr(run.slave)
        timing = [one if isinstance(one, int) else ord(one) for one in characters]
        options = [curses.is_keypad(window), curses.is_notimeout(window), curses.wgetdelay(window)]
        seen.append([name, result, iflag, oflag, cflag, lflag, timing, options])
        run.output()
    return seen


def describe(curses, window):
    rows, columns = curses.getmaxyx(window)
    description = {
        "place": [curses.getyx(window), curses.getbegyx(window), rows, columns],
        "options": [curses.is_pad(window), curses.is_keypad(window), curses.is_notimeout(window)],
        "delay": curses.wgetdelay(window),
        "text": [],
        "attributes": [[curses.mvwinch(window, y, x) >> 17 for x in range(columns)] for y in range(rows)],
    }
    for y in range(rows):
        curses.wmove(window, y, 0)
        description["text"].append(curses.winstr(window))
    return description


def put_windows(curses, directory):
    Run(curses)
    window, pad = curses.newwin(4, 14, 2, 3), curses.newpad(3, 120)
    curses.keypad(window, True)
    curses.notimeout(window, True)
    curses.wtimeout(window, 50)
    for target in (window, pad):
        for attributes, text in (
            (0, "a \\{}\x01"),
            (BOLD, "é中"),
            (BOLD | UNDERLINE, "e\u0301😀"),
            (0, "z\n7"),
            (REVERSE, "r"),
        ):
            curses.wattrset(target, attributes)
            curses.waddstr(target, text)
    curses.prefresh(pad, 0, 1, 2, 3, 3, 40)
    descriptions = {}
    for name, target in (("window", window), ("pad", pad)):
        with open(os.path.join(directory, name), "wb") as file:
            assert curses.putwin(target, file.fileno()) == 0
        descriptions[name] = describe(curses, target)
    return descriptions


def get_windows(curses, directory):
    Run(curses)
    descriptions = {}
    for name in ("window", "pad"):
        with open(os.path.join(directory, name), "rb") as file:
            descriptions[name] = describe(curses, curses.getwin(file.fileno()))
    return descriptions


def writing(curses, seed):
    Run(curses)
    generator = random.Random(seed)
    window = curses.newwin(4, 11, 0, 0)
    curses.scrollok(window, seed % 2)
    seen = []
    for _ in range(60):
        text = generator.choice(
            ["a", "bcd", "\n", "\r", "\b", "\t", "\x01", "\x7f", "é", "long enough to wrap"]
        )
        if generator.random() < 0.2:
            seen.append(curses.wclrtoeol(window) if generator.random() < 0.6 else curses.wdelch(window))
        seen.append([text, curses.waddstr(window, text), curses.getyx(window)])
        if seen[-1][1] == -1:
            curses.wmove(window, generator.randrange(4), generator.randrange(11))
    return seen, describe(curses, window)


def reading(curses, setup, typed, wide):
    run = Run(curses)
    window = curses.newwin(4, 10, 0, 0)
    curses.set_escdelay(0)
    curses.typeahead(-1)
    for name, *arguments in setup:
        getattr(curses, name)(*(window if one == "window" else one for one in arguments))
    curses.wtimeout(window, 200)
    os.write(run.master, typed.encode())
    read = (lambda: list(curses.wget_wch(window))) if wide else (lambda: [curses.wgetch(window)])
    seen = []
    while (result := read())[0] != -1:
        seen.append(result)
    if ["nocbreak"] in setup:  # ncurses moves to the next line even when a read times out
        curses.wmove(window, 0, 0)
    return seen, describe(curses, window)


def line_input(curses, seed, wide):
    """Seeded typing and editing, a line at a time, in windows that wrap, scroll or fill up."""
    generator = random.Random(seed)
    run = Run(curses, "linux")
    curses.typeahead(-1)
    curses.set_escdelay(0)
    keys = [*"abcdefg xyz", "\t", "\x01", "\x7f", "\x7f", "\x1b[D", "\x1b[A", "\x1b[[A"]
    keys += ["é", "ß"] if wide else []
    seen = []
    for _ in range(25):
        window = curses.newwin(generator.randint(1, 4), generator.randint(4, 14), 2, 3)
        curses.wrefresh(window)
        curses.keypad(window, generator.random() < 0.8)
        curses.scrollok(window, generator.random() < 0.4)
        curses.wtimeout(window, 30)
        generator.choice([curses.echo, curses.echo, curses.noecho])()
        generator.choice([curses.cbreak, curses.raw])()
        curses.wmove(window, 0, generator.randrange(4))
        typed = generator.choices([*keys, "\x15"], [4] * len(keys) + [1], k=generator.randrange(1, 30))
        run.type("".join([*typed, generator.choice(["\r", "\n", "\r", ""])]).encode())
        result = (curses.wgetn_wstr if wide else curses.wgetnstr)(
            window, generator.choice([-1, -1, 0, 3, 10])
        )
        seen.append([typed, result, curses.getyx(window), run.shown(), describe(curses, window)["text"]])
        curses.werase(window)
        curses.wrefresh(window)
    return seen


def mouse(curses, term, mask, interval, gestures):
    run = Run(curses, term)
    curses.noecho()
    curses.keypad(curses.stdscr, True)
    curses.timeout(50)
    seen = [curses.has_mouse(), curses.mousemask(mask), curses.has_mouse(), curses.mouseinterval(interval)]
    seen.append(re.findall(rb"\x1b\[\?(10[\d;]+)h", run.output())[-1].decode())
    for gesture in gestures:
        run.type(gesture.encode("latin-1"))
        events = []
        while (code := curses.getch()) != -1:
            events.append(code)
            while (event := curses.getmouse())[0] == 0:
                events.append(list(event[1]))
        seen.append(events)
    seen += [curses.ungetmouse((0, 1, 2, 3, mask)), curses.getch(), curses.getmouse(), curses.mousemask(0)]
    return seen


def resizing(curses, seed):
    """Windows, derived windows and a pad, through changes of the screen's size and of their own."""
    generator = random.Random(seed)
    run = Run(curses, "linux", (30, 60))
    curses.resize_term(12, 30)
    curses.noecho()
    curses.timeout(0)
    whole, side = curses.newwin(0, 0, 0, 0), curses.newwin(12, 5, 0, 25)
    inner = curses.derwin(whole, 4, 30, 3, 0)
    pad = curses.newpad(20, 40)
    windows = [curses.stdscr, whole, side, inner, curses.subwin(inner, 2, 6, 4, 7), pad]
    windows += [curses.newwin(2, 30, 10, 0), curses.newwin(2, 3, 14, 2), curses.subpad(pad, 3, 3, 5, 5)]
    seen = []
    for step in range(20):
        window = generator.choice(windows)
        curses.wmove(window, 0, 0)
        curses.waddstr(window, f"{step}-" * generator.randrange(40))
        size = generator.randint(8, 20), generator.randint(14, 45)
        name, *arguments = generator.choice(
            [
                ("resizeterm", *size),
                ("resize_term", *size),
                ("wresize", generator.choice(windows[2:]), generator.randint(0, 6), generator.randint(1, 20)),
                ("mvwin", generator.choice(windows[2:]), *(one // 3 for one in size)),
                ("werase", window),
            ]
        )
        result = [name, curses.is_term_resized(*size), getattr(curses, name)(*arguments), curses.getch()]
        places = [
            [curses.wenclose(one, 4, 8), curses.wmouse_trafo(one, 4, 8, step % 2)] for one in windows[:5]
        ]
        seen.append([result, curses.LINES, curses.COLS, places, [describe(curses, one) for one in windows]])
        curses.wclear(curses.stdscr)
        curses.refresh()
        curses.touchwin(whole)
        curses.wrefresh(whole)
        seen.append(run.shown()[0])
    return seen


def calls(curses, before, after, size=(24, 80), term="xterm-256color"):
    """Make calls before and after newterm. A name in capitals reads a variable."""

    def call(name, *arguments):
        if name.isupper():
            return os.environ.get(name[1:]) if name[0] == "$" else getattr(curses, name)
        result = getattr(curses, name)(*(curses.stdscr if one == "window" else one for one in arguments))
        return result.hex() if isinstance(result, bytes) else result

    seen = [call(*step) for step in before]
    run = Run(curses, term, size)
    run.output()
    return seen + [call(*step) for step in after], run.output().count(0)


if __name__ == "__main__":
    library, scenario = sys.argv[1:]
    if library == "termctl":
        from termctl import curses as implementation
    else:
        implementation = Ncurses()
    json.dump(globals()[scenario](implementation, *json.load(sys.stdin)), sys.stdout)
