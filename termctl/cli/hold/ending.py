"""What the driver is left as when a hold ends: as it began, but for what the script has put back itself."""

from termctl.tty.state import driver_modes
from termctl.tty.state.settings import ISPEED, Settings

_ALL = -1


def final_settings(began: Settings, held: Settings, now: Settings) -> Settings:
    if now == held:
        return began
    # A script that had changed the terminal before the hold, and now has it editing lines, is done with it.
    has_restored = now.has("ICANON") and not (began.has("ICANON") and began.has("ECHO"))
    fields = []
    for first, last, is_as_held, is_usual in zip(
        began, now, _agreement(now, held), _agreement(now, _usual(began)), strict=True
    ):
        stays = ~is_as_held | is_usual if has_restored else ~is_as_held & is_usual
        fields.append(last & stays | first & ~stays)
    return Settings(fields)


def after_exit_trap(began: Settings, held: Settings, now: Settings) -> Settings:
    """What the trap has set stays, unless it is a copy of the held mode."""
    has_held_setting = any(
        ~was_so_before & is_as_held & ~is_usual
        for was_so_before, is_as_held, is_usual in zip(
            _agreement(held, began), _agreement(now, held), _agreement(now, _usual(began)), strict=True
        )
    )
    return final_settings(began, held, now) if now == held or has_held_setting else now


def _usual(settings: Settings) -> Settings:
    return driver_modes.sane(settings).turn("IUTF8", True)


def _agreement(one: Settings, other: Settings) -> list[int]:
    """Return a mask for each field. Flags agree bit by bit, and any other field as a whole or not at all."""
    return [
        ~(own ^ others) if index < ISPEED else _ALL if own == others else 0
        for index, (own, others) in enumerate(zip(one, other, strict=True))
    ]
