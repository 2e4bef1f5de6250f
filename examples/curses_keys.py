"""Name keys with the curses API until q is pressed, and count the seconds of silence."""

from termctl import curses


def main(window: curses.Window) -> None:
    curses.halfdelay(10)
    curses.mvaddstr(0, 0, "Press keys; q quits.")
    silence = 0
    while (read := curses.get_wch()) != (curses.OK, ord("q")):
        status, value = read
        if status == curses.ERR:
            silence += 1
            curses.mvaddstr(3, 0, f"silent for {silence} s")
        else:
            name = curses.keyname(value) if status == curses.KEY_CODE_YES else curses.key_name(value)
            curses.mvaddstr(2, 0, f"{name} has the code {value}")
        curses.clrtoeol()


curses.wrapper(main)
