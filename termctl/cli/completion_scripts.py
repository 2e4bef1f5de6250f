"""The completion scripts, written from the commands' specs. `make generated` copies them to completions/."""

from shlex import quote

from termctl.cli.options import GLOBAL
from termctl.cli.spec import COMMAND_MODULES, Command, Option, load_command

_HELP = Option("--help", "Show the help.")
_ROOT_OPTIONS = [*GLOBAL, Option("--version", "Show the version."), _HELP]
_NOTICE = "# Written by `termctl completion {}`."


def _commands() -> list[Command]:
    return [command for name in COMMAND_MODULES if (command := load_command(name))]


def _runners() -> str:
    return "|".join(command.name for command in _commands() if command.runs_program)


def _flags(option: Option) -> list[str]:
    return [flag for pair in option.flags for flag in pair.split("/")]


def _summary(help: str) -> str:
    return help.partition("\n")[0].partition(". ")[0].rstrip(".")


def _values(subject: Option | Command) -> str:
    """Words to offer, or @key, @term or @file."""
    return f"@{subject.completes}" if subject.completes else " ".join(subject.choices)


_BASH = r"""
_termctl() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]}
    local command='' options='' words='' prefix='' runs_program='' index word
    COMPREPLY=()
    # bash makes three words of --format=json.
    if [[ $current == = ]]; then
        current=''
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD-2]}
    fi
    for ((index = 1; index < COMP_CWORD; index++)); do
        word=${COMP_WORDS[index]}
        if [[ -z $command && $word != -* && $word != = ]]; then
            [[ ${COMP_WORDS[index-1]} =~ ^(--tty|--term|=)$ ]] || command=$word
        elif [[ $word == -- && $command =~ ^(@RUNNERS@)$ ]]; then
            runs_program=yes
            break
        fi
    done
    if [[ -n $runs_program ]]; then
        if declare -F _command_offset >/dev/null; then
            _command_offset $((index + 1))
        elif ((index + 1 == COMP_CWORD)); then
            mapfile -t COMPREPLY < <(compgen -c -- "$current")
        else
            compopt -o default
        fi
        return
    fi
    case $command in
@COMMANDS@
    esac
    [[ $current == -* || -z $words ]] && words=$options
    case $command:$previous in
@VALUES@
    esac
    case $words in
        @file)
            compopt -o default
            return
            ;;
        @key | @term)
            [[ $words == @key ]] && prefix=${current%"${current##*[+,]}"}
            words=$(termctl completion --list "${words#@}")
            ;;
    esac
    mapfile -t COMPREPLY < <(compgen -P "$prefix" -W "$words" -- "${current#"$prefix"}")
    [[ ${COMPREPLY[0]-} != *+ ]] || compopt -o nospace
}
complete -F _termctl termctl"""


def _bash() -> str:
    levels = [("", _ROOT_OPTIONS, " ".join(COMMAND_MODULES))]
    levels += [(command.name, [*command.options, _HELP], _values(command)) for command in _commands()]
    cases = []
    patterns_by_values: dict[str, list[str]] = {}
    for name, options, operands in levels:
        flags = " ".join(flag for option in options for flag in _flags(option))
        cases.append(f"        {quote(name)}) options={quote(flags)} words={quote(operands)} ;;")
        for option in options:
            if option.takes_value:
                patterns_by_values.setdefault(_values(option), []).append(f"{name}:{option.flags[0]}")
    values = [
        f"        {' | '.join(patterns)}) words={quote(words)} ;;"
        for words, patterns in patterns_by_values.items()
    ]
    script = _BASH.replace("@COMMANDS@", "\n".join(cases)).replace("@VALUES@", "\n".join(values))
    return _NOTICE.format("bash") + script.replace("@RUNNERS@", _runners())


_ZSH = r"""
_termctl_key() {
    local -a names=(${(f)"$(termctl completion --list key)"})
    compset -P '*[+,]'
    compadd -S '' -- ${(M)names:#*+}
    compadd -- ${names:#*+}
}

_termctl_term() {
    compadd -- ${(f)"$(termctl completion --list term)"}
}

_termctl() {
    local dashes=${words[(ie)--]}
    if ((dashes < CURRENT && ${words[(i)(@RUNNERS@)]} < dashes)); then
        shift $dashes words
        ((CURRENT -= dashes))
        _normal
        return
    fi
    local context state state_descr line
    local -A opt_args
    local -a commands=(
@SUMMARIES@
    )
    _arguments \
@ROOT@
        '1:command:{_describe command commands}' '*::argument:->arguments'
    [[ $state == arguments ]] || return
    case $words[1] in
@COMMANDS@
    esac
}

if [[ $funcstack[1] == _termctl ]]; then
    _termctl "$@"
else
    compdef _termctl termctl
fi"""


def _zsh_action(subject: Option | Command) -> str:
    if subject.completes:
        return "_files" if subject.completes == "file" else f"_termctl_{subject.completes}"
    return f"({' '.join(subject.choices)})" if subject.choices else " "


def _zsh_options(options: list[Option], indent: int) -> list[str]:
    lines = []
    for option in options:
        value = f":{option.name}:{_zsh_action(option)}" if option.takes_value else ""
        for flag in _flags(option):
            specification = f"{flag}{'=' * option.takes_value}[{_summary(option.help)}]{value}"
            lines.append(f"{' ' * indent}{quote(specification)} \\")
    return lines


def _zsh() -> str:
    cases = []
    for command in _commands():
        cases.append(f"        {command.name})")
        cases.append("            _arguments \\")
        cases += _zsh_options([*command.options, _HELP], 16)
        operands = quote(f"*:argument:{_zsh_action(command)}") + " " if _values(command) else ""
        cases.append(f"                {operands};;")
    summaries = [f"        {quote(f'{command.name}:{_summary(command.help)}')}" for command in _commands()]
    script = (
        _ZSH.replace("@RUNNERS@", _runners())
        .replace("@SUMMARIES@", "\n".join(summaries))
        .replace("@COMMANDS@", "\n".join(cases))
    )
    return (
        "#compdef termctl\n"
        + _NOTICE.format("zsh")
        + script.replace("@ROOT@", "\n".join(_zsh_options(_ROOT_OPTIONS, 8)))
    )


_FISH = r"""
# Succeeds if the termctl command on the line is the one given; with none given, if there is none yet.
function __termctl_in --argument-names wanted
    set -l words (commandline -opc)
    set -e words[1]
    contains -- -- $words; and return 1
    while string match -q -- '-*' "$words[1]"
        contains -- $words[1] --tty --term; and set -e words[1]
        set -e words[1]
    end
    test "$words[1]" = "$wanted"
end

function __termctl_key
    set -l prefix (commandline -ct | string replace -r -- '^--[a-z]+=' '' | string replace -r -- '[^+,]*$' '')
    string join \n -- "$prefix"(termctl completion --list key)
end

function __termctl_term
    termctl completion --list term
end

function __termctl_program
    set -l words (commandline -opc)
    set -e words[1..(contains -i -- -- $words)]
    complete --do-complete=(string join -- ' ' (string escape -- $words) (commandline -ct))
end

complete -c termctl -f
complete -c termctl -n 'contains -- -- (commandline -opc)' -a '(__termctl_program)'
"""


def _fish_values(subject: Option | Command) -> str:
    if subject.completes == "file":
        return "-F"
    return (
        f"-a {quote(f'(__termctl_{subject.completes})' if subject.completes else ' '.join(subject.choices))}"
    )


def _fish() -> str:
    lines = []

    def add(command: str, rest: str) -> None:
        lines.append(f"complete -c termctl -n {quote(f'__termctl_in {command}'.strip())} {rest}")

    def add_options(command: str, options: list[Option]) -> None:
        for option in options:
            value = (
                f" -r{'f' * (option.completes != 'file')} {_fish_values(option)}"
                if option.takes_value
                else ""
            )
            for flag in _flags(option):
                add(command, f"-l {flag[2:]}{value} -d {quote(_summary(option.help))}")

    add_options("", _ROOT_OPTIONS)
    for command in _commands():
        add("", f"-a {command.name} -d {quote(_summary(command.help))}")
        add_options(command.name, [*command.options, _HELP])
        if _values(command):
            add(command.name, _fish_values(command))
    return _NOTICE.format("fish") + _FISH + "\n".join(lines)


SCRIPTS = {"bash": _bash, "zsh": _zsh, "fish": _fish}
