"""The cells that windows and screens are made of."""

from termctl.keys.width import text_width

MAX_SIDE = 32767
MAX_CELLS = 16 << 20
MAX_CELL_CHARACTERS = 5  # a base character and up to four combining characters

Cell = tuple[str, int]  # text and attributes. The right half of a wide character has no text.
BLANK: Cell = (" ", 0)


def fits_limits(rows: int, columns: int) -> bool:
    return 0 < rows <= MAX_SIDE and 0 < columns <= MAX_SIDE and rows * columns <= MAX_CELLS


def blank_grid(rows: int, columns: int) -> list[list[Cell]]:
    return [[BLANK] * columns for _ in range(rows)]


def store(line: list[Cell], x: int, cells: list[Cell]) -> None:
    """Put `cells` into `line` at `x`. If that cuts a wide character in two, blank the remaining half."""
    if not cells:
        return
    stop = x + len(cells)
    if x and not line[x][0]:
        line[x - 1] = BLANK
    line[x:stop] = cells
    if not cells[0][0]:
        line[x] = BLANK
    if text_width(cells[-1][0][:1]) == 2:
        line[stop - 1] = BLANK
    if stop < len(line) and not line[stop][0]:
        line[stop] = BLANK


def resized_grid(grid: list[list[Cell]], rows: int, columns: int) -> list[list[Cell]]:
    """Return a copy that is cut, or filled with blanks, to this size."""
    resized = blank_grid(rows, columns)
    for line, old_line in zip(resized, grid, strict=False):
        store(line, 0, old_line[:columns])
    return resized
