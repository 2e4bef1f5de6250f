from termctl.cli.parsing.catalog import COMMAND_MODULES
from termctl.cli.parsing.spec import Call, Command


def _run(call: Call) -> int:
    from termctl.cli.parsing.click_app import run_with_click

    return run_with_click([*call.operands, "--help"])


COMMANDS = [
    Command(
        "help",
        _run,
        "Show the help for a command, or list the commands.",
        examples={"termctl help read-key": "The same as termctl read-key --help"},
        options=[],
        operands="[COMMAND]",
        count=(0, 1),
        choices=tuple(COMMAND_MODULES),
    )
]
