import ctypes
import locale
import unicodedata

import pytest

from termctl.keys.width import text_width
from tests.support.tools import require_linux

# Two blocks of symbols that glibc makes wide, though Unicode 14 does not.
DISPUTED = {*range(0x3248, 0x3250), *range(0x4DC0, 0x4E00)}


def test_widths_are_the_c_librarys():
    require_linux()
    before = locale.setlocale(locale.LC_CTYPE)
    locale.setlocale(locale.LC_CTYPE, "C.UTF-8")
    wcwidth = ctypes.CDLL(None).wcwidth
    # Later characters have changed their width from one version of Unicode to the next.
    old = [code for code in range(32, 0x10000) if unicodedata.ucd_3_2_0.category(chr(code)) != "Cn"]
    widths = {code: wcwidth(code) for code in old if code not in DISPUTED}
    locale.setlocale(locale.LC_CTYPE, before)
    different = [code for code, width in widths.items() if 0 <= width != text_width(chr(code))]
    assert len(different) <= (0 if unicodedata.unidata_version == "14.0.0" else 30), different


@pytest.mark.parametrize(("text", "width"), [("a中e\u0301", 4), ("👍", 2), ("\U0001fae9", 2), ("\u0378", 1)])
def test_text(text, width):
    assert text_width(text) == width
