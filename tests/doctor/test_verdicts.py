"""doctor says only what it knows. The answers of other terminals are replayed, as their sources give them."""

import json
import os
import subprocess
from pathlib import Path

import pytest
import tomli

from tests.doctor.test_checks import examine, faults
from tests.doctor.test_cures import XTERM, keep
from tests.support.pty import ATTRIBUTES
from tests.support.tools import assert_one_line, lines, process_state, require, require_entries, termctl


def named(name):
    return {b"\x1b[>0q": b"\x1bP>|%s\x1b\\" % name.encode()}


def versioned(numbers):
    return {b"\x1b[>c": b"\x1b[>%sc" % numbers.encode()}


def start(pty, arguments, *presses, answers=XTERM, **environment):
    pty.answers = ATTRIBUTES | answers
    timeout = "30" if presses else "0"
    program = pty.start("termctl", "doctor", "--timeout", timeout, *arguments.split(), env=environment)
    for count, pressed in enumerate(presses, 1):
        pty.until(lambda count=count: program.stderr.count("press ") >= count)
        pty.type(pressed)
    program.wait()
    return program


def consult(pty, arguments, *presses, **keywords):
    program = start(pty, f"{arguments} --format json", *presses, **keywords)
    report = json.loads(program.stdout)
    assert (program.wait() == 0) == report["ok"] == (report["verdict"] == "ok")
    assert all(layer["ok"] == (layer["verdict"] == "ok") for layer in report["layers"])
    report["where"] = report["verdict"], report["layers"][-1]["layer"]
    report["said"] = json.dumps([report["layers"], report["findings"]], ensure_ascii=False)
    return report


def write(path, text):
    path = Path(path).expanduser()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


@pytest.mark.parametrize(
    ("shell", "startup", "environment", "words"),
    [
        ("zsh", "", {"EDITOR": "vim"}, ["viins", "$EDITOR", "self-insert"]),
        ("zsh", "bindkey -v\n", {}, ["viins", "bindkey -v"]),
        ("bash", "set -o vi\n", {}, ["vi-insert", "self-insert"]),
    ],
)
def test_a_chord_that_inserts_itself_is_lost(pty, shell, startup, environment, words):
    require(shell)
    write(f"~/.{shell}rc", startup)
    report = consult(pty, f"ctrl+a --in {shell}", "\x01", **environment)
    assert (report["where"], [word for word in words if word not in report["said"]]) == (
        ("lost", "program"),
        [],
    )
    keep(report["findings"][0])
    assert "beginning-of-line" in consult(pty, f"ctrl+a --in {shell}", "\x01", **environment)["said"]


def test_vim_in_compatible_mode(pty):
    require("vim")
    write("~/.vim/vimrc", "set compatible\n")
    report = consult(pty, "up --in vim", "\x1bOA")
    assert (report["where"], report["findings"][0]["keep"]["file"]) == (("lost", "program"), "~/.vim/vimrc")
    keep(report["findings"][0])
    assert consult(pty, "up --in vim", "\x1bOA")["ok"]


def test_a_vi_with_no_scripting_language(pty, tmp_path):
    require("vim.tiny")
    (tmp_path / "vi").symlink_to(subprocess.getoutput("command -v vim.tiny"))
    path = f"{tmp_path}:{os.environ['PATH']}"
    report = consult(pty, "up --in vi", "\x1bOA", PATH=path)
    assert (report["where"], report["program"]) == (("lost", "program"), "vim")
    keep(report["findings"][0])
    assert consult(pty, "up --in vi", "\x1bOA", PATH=path)["ok"]


def test_ctrl_i_in_nvim_with_tab_mapped(pty):
    require("nvim")
    write("~/.config/nvim/init.vim", "nnoremap <Tab> :bnext<CR>\n")
    report = consult(pty, "ctrl+i --in nvim", "\x1b[105;5u")
    assert (report["where"], "<Tab>" in report["said"]) == (("lost", "program"), True)
    keep(report["findings"][0])
    assert consult(pty, "ctrl+i --in nvim", "\x1b[105;5u")["ok"]


def test_a_start_up_file_that_asks_a_question(pty, tmp_path):
    write("~/.bashrc", f"read -rp 'Update? ' answer; touch {tmp_path}/answered")
    program = start(pty, "up --in bash", "\x1b[A")
    assert (program.wait(), "waiting for a fresh bash" in program.stderr) == (1, True)
    assert program.stdout.startswith("It is not known")
    assert ("Update?" in program.stdout, "termctl doctor up -- bash" in program.stdout) == (True, True)
    assert not (tmp_path / "answered").exists()


def test_a_start_up_file_that_attaches_tmux(pty, tmux):
    write("~/.bashrc", f"exec {' '.join(tmux.command)} attach")
    before = tmux("list-sessions", "-F", "#{session_last_attached} #{window_width}x#{window_height}")
    report = consult(pty, "up --in bash", "\x1b[A")
    assert (report["where"], "tmux" in report["said"]) == (("unknown", "program"), True)
    assert tmux("list-sessions", "-F", "#{session_last_attached} #{window_width}x#{window_height}") == before


def test_what_the_fresh_copy_starts_is_ended_and_nothing_else(pty, tmp_path):
    require("ssh-agent")
    write("~/.bashrc", 'eval "$(ssh-agent)"; echo $SSH_AGENT_PID $SSH_AUTH_SOCK > ~/agent')
    bystander = pty.start("sleep", "100", controlling=False)
    assert consult(pty, "up --in bash", "\x1b[A")["ok"]
    pid, socket = (tmp_path / "agent").read_text().split()
    assert (process_state(pid), os.path.exists(socket), bystander.process.poll()) == (None, False, None)


def test_ctrl_c_during_the_wait_leaves_nothing(pty, tmp_path):
    write("~/.bashrc", "setsid sleep 100 & echo $! > ~/part; mv ~/part ~/sleeper; read -r")
    pty.answers = ATTRIBUTES
    program = pty.start("termctl", "doctor", "up", "--in", "bash")
    pty.until((tmp_path / "sleeper").exists)
    pty.type("\x03")
    assert (program.wait(), process_state((tmp_path / "sleeper").read_text().strip())) == (-2, None)
    pty.assert_restored()


@pytest.mark.parametrize(
    ("presses", "where"),
    [(("\r", "\x1b[1;5C"), ("ok", "terminfo")), (("\x1b[A", "\x1b[C"), ("lost", "terminal"))],
)
def test_a_wrong_key_is_asked_for_again(pty, presses, where):
    assert consult(pty, "ctrl+right --in none", *presses)["where"] == where


@pytest.mark.parametrize(
    ("key", "presses", "answers", "environment", "where"),
    [
        ("ctrl+p", [], named("Zellij(4300)"), {}, ("lost", "zellij")),
        ("alt+left", [], {}, {"ZELLIJ": "0"}, ("lost", "zellij")),
        ("f5", [], named("Zellij(4300)"), {}, ("unknown", "terminal")),
        ("ctrl+p", [], XTERM, {"ZELLIJ": "0"}, ("lost", "terminal")),
        ("ctrl+b", [], named("tmux 3.4"), {}, ("unknown", "terminal")),
        ("shift+enter", ["\r"], named("tmux 3.4"), {}, ("unknown", "terminal")),
        ("ctrl+left", [], named("iTerm2 3.5.0"), {}, ("lost", "desktop")),
        ("super+left", ["\x01"], named("ghostty 1.1.3"), {}, ("ok", "terminfo")),
    ],
)
def test_the_layer_is_named_or_suspected(pty, key, presses, answers, environment, where):
    report = consult(pty, f"{key} --in none", *presses, answers=answers, **environment)
    assert report["where"] == where
    assert where[0] != "unknown" or report["findings"][0]["cure"] == f"termctl doctor {key}"


@pytest.mark.parametrize(
    ("outer", "key", "presses"), [("xterm-256color", "shift+enter", "\r"), ("screen", "f11", "")]
)
def test_tmux_in_a_terminal_that_is_not_known(pty, tmux, tmp_path, outer, key, presses):
    pty.start(*tmux.command, "attach", on_screen=True, env={"TERM": outer})
    pty.expect("ready>")
    options = f"--in none --timeout {30 if presses else 0} --format json"
    tmux.enter(f"termctl doctor {key} {options} > ~/part; mv ~/part ~/json")
    pty.until(lambda: "now (waiting" in tmux.screen())
    pty.type(presses)
    pty.until((tmp_path / "json").exists)
    report = json.loads((tmp_path / "json").read_text())
    assert (report["verdict"], [one["keep"] for one in report["findings"]]) == ("unknown", [None])


@pytest.mark.parametrize(
    ("key", "pressed", "action"), [("shift+enter", "\x1bOM", "C-j"), ("ctrl+right", "\x1bOC", "word")]
)
def test_bytes_that_differ_from_the_plain_keys_are_bound(pty, key, pressed, action):
    report = consult(pty, f"{key} --in bash", pressed, answers={})
    (finding,) = report["findings"]
    assert (report["where"], finding["keep"]["line"].count("bind")) == (("lost", "program"), 1)
    assert finding["side_effect"]
    keep(finding)
    assert action in consult(pty, f"{key} --in bash", pressed, answers={})["layers"][-1]["summary"]


@pytest.mark.parametrize(
    "answers",
    [
        named("iTerm2 3.5.0") | {b"\x1b[12$p": b"\x1b[12;2$y"},
        versioned("0;10;1") | {b"\x1b[?1004$p": b"\x1b[?1004;1$y", b"\x1b[?9001$p": b"\x1b[?9001;1$y"},
    ],
)
def test_a_mode_that_a_terminal_always_has(pty, answers):
    assert faults(examine(pty, answers)) == []


def test_no_note_where_the_entry_says_ctrl_h_and_all_is_well(pty):
    require_entries("vt220")
    assert "erase" not in examine(pty, TERM="vt220")


@pytest.mark.parametrize(
    ("answers", "environment", "emulator"),
    [
        (named("xterm.js(5.6.0)"), {}, "xterm.js"),
        (named("xterm.js(5.6.0)"), {"TERM_PROGRAM": "vscode"}, "VS Code"),
        (versioned("0;276;0"), {"TERM_PROGRAM": "Hyper"}, "xterm.js"),
        (versioned("0;10;1"), {"WT_SESSION": "x"}, "Windows Terminal"),
        (named("mintty 3.7.0"), {}, "mintty"),
        ({}, {"TERMINAL_EMULATOR": "JetBrains-JediTerm"}, "JetBrains"),
        ({}, {"TERM_PROGRAM": "WarpTerminal"}, "Warp"),
        (versioned("65;7006;1"), {"TERM_PROGRAM": "vscode", "KITTY_WINDOW_ID": "1"}, "VTE"),
        (versioned("0;136;0"), {"XTERM_VERSION": "XTerm(379)"}, "PuTTY"),
        (versioned("9;9;9"), {"TERM_PROGRAM": "vscode", "KONSOLE_VERSION": "1"}, None),
        (named("Novel 1"), {"TERM_PROGRAM": "iTerm.app"}, None),
    ],
)
def test_what_the_terminal_answers_comes_first(pty, answers, environment, emulator):
    pty.answers = ATTRIBUTES | answers
    assert json.loads(pty.run("doctor", "--format=json", env=environment).stdout)["emulator"] == emulator


@pytest.mark.parametrize(("key", "pressed"), [("ctrl+c", "\x03"), ("ctrl+z", "\x1a")])
def test_a_signal_key_does_its_job(pty, key, pressed):
    report = consult(pty, f"{key} --in bash", pressed)
    (choice,) = report["findings"]
    assert (report["ok"], choice["severity"], choice["keep"], bool(choice["side_effect"])) == (
        True,
        "note",
        None,
        True,
    )
    pty.stty("-isig")
    assert consult(pty, f"{key} --in bash", pressed)["findings"][0]["cure"] == "stty isig"


def test_no_other_term_while_this_one_fits(pty):
    require_entries("st-256color")
    assert "TERM=" not in consult(pty, "home --in none", "\x1b[H", answers={}, TERM="st-256color")["said"]


def test_a_mapping_comes_with_its_binding_and_only_once(pty):
    kitty = named("kitty(0.26.5)")
    mapping, binding = consult(pty, "shift+enter --in bash", "\r", answers=kitty)["findings"]
    assert (";2u" in mapping["side_effect"], binding["keep"]["file"]) == (True, "~/.bashrc")
    keep(mapping)
    again = consult(pty, "shift+enter --in none", "\r", answers=kitty)["findings"][0]
    assert (again["keep"], "already" in again["message"]) == (None, True)


def test_tmux_cannot_bind_super():
    require("tmux")
    (line,) = lines("keys", "super+a", "--bind", "tmux", "--format", "bind")
    assert line.startswith("# tmux cannot")


TOML = "~/.config/alacritty/alacritty.toml"


@pytest.mark.parametrize(
    "before",
    [
        '[window]\nopacity = 0.9\n[[keyboard.bindings]]\nkey = "A"\nchars = "a"',
        '[keyboard]\nbindings = [\n  { key = "A", chars = "a" },\n]\n[window]\noption_as_alt = "None"\n',
        'window.opacity = 0.9\nkeyboard.bindings = [{ key = "A", chars = "a" }]\n',
    ],
)
def test_alacrittys_toml_stays_whole(pty, before):
    path = write(TOML, before)
    for key, presses in (("shift+enter", ["\r"]), ("f11", []), ("alt+b", ["∫"])):
        keep(consult(pty, f"{key} --in none", *presses, answers=versioned("0;2400;1"))["findings"][0])
    config = tomli.loads(path.read_text())
    assert config["window"]["option_as_alt"] == "Both"
    assert sorted(config["keyboard"]["bindings"], key=lambda one: one["key"]) == [
        {"key": "A", "chars": "a"},
        {"key": "F11", "chars": "\x1b[23~"},
        {"key": "Return", "mods": "Shift", "chars": "\x1b[13;2u"},
    ]


@pytest.mark.parametrize(
    ("existing", "arguments", "answers", "file"),
    [
        ("~/.config/wezterm/wezterm.lua", "f11 --in none", named("WezTerm 2024"), None),
        ("~/.config/ghostty/config.ghostty", "f11 --in none", named("ghostty 1.2"), None),
        ("~/.Xdefaults", "f11 --in none", XTERM, None),
        ("~/.config/tmux/tmux.conf", "f5 --in tmux", XTERM, None),
        ("~/.exrc", "f5 --in vim", XTERM, "~/.vim/plugin/keys.vim"),
    ],
)
def test_the_line_goes_in_the_file_that_is_read(pty, existing, arguments, answers, file):
    require("tmux", "vim")
    write(existing, "local c = {}\nreturn c\n" if "lua" in existing else "")
    finding = consult(pty, arguments, *(["\x1b[15~"] if "f5" in arguments else []), answers=answers)[
        "findings"
    ][0]
    change = finding["keep"] or finding["edit"]
    assert change["file"] == (file or existing)
    assert "lua" not in existing or (change["anchor"], change["line"][:6]) == ("return c", "c.keys")


@pytest.mark.parametrize(("profile", "file"), [("", "~/.bash_profile"), (". ~/.bashrc\n", "~/.bashrc")])
def test_a_login_shell_reads_its_profile(pty, profile, file):
    write("~/.bash_profile", f"PATH={os.environ['PATH']}\n{profile}")
    pty.answers = XTERM
    program = pty.start("bash", "-l", "-c", "termctl doctor f5 --format json; :")
    pty.until(lambda: "press " in program.stderr)
    pty.type("\x1b[15~")
    program.wait()
    assert json.loads(program.stdout)["findings"][0]["keep"]["file"] == file


def test_readline_has_the_inputrc_but_not_what_is_for_bash(pty):
    write("~/.bashrc", """bind '"\\e[15~": yank'\n""")
    write("~/.inputrc", '$if Bash\n"\\e[15~": yank\n$endif\n')
    report = consult(pty, "f5 --in readline", "\x1b[15~")
    assert (report["where"], report["findings"][0]["keep"]["file"]) == (("lost", "program"), "~/.inputrc")
    keep(report["findings"][0])
    assert consult(pty, "f5 --in readline", "\x1b[15~")["ok"]


def test_another_program_is_pointed_to_the_right_way():
    result = termctl("doctor", "f10", "--in", "htop")
    assert result.returncode == 2
    assert_one_line(result.stderr, "doctor KEY -- CMD")


@pytest.mark.parametrize(
    ("key", "presses", "answers", "environment", "words"),
    [
        ("f11", [], versioned("65;7006;1"), {}, ["nothing arrived", "Shortcuts"]),
        ("shift+enter", ["\r"], versioned("65;7006;1"), {}, ["arrives as enter", "no safe cure"]),
        ("alt+b", ["∫"], versioned("1;95;0"), {}, ["Option types", "Use Option as Meta"]),
        ("alt+b", ["∫"], named("ghostty 1.2"), {}, ["macos-option-as-alt = true", "side effect: Option"]),
        (
            "shift+enter",
            ["\r"],
            {},
            {"WT_SESSION": "x"},
            [r'"input": "\u001b[13;2u"}, "keys": "shift+enter"'],
        ),
        ("shift+enter", ["\r"], {}, {"TERM_PROGRAM": "vscode"}, ["terminal.sendSequence"]),
        ("ctrl+v", [], named("iTerm2 3.5.0"), {}, ["Send Hex Code with 0x16"]),
        (
            "shift+enter",
            ["\r"],
            named("kitty(0.26.5)"),
            {"SSH_TTY": "x"},
            ["on the machine where kitty runs"],
        ),
    ],
)
def test_the_advice_is_for_the_terminal_at_hand(pty, key, presses, answers, environment, words):
    program = start(pty, f"{key} --in none", *presses, answers=answers, **environment)
    assert (program.wait(), program.stdout.splitlines()[0]) == (1, f"{key} is lost in the terminal.")
    assert [word for word in words if word not in " ".join(program.stdout.split())] == []


def test_the_report_is_legible_on_a_broken_terminal(pty):
    pty.stty("raw", "-echo", "olcuc", "opost", "-onlcr")
    pty.answers = ATTRIBUTES
    broken = pty.settings()
    assert pty.run("doctor", on_screen=True).status == 1
    assert "         termctl reset" in pty.screen()
    assert pty.settings() == broken


def test_watch_keys_names_a_probable_alt_once(pty):
    program = pty.start_reader("watch-keys", "--count", "3", on_screen=True)
    pty.type("∫âé")
    assert (program.wait(), pty.output.count(b"doctor alt+b"), pty.output.count(b"doctor KEY")) == (0, 1, 1)
