"""Configurations that do what plugins do. Each cure is tried on a copy of them."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.doctor.test_checks import examine
from tests.doctor.test_cures import XTERM, faults, keep
from tests.doctor.test_verdicts import consult, named, start, versioned, write
from tests.support.desktop import Desktop
from tests.support.tools import lines, require

pytestmark = pytest.mark.sweep  # each test starts a program several times

FILES = {
    "bash": "~/.bashrc",
    "readline": "~/.inputrc",
    "zsh": "~/.zshrc",
    "fish": "~/.config/fish/config.fish",
    "vim": "~/.vimrc",
    "nvim": "~/.config/nvim/init.vim",
    "tmux": "~/.tmux.conf",
}
BYTES = {
    "ctrl+right": "\x1b[1;5C",
    "ctrl+r": "\x12",
    "ctrl+a": "\x01",
    "ctrl+s": "\x13",
    "ctrl+x": "\x18",
    "ctrl+backspace": "\x08",
    "ctrl+space": "\x00",
    "alt+j": "\x1bj",
    "shift+enter": "\x1b[27;2;13~",
    "up": "\x1bOA",
    "f5": "\x1b[15~",
}


def ask(pty, program, key):
    return consult(pty, f"{key} --in {program}", BYTES[key], SHELL=program)


def configure(program, text):
    require("bash" if program == "readline" else program)
    Path("~/.local/share/fish/generated_completions").expanduser().mkdir(parents=True, exist_ok=True)
    return write(FILES[program], text + "\n")


@pytest.mark.parametrize(
    ("program", "text", "key", "said"),
    [
        ("zsh", r"precmd() { bindkey '\e[1;5C' forward-word }", "ctrl+right", "forward-word"),
        ("zsh", r"late() { bindkey '\e[15~' yank }; zmodload zsh/sched; sched +1 late", "f5", "yank"),
        (
            "zsh",
            r"late() { zle -F $1; bindkey '\e[15~' yank }; exec {fd}< <(sleep 1); zle -F $fd late",
            "f5",
            "yank",
        ),
        ("zsh", "", "ctrl+x", "longer binding"),
        ("bash", r"""PROMPT_COMMAND='bind "\"\e[15~\": yank"'""", "f5", "yank"),
        ("bash", r"""alias echo=false bind=false; \bind -x '"\e[15~": touch ~/RAN'""", "f5", "touch"),
        ("fish", r"bind -M insert \cr repaint", "ctrl+a", "beginning-of-line"),
        ("fish", r"function fish_user_key_bindings; bind \e\[15~ yank; end", "f5", "yank"),
        ("vim", "inoremap <F5> <C-o>:w ~/RAN<CR>", "f5", "in insert mode to <C-o>:w"),
        ("vim", "an error\nautocmd VimEnter * nnoremap <F5> :w ~/RAN<CR>", "f5", "in normal mode to :w"),
        ("vim", "", "shift+enter", "built-in"),
        ("nvim", "nnoremap <M-j> :w ~/RAN<CR>", "alt+j", "in normal mode"),
        ("tmux", r"""set -s user-keys[3] "\e[15~"; bind -n User3 next-window""", "f5", "next-window"),
    ],
)
def test_a_key_that_works(pty, tmp_path, program, text, key, said):
    configure(program, text)
    report = ask(pty, program, key)
    assert (report["verdict"], said in report["said"]) == ("ok", True), report["said"]
    assert not (tmp_path / "RAN").exists()


@pytest.mark.parametrize(
    ("program", "text", "key", "said", "line"),
    [
        (
            "zsh",
            r"bindkey '\e[1;5C' no-such-widget",
            "ctrl+right",
            "no-such-widget, which does not",
            "forward-word",
        ),
        ("zsh", r"zle -N gone; bindkey '\e[1;5C' gone", "ctrl+right", "gone, which does not", "forward-word"),
        ("zsh", "bindkey -v", "ctrl+r", "redisplay", "history-incremental-search-backward"),
        ("zsh", "precmd() { bindkey -v }", "ctrl+a", "viins", "precmd_functions+="),
        ("zsh", "zle-line-init() { zle -K vicmd }; zle -N zle-line-init", "f5", "vicmd", "-M vicmd"),
        ("zsh", "exec </dev/null; precmd() { exec </dev/tty }", "ctrl+s", "pause", "stty -ixon </dev/tty"),
        ("fish", "fish_vi_key_bindings", "f5", "insert", "bind -M insert"),
        ("fish", r"function fish_user_key_bindings; bind \ca gone; end", "ctrl+a", "gone", "--on-event"),
        ("bash", r"""bind -x '"\e[15~": gone'""", "f5", "which does not exist", "REPLACE-ME"),
        ("fish", r"bind \b yank; bind \x7f yank", "ctrl+backspace", "the plain key", "backward-kill-word"),
        ("fish", "", "shift+enter", "the plain key", "commandline -i"),
        ("bash", "set -o vi", "ctrl+a", "vi-insert", "beginning-of-line"),
        ("readline", "set editing-mode vi", "ctrl+a", "vi-insert", "beginning-of-line"),
        ("vim", "nnoremap <M-j> :m+<CR>", "alt+j", "in normal mode, but takes ^[j for Escape", "set <M-j>="),
        ("vim", "nnoremap <C-h> <C-w>h", "ctrl+backspace", "in insert mode", "inoremap"),
        ("vim", "map <C-Space> ?", "ctrl+space", "for another key", "nmap <Nul> <C-Space>"),
        ("vim", "finish", "f5", "in normal mode", "after/plugin"),
        ("nvim", "inoremap <Up> <Nop>", "up", "<Nop> in insert mode", "iunmap"),
        ("tmux", "set -g mouse on", "f5", "no binding", "bind-key -n F5"),
    ],
)
def test_a_lost_key_is_cured_at_the_first_try(pty, program, text, key, said, line):
    file = configure(program, text)
    report = ask(pty, program, key)
    assert report["verdict"] == "lost", report["said"]
    (finding,) = faults(report)
    assert (said in finding["message"], line in json.dumps(finding["keep"])) == (True, True), finding
    assert (finding["tried"], file.read_text()) == (True, text + "\n")
    keep(finding)
    if key == "ctrl+s":
        pty.start("zsh", "-i", "-c", ":").wait()
        assert "-ixon" in pty.stty("-a")
    else:
        assert ask(pty, program, key)["ok"]


@pytest.mark.parametrize(
    ("program", "text", "reason"),
    [
        ("bash", "return", "had no effect"),
        ("tmux", "unbind }", "an error that is already there"),
        ("bash", 'bind() { builtin bind "$@"; builtin bind \'"\\C-a": yank\'; }', "changed another binding"),
        ("zsh", "bindkey() { builtin bindkey $@; nosuch }", "caused an error"),
        ("tmux", "# : <<'END'\nrun 'cut -c3- ~/.tmux.conf | sh -e'\n# END", "caused an error"),
    ],
)
def test_a_cure_that_fails_is_not_printed(pty, program, text, reason):
    configure(program, text)
    (finding,) = faults(ask(pty, program, "f5"))
    assert finding["cure"] is None
    assert (finding["keep"], finding["tried"], reason in finding["message"]) == (None, False, True), finding


def files_in(folder):
    paths = [path for path in folder.rglob("*") if path.is_symlink() or path.is_file()]
    return {path: os.readlink(path) if path.is_symlink() else path.read_bytes() for path in paths}


@pytest.mark.parametrize(
    ("program", "text"),
    [
        ("bash", "HISTSIZE=9999 HISTFILESIZE=9999 PROMPT_COMMAND='history -w ~/.bash_history'"),
        ("zsh", "rc=${(%):-%x}; [[ ~/cache -nt $rc ]] || print ${rc:A:h} > ~/cache"),
        ("fish", "set -U place $__fish_config_dir; echo $__fish_config_dir > $__fish_config_dir/conf.d/note"),
        ("tmux", "run 'ln -sfn $HOME/theme $HOME/.tmux/link'"),
    ],
)
def test_a_trial_changes_no_more_than_starting_the_program_does(pty, tmp_path, program, text):
    os.utime(configure(program, text), (0, 0))
    write("~/.bash_history", "old\n" * 50)
    write("~/.tmux/other", "")
    write("~/.config/fish/conf.d/note", "")
    start(pty, f"a --in {program}", "a")  # no cure is tried for this, but in tmux
    before = files_in(tmp_path)
    assert faults(ask(pty, program, "f5"))[0]["tried"]
    assert files_in(tmp_path) == before
    assert (tmp_path / ".bash_history").read_text() == "old\n" * 50
    assert not any("/mirror/" in str(content) for content in before.values())


@pytest.mark.parametrize(
    ("shell", "file", "text", "is_cured"),
    [
        ("bash", "~/.bash_profile", 'set -o vi; . "$HOME/.bashrc"', True),
        ("bash", "~/.bash_profile", ". ~/.bashrc; set -o vi", False),
        ("zsh", "~/.zlogin", "bindkey -v", True),
    ],
)
def test_a_login_shell_is_tried_with_all_of_its_files(pty, shell, file, text, is_cured):
    configure(shell, "")
    write(file, text + "\n")
    pty.answers = XTERM
    command = f"{shutil.which('termctl')} doctor ctrl+a --format json; :"
    program = pty.start(shell, "-l", "-c", command)
    pty.until(lambda: "press " in program.stderr)
    pty.type("\x01")
    program.wait()
    (finding,) = faults(json.loads(program.stdout))
    assert (finding["tried"], bool(finding["keep"])) == (is_cured, is_cured)


def test_a_vim_plugin_that_loads_after_ours(pty):
    require("vim")
    write("~/.vim/plugin/zz.vim", "nnoremap <Up> <Nop>\n")
    (finding,) = faults(ask(pty, "vim", "up"))
    assert (finding["keep"]["file"], finding["tried"]) == ("~/.vim/after/plugin/keys.vim", True)
    keep(finding)
    assert ask(pty, "vim", "up")["ok"]


def test_under_a_key_protocol_vim_needs_a_mapping_of_the_byte(pty):
    configure("vim", "set keyprotocol=xterm:mok2\ninoremap <C-h> <C-w>")
    answers = XTERM | {b"\x1b[?4m": b"\x1b[>4;0m"}
    (finding,) = faults(consult(pty, "ctrl+backspace --in vim", "\x08", answers=answers))
    assert (finding["keep"]["line"], finding["tried"]) == ("inoremap <Char-8> <C-w>", True)
    assert ask(pty, "vim", "ctrl+backspace")["ok"], "in a terminal with no protocol, <C-h> fires"


@pytest.mark.parametrize(("program", "verdict"), [("vim", "ok"), ("nvim", "lost")])
def test_alt_as_a_character_fires_a_mapping_in_vim_alone(pty, program, verdict):
    configure(program, "set encoding=utf-8\nnnoremap <M-j> :m+<CR>\ncnoremap ê e")
    assert consult(pty, f"alt+j --in {program}", "ê")["verdict"] == verdict


def test_a_copy_finds_its_neighbours_through_a_link(pty, tmp_path):
    write("~/dotfiles/bashrc", '. "$(dirname "$(readlink -f "$BASH_SOURCE")")/more" || return\n')
    write("~/dotfiles/more", "")
    (tmp_path / ".bashrc").symlink_to("dotfiles/bashrc")
    program = start(pty, "f5 --in bash", BYTES["f5"])
    assert ("(tried on a copy of your configuration)" in program.stdout, "trying" in program.stderr) == (
        True,
        True,
    )


def test_a_cure_for_the_terminal_is_marked_as_not_tried(pty):
    assert "(not tried)" in start(pty, "f11 --in none").stdout


def test_the_history_and_the_temporary_folder_stay_as_they_are(pty, tmp_path):
    require("nvim")
    history = write("~/.bash_history", "old\n" * 2000)
    (tmp_path / "tmp").mkdir()
    for program in ("bash", "readline", "nvim"):
        consult(pty, f"f5 --in {program}", BYTES["f5"], TMPDIR=str(tmp_path / "tmp"))
    assert (history.read_text(), os.listdir(tmp_path / "tmp")) == ("old\n" * 2000, [])


def test_a_tmux_file_that_must_not_be_edited(pty):
    configure("tmux", "# : <<'END'\nsource -q ~/.tmux.conf.local\nrun 'cut -c3- ~/.tmux.conf | sh -e'\n# END")
    write("~/.tmux.conf.local", "")
    (finding,) = faults(ask(pty, "tmux", "f5"))
    assert (finding["keep"]["file"], finding["tried"]) == ("~/.tmux.conf.local", True)


def doctor_in_tmux(pty, tmp_path, text, key, pressed, term="xterm-256color"):
    require("tmux")
    write("~/own.conf", text + "\n")
    pty.answers = XTERM if term != "screen" else {}
    command = f"termctl doctor {key} --in none --timeout 1 --format json >part; mv part report; sleep 99"
    server = ["tmux", "-S", str(tmp_path.parent / f"s{os.getpid()}"), "-f", tmp_path / "own.conf"]
    client = pty.start(*server, "new", command, on_screen=True, cwd=tmp_path, env={"TERM": term})
    try:
        pty.expect("waiting")
        pty.type(pressed)
        pty.until((tmp_path / "report").exists)
    finally:
        subprocess.run([*server, "kill-server"])
    client.wait()
    return json.loads((tmp_path / "report").read_text())


def test_the_line_goes_in_the_file_that_the_server_names(pty, tmp_path):
    (finding,) = faults(doctor_in_tmux(pty, tmp_path, "bind -n F5 next-window", "f5", BYTES["f5"]))
    assert (finding["keep"], finding["tried"]) == ({"file": "~/own.conf", "line": "unbind -n F5"}, True)


def test_a_tmux_binding_that_may_pass_the_key_on(pty, tmp_path):
    report = doctor_in_tmux(
        pty, tmp_path, "bind -n C-l if false 'send-keys C-l' 'select-pane -R'", "ctrl+l", "\x0c"
    )
    assert (report["verdict"], "select-pane -R" in report["layers"][-1]["summary"]) == ("unknown", True)
    assert [finding["cure"] for finding in report["findings"]] == [None]


def test_a_condition_that_never_passes_the_key_on(pty, tmp_path):
    report = doctor_in_tmux(pty, tmp_path, "bind -n F5 if -F 1 'send-keys -N 3 -X cancel'", "f5", BYTES["f5"])
    assert report["verdict"] == "lost"


def test_a_trial_does_not_reach_the_server_by_a_variable_that_its_file_exports(pty, tmp_path):
    text = """bind -n F5 next-window
        run '[ -n "$MY_SOCKET" ] || tmux set-environment -g MY_SOCKET "#{socket_path}"'
        run 'echo "$MY_SOCKET" >> ~/reached'"""
    (finding,) = faults(doctor_in_tmux(pty, tmp_path, text, "f5", BYTES["f5"]))
    real_server, *copies = (tmp_path / "reached").read_text().splitlines()
    assert (finding["tried"], len(copies), real_server in copies) == (True, 2, False)


def test_term_alone_is_no_evidence_of_screen(pty, tmp_path):
    report = doctor_in_tmux(pty, tmp_path, "", "f11", "", term="screen")
    assert "screen" not in json.dumps([report["layers"], report["findings"]])
    report = consult(pty, "ctrl+a --in none", answers={}, TERM="screen")
    assert (report["multiplexer"], "screen" in report["said"]) == (None, False)


@pytest.mark.parametrize("template", ["\x1b[200~{}\x1b[201~", "{}"])
@pytest.mark.parametrize(("key", "verdict"), [("shift+insert", "ok"), ("ctrl+v", "lost")])
def test_a_paste_is_taken_whole_and_not_shown(pty, template, key, verdict):
    report = consult(pty, f"{key} --in none", template.format("secret\rrm -rf x\r"))
    assert (report["verdict"], "uses this key to paste" in report["said"], pty.unread()) == (
        verdict,
        True,
        b"",
    )
    assert [word for word in ("secret", b"secret".hex()) if word in json.dumps(report)] == []


def test_a_missing_entry_is_no_all_clear(pty):
    report = consult(pty, "ctrl+a --in bash", "\x01", TERM="no-such-terminal")
    assert (report["where"], "curses programs" in report["said"]) == (("lost", "terminfo"), True)


def test_flow_control_that_is_off_on_purpose(pty):
    pty.stty("-ixon")
    assert "driver-changes" not in examine(pty)


def test_option_is_named_only_for_a_mac(pty):
    assert "ption" not in consult(pty, "alt+e --in none", "€", answers=named("kitty(0.26.5)"))["said"]


@pytest.mark.parametrize("source", ["include", "server"])
def test_translations_that_are_in_force_stay(pty, source):
    require("xrdb")
    theirs = write("~/.Xresources.d/xterm", '*VT100*translations: #override \\n\\\n  <Key>F9: string("z")\n')
    write("~/.Xresources", '#include ".Xresources.d/xterm"\n' if source == "include" else "")
    with Desktop() as desktop:
        display = {"DISPLAY": desktop.environment["DISPLAY"]}
        if source == "server":
            subprocess.run(["xrdb", "-nocpp", "-merge", theirs], env=desktop.environment, check=True)
        line = consult(pty, "f11 --in none", **display)["findings"][0]["keep"]["line"]
    assert (line.split(":")[0], line.count('<Key>F9: string("z")'), "<Key>F11" in line) == (
        "*VT100*translations",
        1,
        True,
    )


def test_a_key_that_urxvt_remaps(pty):
    write("~/.Xresources", "URxvt.keysym.Control-Right: \\033f\n")
    report = consult(pty, "ctrl+right --in bash", "\x1bf", "\x1bf", answers=versioned("85;95;0"))
    assert (report["verdict"], "keysym.Control-Right" in report["said"]) == ("unknown", True)


@pytest.mark.parametrize(("version", "ending"), [("1901", ".yml"), ("2000", ".toml")])
def test_which_alacritty_reads_toml(pty, version, ending):
    report = consult(pty, "f11 --in none", answers=versioned(f"0;{version};1"))
    assert report["findings"][0]["keep"]["file"].endswith(ending)


def test_foot_accepts_the_cure_for_one_of_its_own_chords(pty, tmp_path):
    require("foot")
    keep(consult(pty, "ctrl+shift+u --in none", answers=named("foot(1.13.1)"))["findings"][0])
    result = subprocess.run(["foot", "--check-config"], capture_output=True, text=True)
    assert (result.returncode, "err" in result.stderr) == (0, False)


EMACS_KEYS = [f"ctrl+{key}" for key in "abdefghklnoprstuwy_]"] + [f"alt+{key}" for key in "bcdflnprtuy.<>#?"]


@pytest.mark.parametrize(
    ("shell", "actions"),
    [("bash", "bind -l"), ("zsh", "zmodload zsh/zle; zle -la"), ("fish", "bind -f; functions -an")],
)
def test_each_well_known_key_gets_an_action_that_exists(shell, actions):
    require(shell)
    known = subprocess.run([shell, "-c", actions], capture_output=True, text=True).stdout.split()
    printed = lines("keys", *EMACS_KEYS, "--bind", shell, "--format", "bind")
    used = [
        line.split()[-1].rstrip("'") for line in printed if line.startswith("bind") and "'set " not in line
    ]
    assert ([action for action in used if action not in known], len(used) >= len(EMACS_KEYS)) == ([], True)
