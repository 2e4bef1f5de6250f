"""The docs' examples run, and the generated files are current."""

import re
import subprocess
import sys

import pytest

from termctl import curses
from tests.support.tools import ROOT, require, require_entries

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(
    r"(?:<!-- keys: (.*?) *prints: ([^\n]*) -->\n)?```(console|bash|python|yaml)\n(.*?)```", re.DOTALL
)


def blocks(*languages, are_tests=False):
    return [
        pytest.param(*block, id=f"{page.stem}-{index}")
        for page in PAGES
        for index, block in enumerate(BLOCK.findall(page.read_text()))
        if page.stem != "stdlib-curses"  # its program fills the screen, and has a test of its own
        and block[2] in languages
        and ("def test_" in block[3]) == are_tests
    ]


def unescape(text):
    return text.replace(r"\e", "\x1b").replace(r"\n", "\n").replace(r"\r", "\r")


@pytest.mark.parametrize(("keys", "prints", "language", "code"), blocks("bash", "python"))
def test_a_program(pty, tmp_path, keys, prints, language, code):
    require(*{"less"} & {*code.split()})
    (tmp_path / "example").write_text(code)
    pty.type(unescape(keys))
    program = pty.start("bash" if language == "bash" else sys.executable, "example", cwd=tmp_path)
    assert prints, "say what the example prints"
    assert (program.wait(), program.stdout, program.stderr) == (0, unescape(prints), "")
    pty.assert_restored()


@pytest.mark.parametrize(("keys", "prints", "language", "code"), blocks("python", are_tests=True))
def test_a_recipe_for_pytest(pty, tmp_path, keys, prints, language, code):
    require("less")
    (tmp_path / "test_recipe.py").write_text(code)
    program = pty.start(sys.executable, "-m", "pytest", "-q", "test_recipe.py", cwd=tmp_path)
    assert program.wait(120) == 0, program.stdout


@pytest.mark.parametrize(("keys", "prints", "language", "code"), blocks("yaml"))
def test_a_step_for_ci(keys, prints, language, code):
    require("less")
    command = ["env", "CI=true", "TERM=dumb", "sh", "-c", code.partition("run: ")[2]]
    result = subprocess.run(command, capture_output=True, text=True, start_new_session=True)
    assert (result.returncode, "alt-screen on" in result.stderr) == (0, True)


@pytest.mark.parametrize(("keys", "prints", "language", "code"), blocks("console"))
def test_a_transcript(keys, prints, language, code):
    require_entries("putty")
    for command, expected in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", code, re.MULTILINE):
        assert subprocess.check_output(["bash", "-c", command], text=True) == expected


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!https://)([^)#]*)#?([^)]*)\)", page.read_text()):
        assert page.stem != "package-description", "a relative link would be broken on PyPI"
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def code_in(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def test_the_tutorials_own_test_and_ctrl_c(pty, tmp_path):
    (tmp_path / "deploy.sh").write_text(code_in("tutorial.md", "bash")[3])
    program = pty.start(
        "sh", "-c", *code_in("tutorial.md", "sh"), cwd=tmp_path, env={"TMPDIR": str(tmp_path)}
    )
    assert (program.wait(), "Cancelled." in program.stdout) == (0, True), program.stderr
    assert list(tmp_path.glob("tmp.*")) == []


@pytest.mark.parametrize("term", ["xterm", "vt100"])
def test_the_recipe_for_pythons_curses(pty, term):
    pytest.importorskip("curses")
    program = pty.start(
        sys.executable, "-c", *code_in("stdlib-curses.md", "python"), on_screen=True, env={"TERM": term}
    )
    pty.expect("quits")
    for keys, shown in [
        ("\x7f", "erase a character"),
        ("\x1b[1;2D", "you pressed shift+left"),
        ("\x08", "erase a character"),
        ("\x1bOA", "you pressed up"),
    ]:
        pty.type(keys)
        pty.until(lambda shown=shown: pty.screen()[2] == shown)
    pty.resize(30, 100)
    pty.type("q")
    assert program.wait() == 0
    pty.assert_restored()


def test_the_curses_page_lists_each_function():
    listed = re.findall(r"`(\w+)`", (ROOT / "docs" / "curses.md").read_text())
    assert {name for name in curses.__all__ if name.islower()} <= set(listed)


def test_the_man_page_is_current():
    generated = subprocess.check_output([sys.executable, ROOT / "man" / "generate.py"])
    assert (ROOT / "man" / "termctl.1").read_bytes() == generated, "make generated"


def test_the_man_page_is_clean():
    require("mandoc")
    result = subprocess.run(["mandoc", "-Tlint", ROOT / "man" / "termctl.1"], capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("", "")
