"""A script does the same with a hold as without."""

import os
import random
import re
import signal
import subprocess
import termios

import pytest

from tests.support.scripts import HOLD, SHELLS, Scripts, as_parameters
from tests.support.tools import assert_one_line, require

TRAPS = [
    "trap 'echo \"exit $?\"' EXIT",
    "trap 'echo \"it'\\''s\n$?\"; exit 9' 0",
    "trap 'echo both' INT EXIT",
    "trap 'trap - EXIT; echo once' EXIT",
    "trap - EXIT",
    "trap 0",
    "trap 'echo urg' URG; kill -s URG \"$$\"",
    "trap 'echo usr1' USR1; kill -s USR1 \"$$\"",
    "trap 'echo term; exit 8' TERM",
    "trap '' HUP",
    "trap - INT TERM",
    "trap 'echo no' NOSUCH 2>/dev/null || echo refused",
    "setter() { trap 'echo from a function' EXIT; }; setter",
]
LISTINGS = ["trap", "trap >|listing; cat listing", 'saved=$(trap); echo "$saved"']
BASH_LISTINGS = [*LISTINGS, "trap -p", "trap -p EXIT"]
SUBSHELLS = [
    "(trap 'echo sub' EXIT; exit 3) || echo \"status $?\"",
    "(trap 'exit' TERM; :) & wait",
    'x=$(trap "echo in" EXIT; echo out); echo "$x"',
    "{ trap 'echo job' EXIT; echo working; } >job & wait \"$!\"; cat job",
    "echo a | (trap 'echo piped' EXIT; cat)",
    "(exit 0); true & wait",
]
OPTIONS = [f"set {sign}{letter}" for sign in "-+" for letter in "euCfa"] + ["IFS=:", "IFS=e0", "TMOUT=99"]
FUNCTIONS = [
    f"{name}() {{ echo 'my {name}' >&2; }}"
    for name in ("enable", "printf", "read", "test", "true", "alias", "unalias", "shopt", "declare", "awk")
]
LOOKS = [
    'echo "$-"',
    "set +o",
    'echo "$# $1 ${IFS-unset}."',
    "env | grep -v '^TERMCTL_HOLD=\\|^_=' | sort | cksum",
    "exec 7>seven 8>eight 9>nine; echo a >&7; echo b >&8; echo c >&9; cat seven eight nine",
    "for fd in 3 4 5 6 7 8 9; do if [ -e /dev/fd/$fd ]; then echo $fd; fi; done",
    "termctl flush",
    'termctl read-key --timeout 0 || echo "no key $?"',
    'key=$(termctl read-key --timeout 0 --default y); echo "$key"',
]
BASH_OPTIONS = [
    *(f"shopt -s {name}" for name in ("extglob", "nullglob", "nocasematch", "expand_aliases", "xpg_echo")),
    "set -E",
    "set -o pipefail",
    "builtin shopt -p | cksum",
    *(
        f"function {name} {{ echo 'my {name}' >&2; }}"
        for name in ("command", "local", "exec", "unset", "shift")
    ),
]
BASH_TRAPS = [
    "trap 'echo \"error $?\"' ERR",
    "trap - ERR",
    "shopt -qo posix || trap ERR",
    "trap 'echo leaving' ERR EXIT",
    "trap -p ERR RETURN",
    "work() { trap 'echo \"return $FUNCNAME\"; trap - RETURN' RETURN; echo working; }; work",
    "false || :; (exit 4)",
]
ZSH_OPTIONS = [
    *(f"setopt {name}" for name in ("ksharrays", "shwordsplit", "rcquotes", "extendedglob", "localtraps")),
    "TRAPEXIT() { echo by function; }",
    "trap 'echo error' ZERR",
]
ENDINGS = [
    "",
    "exit",
    "exit 7",
    "false",
    "(exit 5)",
    'echo "${nope?}"',
    'kill -s TERM "$$"',
    "end() { exit 6; }; end",
]
# What a script does to the terminal at first, and at last.
TERMINAL = [
    ("", ""),
    ("", ""),
    ("stty -echo", "stty echo"),
    ("stty -echo; trap 'stty echo' EXIT", ""),
    ("old=$(stty -g); stty -icanon -echo min 0", 'stty "$old"'),
    ("old=$(stty -g); trap 'stty \"$old\"' EXIT; stty raw -echo", ""),
]


# With these, a script does not run to its end, or shows or records every command, ours too.
# Or else only the shell itself can set them.
UNTESTED_OPTIONS = {
    *"noexec exec onecmd singlecommand restricted restricted_shell login_shell interactive stdin".split(),
    *"shinstdin verbose xtrace sourcetrace history".split(),
    "monitor",  # it needs a terminal as standard error, and has a test of its own
}


def every_option(shell):
    """Return a line to turn on, and one to turn off, each option that `set -o` or `shopt` lists."""
    listing = subprocess.check_output([*shell, "-c", "set -o; shopt 2>/dev/null || :"], text=True)
    names = re.findall(r"([a-z][\w-]+)\s+(?:on|off)\b", listing)
    shopt = subprocess.getoutput(f"{shell[0]} -c shopt").split()
    lines = []
    for name in sorted({*names} - UNTESTED_OPTIONS):
        on, off = ("shopt -s", "shopt -u") if name in shopt else ("set -o", "set +o")
        lines += [f"{on} {name}", f"{off} {name}"]
    return lines


def made_up_script(chance, shell, options, is_bash_3):
    """Return lines. The docs name the kinds of script in which `trap` lists termctl's own."""
    kinds = [TRAPS, TRAPS, SUBSHELLS, OPTIONS, options, FUNCTIONS, LOOKS, LOOKS]
    if "bash" in shell:
        kinds += [BASH_OPTIONS, BASH_TRAPS, BASH_LISTINGS]
    else:
        kinds += [LISTINGS, ZSH_OPTIONS if "zsh" in shell else LISTINGS]
    lines = [chance.choice(chance.choice(kinds)) for _ in range(chance.randint(1, 9))]
    changes_how_trap_is_found = any(line.endswith((" posix", " expand_aliases")) for line in lines)
    if changes_how_trap_is_found or (is_bash_3 and {*lines} & {*BASH_TRAPS}):
        lines = [line for line in lines if line not in BASH_LISTINGS]
    if "zsh" in shell and {"set -e", "set -o errexit"} & {*lines}:
        lines = [line for line in lines if line not in LISTINGS]
    first, last = chance.choice(TERMINAL)
    return [first, *lines, last, chance.choice(ENDINGS)]


def outcome(scripts, text, folder):
    """Return what the script did, and whether it gave the terminal back."""
    pty = scripts.pty
    for path in folder.iterdir():
        path.unlink()
    scripts.path.write_text(text + "\n")
    program = pty.start(
        *scripts.shell, scripts.path, "one", env={"TMPDIR": str(scripts.temporary)}, cwd=folder
    )
    status = program.wait()
    scripts.assert_nothing_is_left()
    is_back = pty.settings() == pty.initial
    termios.tcsetattr(pty.slave, termios.TCSANOW, pty.initial)
    pty.forget(program)
    return (status, program.stdout, program.stderr), is_back


def compare(scripts, text, tmp_path):
    """`H` in the text stands for the hold, or for a command that does nothing."""
    folder = tmp_path / "work"
    folder.mkdir(exist_ok=True)
    plain, was_back = outcome(scripts, text.replace("@H", ":"), folder)
    held, is_back = outcome(scripts, text.replace("@H", HOLD), folder)
    assert held == plain, text
    assert is_back or not was_back, text
    return plain


# mksh quotes its listing in a way of its own, and has only the fixed cases.
@pytest.mark.parametrize("shell", as_parameters(name for name in SHELLS if name != "mksh"))
def test_made_up_scripts(pty, shell, tmp_path, request):
    scripts = Scripts(pty, SHELLS[shell], tmp_path)
    chance, options = random.Random(" ".join(scripts.shell)), every_option(scripts.shell)
    for _ in range(request.config.getoption("--script-runs")):
        lines = made_up_script(chance, scripts.shell[0], options, scripts.is_bash_3())
        lines.insert(chance.randrange(len(lines)), "@H")
        compare(scripts, "\n".join(lines), tmp_path)


@pytest.mark.sweep
def test_every_option_stays_as_the_script_set_it(scripts, tmp_path):
    look = "set +o; builtin shopt -p" if "bash" in scripts.shell[0] else "set +o"
    calls = 'k=$(termctl read-key --timeout 0 --default y); termctl flush; termctl release; echo "$k"'
    defaults = subprocess.check_output([*scripts.shell, "-c", look], text=True).splitlines()
    for line in sorted(set(every_option(scripts.shell)) - set(defaults)):
        print("with", line)  # for the report of a failure
        compare(scripts, f"{line}\n@H\ntrap 'echo bye' EXIT\n{calls}\n{look}", tmp_path)


def test_zsh_with_floating_point_sums(pty, tmp_path):
    """The function counts twice: when a slot is still taken, and when the helper has died."""
    scripts = Scripts(pty, ["zsh", "-f"], tmp_path)
    script = f"""setopt force_float; {HOLD}; echo > $TERMCTL_HOLD/0/taken
        termctl read-key --var key --prompt ready; echo $key"""
    program = scripts.start(script)
    pty.expect("ready")
    os.kill(scripts.helpers()[0], signal.SIGKILL)
    pty.expect("ready", 2)
    pty.type("k")
    assert (program.wait(), program.stdout) == (0, "k\n")


def test_job_control_in_the_script(bash):
    script = f"set -m; {HOLD}; termctl read-key --prompt ready | cat; /bin/echo between; termctl read-key"
    program = bash.start(script, stderr=bash.pty.slave)
    bash.pty.expect("ready")
    bash.pty.type("ab")
    assert (program.wait(), program.stdout) == (0, "a\nbetween\nb\n")


def test_options_whose_letters_differ_only_in_case(bash):
    script = f"shopt -s nocasematch; {HOLD}; termctl flush; termctl release; echo $-"
    program = bash.pty.start(*bash.shell, "-c", script)
    assert (program.wait(), program.stdout) == (0, "hBc\n")


def test_traps_that_are_set_side_by_side(scripts, request):
    script = f"""{HOLD}; cd "$HOME"; mkdir work; trap 'rm -r work' EXIT
        ( trap 'exit' TERM; sleep 0.05 ) & trap 'kill $!; exit 130' INT; wait; [ -d work ]"""
    for _ in range(request.config.getoption("--race-runs")):
        assert scripts.run(script, can_be_late=True) == (0, [])


@pytest.mark.parametrize(
    "script",
    [
        "stty -echo; trap 'stty echo' EXIT\n@H\ntermctl read-key --timeout 0",
        "old=$(stty -g); stty -echo erase x; trap 'stty \"$old\"' EXIT\n@H",
        "stty -echo\n@H\nstty echo",
        "@H\nstty -echo\ntrap 'stty echo; exit 3' EXIT",
        "@H\nold=$(stty -g)\ntrap 'stty \"$old\"; stty echo' EXIT",
        'old=$(stty -g); stty raw -echo\n@H\nstty "$old"',
        "set -eu\n@H\necho $nope",
        "set -eu\n@H\necho ${2:?}",
        "set -eu\n@H\nif then",
        "set -eu\n@H\nfalse || :",
        "set -eu\n@H\nend() { exit; }; end",
        "enable() { echo 'echo ran'; }\n@H\ntrap 'echo bye' EXIT",
        "trap 'echo urg' URG\n@H\nkill -s URG $$; termctl flush; kill -s URG $$",
        "@H\ntrap '' EXIT; trap",
        "set -a\n@H\ntrap : EXIT; termctl flush; env | grep -c _termctl",
        "@H\ntrap 'termctl release; echo bye' EXIT",
        "trap 'echo bye' EXIT\n@H\ntermctl release; trap",
    ],
)
def test_in_every_shell(scripts, script, tmp_path):
    scripts.pty.stty("-ixon", "erase", "^H")  # a user's own choices
    scripts.pty.initial = scripts.pty.settings()
    if "erase x" in script and "zsh" in scripts.shell:
        script = script.replace("-echo erase x", "-echo -icanon erase x")
    if script.endswith("; trap") and scripts.shell == ["mksh"]:
        script += " >/dev/null"  # it quotes its listing anew
    compare(scripts, script, tmp_path)


@pytest.mark.parametrize(
    "script",
    [
        "@H\ntrap 'echo x' ERR; trap ERR; false",
        "trap 'echo x' ERR\n@H\ntrap 'echo y' ERR; false; trap -p ERR; trap - ERR; false",
        "trap 'echo x' ERR\nbegin() { @H; }; begin\nfalse; trap - ERR; false",
        "@H\ntrap 'echo \"$BASH_COMMAND\"' DEBUG; echo a; trap - DEBUG",
        "@H\nexec 7>trace 8>&7 9>&7; BASH_XTRACEFD=7; { set -x; termctl flush; set +x; } 2>/dev/null",
        "set -eE; trap 'echo error' ERR\n@H\ntermctl read-key --timeout 0 || echo handled",
        "set -eE; trap 'echo error' ERR\n@H\nk=$(termctl read-key --timeout 0) || echo \"handled $k\"",
        "set -E; trap 'echo error' ERR\n@H\ntermctl read-key --timeout 0",
        "readonly IFS\n@H\ntermctl read-key --timeout 0 --default space",
        "shopt -s expand_aliases; alias printf=false read=false local=false\n@H\ntermctl flush",
        "trap() { echo mine; }\n@H\ntrap; termctl release; trap",
        "@H\ntrap 'echo \"$LINENO\"' EXIT",
        "@H\ntrap 'echo x' ERR; old=$(trap -p ERR); trap - ERR; false; trap -p; eval \"$old\"; false",
        "@H\ntrap 'echo a' ERR; f() { trap 'echo b' ERR; false; trap - ERR; }; f; false",
        "@H\ntrap 'echo a' ERR; f() { trap - ERR; trap -p ERR; }; f; false",
        "@H\nf() { trap 'echo a; trap \"echo b\" RETURN' RETURN; }; g() { trap 'echo c' RETURN; }; f; g; f",
        "set -a\n@H\ntrap 'bash -c \"exit 0\"' EXIT",
        "set -T\n@H\ntrap 'echo r' RETURN; trap 'echo bye' INT; trap - RETURN",
    ],
)
def test_in_bash(bash, script, tmp_path):
    if "begin()" in script and bash.is_bash_3():
        script = script.replace("trap - ERR", "builtin trap - ERR")  # the docs name this
    compare(bash, script, tmp_path)


def test_a_copy_of_the_held_mode_is_undone_before_a_trap_exits(bash):
    assert bash.run(f"{HOLD}\nold=$(stty -g)\ntrap 'stty \"$old\"; exit 3' EXIT") == (3, [])


def test_what_is_not_put_back_is_undone(scripts):
    assert scripts.run(f"{HOLD}\nstty -ixon\nexit 7") == (7, [])


def test_a_script_that_waits_for_a_key_can_be_killed(scripts):
    program = scripts.start(f"{HOLD}\ntermctl read-key --var key")
    scripts.wait_for_request()
    program.process.terminate()
    assert program.wait() in (-signal.SIGTERM, 128 + signal.SIGTERM)
    scripts.assert_nothing_is_left()
    scripts.pty.assert_restored()


def test_ksh93_is_refused(pty, tmp_path):
    require("ksh93")
    program = Scripts(pty, ["ksh93"], tmp_path).start(HOLD)
    assert program.wait() == 3
    assert_one_line(program.stderr, "ksh93", "-- CMD")
    pty.assert_restored()
