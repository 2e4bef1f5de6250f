from __future__ import annotations

from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command
from termctl.cli.views import jsontext, output
from termctl.doctor.checks import FAULT, findings
from termctl.doctor.facts import gather
from termctl.terminfo.database import load_or_builtin
from termctl.tty.device import Device


def _run(call: Call) -> int:
    facts = gather(Device.open(call.get(options.TTY)), load_or_builtin(call.get(options.TERM)))
    found = findings(facts)
    if call.get(options.REPORT_FORMAT) == "json":
        report = {"term": facts.entry.name, "terminal": facts.name, "protocols": facts.protocols()}
        output.line(jsontext.dumps(report | {"findings": [finding._asdict() for finding in found]}))
    else:
        from termctl.cli.views.doctor import show_findings

        show_findings([f"TERM={facts.entry.name}", *filter(None, [facts.name]), facts.locale], found)
    return 1 if any(finding.severity == FAULT for finding in found) else 0


COMMANDS = [
    Command(
        "doctor",
        _run,
        """Find out why keys misbehave here.

        Checks the terminfo entry, the erase character, the keys that the driver keeps, the locale, modes
        left on, the key protocols and tmux's options. Each finding comes with its cure. It changes nothing.
        Exits 1 if it found a fault; notes do not count.""",
        examples={
            "termctl doctor": "Check this terminal",
            "termctl doctor --format json": "For a bug report",
        },
        options=[options.REPORT_FORMAT, *options.GLOBAL],
    )
]
