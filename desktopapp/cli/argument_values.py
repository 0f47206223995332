"""The values that options take, each read from its text or refused in the user's language."""

import argparse
import math
import re

from desktopapp.presentation.language import tr
from desktopapp.reports.choices import Section


def section_list(text: str) -> frozenset[Section]:
    try:
        return frozenset(Section if text == "all" else (Section(word.strip()) for word in text.split(",")))
    except ValueError:
        raise argparse.ArgumentTypeError(
            tr("“{text}” is not a list of: {choices}.", text=text, choices=",".join(Section))
        ) from None


def _number(text: str) -> float:
    """NaN if it is none. A comma is a decimal comma, unless it might be grouping thousands."""
    try:
        return float(re.sub(r",(?=\d{1,2}$)", ".", text))
    except ValueError:
        return math.nan


def positive_seconds(text: str) -> float:
    if 0 < (seconds := _number(text)) < math.inf:
        return seconds
    raise argparse.ArgumentTypeError(tr("“{text}” is not a number of seconds above zero.", text=text))


def positive_hours(text: str) -> float:
    if 0 < (hours := _number(text.removesuffix("h"))) < math.inf:
        return hours
    raise argparse.ArgumentTypeError(tr("“{text}” is not a number of hours above zero.", text=text))


def seed_number(text: str) -> int:
    from desktopapp.optimiser.result import MOST_SEED

    if 0 <= (seed := _number(text)) <= MOST_SEED and seed.is_integer():
        return int(seed)
    raise argparse.ArgumentTypeError(
        tr("“{text}” is not a whole number from 0 to {most}.", text=text, most=str(MOST_SEED))
    )


def _most(setting: str) -> float:
    from desktopapp.domain.tables import SETTINGS

    return SETTINGS.column(setting).maximum


def look_ahead_days(text: str) -> int:
    most = _most("look_ahead_days")
    if 0 <= (days := _number(text)) <= most and days.is_integer():
        return int(days)
    raise argparse.ArgumentTypeError(
        tr("“{text}” is not a whole number of days from 0 to {most}.", text=text, most=most)
    )


def forecast_error(text: str) -> float:
    most = _most("forecast_error")
    if 0 <= (percent := _number(text.removesuffix("%"))) <= most:
        return percent
    raise argparse.ArgumentTypeError(
        tr("“{text}” is not a percentage from 0 to {most}.", text=text, most=most)
    )
