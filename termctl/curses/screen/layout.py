"""How windows follow a change of the screen's size."""

from collections.abc import Iterable

from termctl.curses.screen.window import Window

Size = tuple[int, int]  # rows and columns


def follow_screen(windows: Iterable[Window], old: Size, new: Size) -> None:
    """Resize every window except the pads, after the screen's size has changed.

    A derived window must always fit in its parent. So windows grow first, with parents before their children.
    Then they shrink, with children before their parents.
    """
    parents_first = sorted((window for window in windows if not window.is_pad), key=_depth)
    taller = max(old[0], new[0]), old[1]
    larger = taller[0], max(old[1], new[1])
    for before, after, order in (
        (old, taller, parents_first),
        (taller, larger, parents_first),
        (larger, new, parents_first[::-1]),
    ):
        if before != after:
            for window in order:
                _follow(window, before, after)


def _depth(window: Window) -> int:
    return 1 + _depth(window.parent) if window.parent else 0


def _follow(window: Window, old: Size, new: Size) -> None:
    """Resize one window. If it spanned the screen it keeps doing so, and it is cut to the screen's size."""
    rows, columns = window.rows, window.columns
    if window.top >= old[0]:  # it keeps its distance below the screen
        window.top += new[0] - old[0]
    elif rows == old[0]:
        rows = new[0]
    columns = min(columns, new[1])
    if columns == old[1]:
        columns = new[1]
    window.set_size(min(rows, new[0]), columns)
