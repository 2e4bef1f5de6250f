"""The click commands, built from the specs: help, usage errors, and any call that the matcher leaves."""

import inspect
import sys
from typing import Any

import click

from termctl import __version__
from termctl.cli.parsing import catalog, options, spec
from termctl.cli.parsing.hints import intended_command
from termctl.errors import UsageError, quoted

HELP = """See what a key really sends, script tty modes, and read keys from the shell."""
EXAMPLES = {
    "termctl watch-keys": "Name each key as you press it",
    "key=$(termctl read-key)": "Read one key in a script",
    "termctl cbreak --no-echo -- ./menu": "Run a program in a mode",
    "termctl doctor ctrl+right": "Find out why a key does not work",
}
_PROGRAM, _USES = "termctl.program", "termctl.uses"


class _Converted(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    def __init__(self, option: spec.Option[Any]) -> None:
        self.name = option.metavar or ""
        self._convert = option.convert

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._convert(value)
        except UsageError as error:
            raise UsageError(f"{param.opts[0] if param else 'value'}: {error}") from None


def _click_option(option: spec.Option[Any]) -> click.Option:
    declarations = [option.own_name, *option.flags]
    if not option.takes_value:
        return click.Option(declarations, is_flag=True, default=None, help=option.help)
    kind = click.Choice(option.choices) if option.choices else _Converted(option)
    return click.Option(
        declarations, type=kind, metavar=option.metavar, multiple=option.repeats, help=option.help
    )


def _write_examples(formatter: click.HelpFormatter, examples: dict[str, str]) -> None:
    with formatter.section("Examples"):
        for example, purpose in examples.items():
            formatter.write(f"  # {purpose}\n  {example}\n")


class SpecCommand(click.Command):
    def __init__(self, command: spec.Command) -> None:
        parameters = [*map(_click_option, command.options), click.Argument(["operands"], nargs=-1)]
        super().__init__(command.name, params=parameters, help=inspect.cleandoc(command.help))
        self.spec = command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        own, ctx.meta[_PROGRAM] = self.spec.split(args)
        _, _, uses = self.make_parser(ctx).parse_args([*own])  # an entry for each use of an option, in order
        ctx.meta[_USES] = [parameter.name for parameter in uses]
        return super().parse_args(ctx, own)

    def invoke(self, ctx: click.Context) -> spec.Call:
        values = dict(ctx.params)
        operands = list(values.pop("operands"))
        if len(operands) < self.spec.count[0]:
            ctx.fail(f"Missing argument {self.spec.operands.split()[0]}.")
        if not self.spec.takes(len(operands)):
            hint = " A program goes after --." if self.spec.runs_program else ""
            ctx.fail(f"Unexpected argument {quoted(operands[self.spec.count[1] or 0])}.{hint}")
        repeating = {option.own_name: option for option in self.spec.options if option.repeats}
        lists = {name: iter(values.pop(name)) for name in repeating}
        for name in filter(repeating.__contains__, ctx.meta[_USES]):
            values.setdefault(repeating[name].name, []).extend(next(lists[name]))
        given = {name: value for name, value in values.items() if value is not None}
        return spec.Call(self.spec, ctx.find_root().params | given, operands, ctx.meta[_PROGRAM])

    def collect_usage_pieces(self, ctx: click.Context) -> list[str]:
        return ["[OPTIONS]", *self.spec.operands.split()]

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        _write_examples(formatter, self.spec.examples)


class _Group(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(catalog.COMMAND_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if command := catalog.load_command(cmd_name):
            return SpecCommand(command)
        if cmd_name.startswith("-"):
            return None
        intended = intended_command(cmd_name)
        hint = f" Did you mean `termctl {intended}`?" if intended else ""
        raise click.UsageError(f"No such command {quoted(cmd_name)}.{hint}", ctx)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        summaries = {command.name: command.help.partition("\n")[0] for command in catalog.all_commands()}
        width = max(map(len, summaries))
        for title, names in catalog.GROUPS.items():
            with formatter.section(title):
                formatter.write_dl([(name.ljust(width), summaries[name]) for name in names])

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        _write_examples(formatter, EXAMPLES)


def build() -> click.Group:
    group = _Group(
        "termctl",
        params=[*map(_click_option, options.GLOBAL)],
        help=HELP,
        no_args_is_help=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    click.version_option(__version__, prog_name="termctl", message="%(prog)s %(version)s")(group)
    return group


def parse(arguments: list[str]) -> spec.Call | int:
    """Return the call, or the exit status if click has dealt with the arguments itself."""
    try:
        result: spec.Call | int = build().main(arguments or ["--help"], "termctl", standalone_mode=False)
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "termctl"
        raise UsageError(f"{' '.join(error.format_message().split())} See `{command} --help`.") from None
    finally:
        if sys.stdout:
            sys.stdout.flush()
    return result


def run_with_click(arguments: list[str]) -> int:
    result = parse(arguments)
    return result.run() if isinstance(result, spec.Call) else result
