"""Choose the driver settings to leave when a hold ends.

They are the settings from before the hold, except for those that the script has restored itself.
"""

from termctl.tty.state import driver_modes
from termctl.tty.state.settings import ISPEED, Settings

_ALL = -1


def final_settings(began: Settings, held: Settings, now: Settings) -> Settings:
    if now == held:
        return began
    # The script turned line editing or echo off before the hold, and line editing is on now. So the script
    # has restored the terminal itself.
    has_restored = now.has("ICANON") and not (began.has("ICANON") and began.has("ECHO"))
    fields = []
    for first, last, is_as_held, is_usual in zip(
        began, now, _agreement(now, held), _agreement(now, _usual(began)), strict=True
    ):
        stays = ~is_as_held | is_usual if has_restored else ~is_as_held & is_usual
        fields.append(last & stays | first & ~stays)
    return Settings(fields)


def after_exit_trap(began: Settings, held: Settings, now: Settings) -> Settings:
    """Keep the settings that the script's EXIT trap made, unless it restored a copy of the hold's mode."""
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
