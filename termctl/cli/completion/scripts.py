"""The completion scripts, written from the commands' specs. `make generated` copies them to completions/."""

from importlib import resources
from shlex import quote
from typing import Any

from termctl.cli.parsing.catalog import COMMAND_MODULES, all_commands
from termctl.cli.parsing.options import GLOBAL
from termctl.cli.parsing.spec import Command, Option, flag

_HELP = flag("--help", "Show the help.")
_ROOT_OPTIONS: list[Option[Any]] = [*GLOBAL, flag("--version", "Show the version."), _HELP]


def _fill(shell: str, **parts: list[str]) -> str:
    """Return a shell's script, with lines in the place of each comment such as `# @COMMANDS@`."""
    script = resources.files("termctl.cli.completion").joinpath(f"completion.{shell}").read_text("utf-8")
    for name, lines in parts.items():
        script = script.replace(f"# @{name.upper()}@", "\n".join(lines))
    runners = "|".join(command.name for command in all_commands() if command.runs_program)
    return script.replace("@RUNNERS@", runners).rstrip()


def _flags(option: Option[Any]) -> list[str]:
    return [name for pair in option.flags for name in pair.split("/")]


def _summary(help: str) -> str:
    return help.partition("\n")[0].partition(". ")[0].rstrip(".")


def _values(subject: Option[Any] | Command) -> str:
    """Words to offer, or @key, @term or @file."""
    return f"@{subject.completes}" if subject.completes else " ".join(subject.offers)


def _bash() -> str:
    levels = [("", _ROOT_OPTIONS, " ".join(COMMAND_MODULES))]
    levels += [(command.name, [*command.options, _HELP], _values(command)) for command in all_commands()]
    cases = []
    patterns_by_values: dict[str, list[str]] = {}
    for name, options, operands in levels:
        flags = " ".join(word for option in options for word in _flags(option))
        cases.append(f"        {quote(name)}) options={quote(flags)} words={quote(operands)} ;;")
        for option in options:
            if option.takes_value:
                patterns_by_values.setdefault(_values(option), []).append(f"{name}:{option.flags[0]}")
    values = [
        f"        {' | '.join(patterns)}) words={quote(words)} ;;"
        for words, patterns in patterns_by_values.items()
    ]
    return _fill("bash", commands=cases, values=values)


def _zsh_action(subject: Option[Any] | Command) -> str:
    if subject.completes:
        return "_files" if subject.completes == "file" else f"_termctl_{subject.completes}"
    return f"({' '.join(subject.offers)})" if subject.offers else " "


def _zsh_options(options: list[Option[Any]]) -> list[str]:
    words = []
    for option in options:
        description = f"[{_summary(option.help)}]"
        if option.takes_value:
            description = f"={description}:{option.name}:{_zsh_action(option)}"
        words += [quote(name + description) for name in _flags(option)]
    return words


def _zsh() -> str:
    cases = []
    for command in all_commands():
        words = _zsh_options([*command.options, _HELP])
        if _values(command):
            words.append(quote(f"*:argument:{_zsh_action(command)}"))
        cases.append(f"        {command.name})")
        cases.append(" \\\n                ".join(["            _arguments", *words]))
        cases.append("            ;;")
    summaries = [quote(f"{command.name}:{_summary(command.help)}") for command in all_commands()]
    return _fill(
        "zsh",
        commands=cases,
        summaries=[f"        {word}" for word in summaries],
        root=[f"        {word}" for word in _zsh_options(_ROOT_OPTIONS)],
    )


def _fish_values(subject: Option[Any] | Command) -> str:
    if subject.completes == "file":
        return "-F"
    if subject.completes:
        return f"-a '(__termctl_{subject.completes})'"
    return f"-a {quote(' '.join(subject.offers))}"


def _fish() -> str:
    lines = []

    def add(command: str, rest: str) -> None:
        lines.append(f"complete -c termctl -n {quote(f'__termctl_in {command}'.strip())} {rest}")

    def add_options(command: str, options: list[Option[Any]]) -> None:
        for option in options:
            value = ""
            if option.takes_value:
                needs_value = "-r" if option.completes == "file" else "-rf"
                value = f" {needs_value} {_fish_values(option)}"
            for name in _flags(option):
                add(command, f"-l {name[2:]}{value} -d {quote(_summary(option.help))}")

    add_options("", _ROOT_OPTIONS)
    for command in all_commands():
        add("", f"-a {command.name} -d {quote(_summary(command.help))}")
        add_options(command.name, [*command.options, _HELP])
        if _values(command):
            add(command.name, _fish_values(command))
    return _fill("fish", commands=lines)


SCRIPTS = {"bash": _bash, "zsh": _zsh, "fish": _fish}
