"""The command line's words, checked, and its help in the user's language."""

import argparse
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from desktopapp import __version__
from desktopapp.cli.argument_values import (
    forecast_error,
    look_ahead_days,
    positive_hours,
    positive_seconds,
    section_list,
    seed_number,
)
from desktopapp.cli.console import show
from desktopapp.domain.problems import Message, UserError
from desktopapp.presentation.language import ENGLISH, PORTUGUESE, set_language, tr
from desktopapp.reports.choices import Paper, PrintOptions, Section

COMMANDS = ("solve", "check", "when")

# --issue needs --out: if a revision were not saved, the next one would take the same number.
_NEEDS = {"issue": "out", "sections": "pdf", "site": "pdf", "paper": "pdf"}
_LANGUAGES = {"en": ENGLISH, "pt": PORTUGUESE, "pt_BR": PORTUGUESE, "pt-BR": PORTUGUESE}


class BadUsage(UserError):
    def __init__(self, message: Message, usage: str) -> None:
        super().__init__(message)
        self.usage = usage


class _Formatter(argparse.RawDescriptionHelpFormatter):
    def add_usage(self, usage: Any, actions: Any, groups: Any, prefix: str | None = None) -> None:
        super().add_usage(usage, actions, groups, tr("usage:") + " ")


class _Parser(argparse.ArgumentParser):
    """Speaks the user's language, and through a console that may be missing or not know the characters."""

    def __init__(self, name: str, description: str, epilogue: str | None = None) -> None:
        super().__init__(
            name,
            description=description,
            epilog=epilogue,
            formatter_class=_Formatter,
            add_help=False,
            allow_abbrev=False,
        )
        self.color = False  # Python 3.14 would add terminal codes, which `show` does not let through
        self.option = self.add_argument_group(tr("arguments")).add_argument
        self.option("-h", "--help", action="help", help=tr("show this help"))
        self.option(
            "--version", action="version", version=f"Bombeio {__version__}", help=tr("show the version")
        )
        self.option(
            "--language", choices=_LANGUAGES, metavar="{en,pt}", help=tr("the language of what is written")
        )

    def _print_message(self, message: str, file: Any = None) -> None:
        show(message.rstrip())

    def error(self, message: str) -> NoReturn:
        raise BadUsage(_reworded(message), self.format_usage().rstrip())


def parse(words: list[str]) -> argparse.Namespace:
    """Raises BadUsage. `command` is None for the window."""
    words = _apply_language(words)
    command = words[0] if words and words[0] in COMMANDS else None
    if command == "when":
        parser = _when_parser()
    else:
        parser = _window_parser() if command is None else _command_parser(command)
    request = parser.parse_args(words[1:] if command else words)
    request.command = command
    given = [option for option in ("outage", "hours", "ship") if getattr(request, option, None) is not None]
    if command == "when" and given not in (["outage", "hours"], ["ship"]):
        raise BadUsage(
            Message("Give either --outage and --hours, or --ship."), parser.format_usage().rstrip()
        )
    for option, needed in _NEEDS.items():
        if getattr(request, option, None) is not None and getattr(request, needed) is None:
            message = Message("{option} needs {other}.", option=f"--{option}", other=f"--{needed}")
            raise BadUsage(message, parser.format_usage().rstrip())
    return request


def _apply_language(words: list[str]) -> list[str]:
    """The language comes first, wherever it stands, since the help and any complaint are worded in it."""
    early = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    early.add_argument("--language")
    with suppress(argparse.ArgumentError):
        found, rest = early.parse_known_args(words)
        if found.language in _LANGUAGES:
            os.environ["BOMBEIO_LANGUAGE"] = _LANGUAGES[found.language]  # for the window, and child processes
            set_language(_LANGUAGES[found.language])
        if found.language is not None:
            return [*rest[:1], f"--language={found.language}", *rest[1:]] if rest[:1] != ["--"] else words
    return words


def _window_parser() -> _Parser:
    commands = (
        tr("Without the window (add --help to either for more):"),
        f"  bombeio solve {tr('FILE')}   {tr('find the best schedule for a plan')}",
        f"  bombeio check {tr('FILE')}   {tr('validate a plan, and replay its schedule if it has one')}",
        f"  bombeio when {tr('FILE')}    {tr('find the best start for an outage or a ship')}",
    )
    parser = _Parser(
        "bombeio", tr("Schedules pumping on a pipeline network. Opens the window."), "\n".join(commands)
    )
    parser.option("file", nargs="?", type=Path, metavar=tr("FILE"), help=tr("the workbook to open"))
    return parser


def _command_parser(command: str) -> _Parser:
    if command == "solve":
        description = tr("find the best schedule for a plan")
    else:
        description = tr("validate a plan, and replay its schedule if it has one")
    statuses = tr("Exit status: 0 valid, 1 no schedule within the rules, 2 bad input.")
    parser = _Parser(f"bombeio {command}", description, statuses)
    _add_input(parser)
    _add_results(parser)
    if command == "solve":
        _add_solving_options(parser)
    else:
        parser.set_defaults(no_peak=False)
    return parser


def _when_parser() -> _Parser:
    from desktopapp.domain.questions.slots import SURVEY_SECONDS

    statuses = tr("Exit status: 0 a start works, 1 none does, 2 bad input.")
    parser = _Parser("bombeio when", tr("find the best start for an outage or a ship"), statuses)
    _add_input(parser)
    parser.set_defaults(no_peak=False, pdf=None)
    option, moment = parser.add_argument_group(tr("what is to be placed")).add_argument, tr("MOMENT")
    option("--outage", metavar=tr("PIPELINE"), help=tr("a new outage of this pipeline"))
    option("--hours", type=positive_hours, metavar=tr("HOURS"), help=tr("the outage's length"))
    option("--ship", metavar=tr("NAME"), help=tr("a row of Movements, by its name or its number"))
    option("--from", dest="since", metavar=moment, help=tr("the earliest start"))
    option(
        "--to", dest="until", metavar=moment, help=tr("the outage's latest end, or the ship's latest start")
    )
    parser.option(
        "--out",
        type=Path,
        metavar=f"{tr('FILE')}.xlsx",
        help=tr("write the plan with the best start, and its schedule"),
    )
    parser.option(
        "--time-limit",
        type=positive_seconds,
        default=SURVEY_SECONDS,
        metavar=tr("SECONDS"),
        help=tr("stop after this long (default: {value})", value=SURVEY_SECONDS),
    )
    return parser


def _add_input(parser: _Parser) -> None:
    parser.option("file", type=Path, metavar=tr("FILE"), help=tr("the workbook to open"))
    parser.option(
        "--network", type=Path, metavar=tr("FILE"), help=tr("a whole plan, for what the workbook leaves out")
    )
    parser.option("--layout", metavar=tr("LAYOUT"), help=tr("a layout file, or the name of a kept layout"))
    parser.option("--json", action="store_true", help=tr("print one JSON object, for scripts"))
    _add_settings(parser)


def _add_settings(parser: _Parser) -> None:
    option = parser.add_argument_group(tr("in place of the plan's settings")).add_argument
    option(
        "--line-volumes",
        choices=("real", "whole-lots"),
        help=tr("the lines' true volumes, or rounded to whole lots"),
    )
    option(
        "--look-ahead",
        type=look_ahead_days,
        metavar=tr("DAYS"),
        help=tr("choose the schedule for so many days from the start; 0 turns it off"),
    )
    option(
        "--forecast-error",
        type=forecast_error,
        metavar=tr("PERCENT"),
        help=tr("keep a margin in each tank for a forecast that is this far off"),
    )


def _add_results(parser: _Parser) -> None:
    option, file = parser.add_argument_group(tr("results")).add_argument, tr("FILE")
    option(
        "--out", type=Path, metavar=f"{file}.xlsx", help=tr("write the schedule and the plan as a workbook")
    )
    option("--pdf", type=Path, metavar=f"{file}.pdf", help=tr("write the printed schedule"))
    option(
        "--sections",
        type=section_list,
        metavar=tr("LIST"),
        help=tr(
            "what --pdf holds: all, or some of {choices} (default: {value})",
            choices=",".join(Section),
            value=",".join(each for each in Section if each in PrintOptions.sections),
        ),
    )
    option("--site", metavar=tr("NAME"), help=tr("print the orders of this site alone"))
    option(
        "--paper",
        choices=[each.lower() for each in Paper],
        type=str.lower,
        help=tr("default: {value}", value="a4"),
    )
    option(
        "--issue",
        nargs="?",
        const="",
        metavar=tr("NOTE"),
        help=tr("issue the orders as the next revision, which --out keeps"),
    )
    option(
        "--remedies",
        action="store_true",
        help=tr("if the week cannot work, wait for the least changes that cure it"),
    )


def _add_solving_options(parser: _Parser) -> None:
    from desktopapp.optimiser.result import DEFAULT_TIME_LIMIT, MODELS, SOLVERS

    option = parser.add_argument_group(tr("optimising")).add_argument
    option(
        "--time-limit",
        type=positive_seconds,
        default=DEFAULT_TIME_LIMIT,
        metavar=tr("SECONDS"),
        help=tr("stop after this long, with the best so far (default: once more work has stopped paying)"),
    )
    option(
        "--effort",
        type=positive_seconds,
        metavar=tr("SECONDS"),
        help=tr("do about this many seconds of work, and get the same answer however busy the computer is"),
    )
    option("--seed", type=seed_number, default=0, metavar="N", help=tr("search another way (default: 0)"))
    option("--verbose", action="store_true", help=tr("list each better schedule and bound as it is found"))
    option("--repair", action="store_true", help=tr("change as few of the issued orders as will do"))
    option("--no-peak", action="store_true", help=tr("set every peak surcharge to 0"))
    option("--solver", choices=SOLVERS, default=SOLVERS[0], help=tr("default: {value}", value=SOLVERS[0]))
    option("--model", choices=MODELS, default=MODELS[0], help=tr("default: {value}", value=MODELS[0]))


def _reworded(complaint: str) -> Message:
    """argparse complains in English only."""
    if match := re.fullmatch(r"the following arguments are required: (.*)", complaint):
        return Message("{argument} is missing.", argument=match[1])
    if match := re.fullmatch(r"unrecognized arguments: (.*)", complaint, re.DOTALL):
        return Message("Not understood: {words}", words=match[1])
    if match := re.fullmatch(r"argument (\S+): expected one argument", complaint):
        return Message("{option} needs a value.", option=match[1])
    if match := re.fullmatch(r"argument (\S+): invalid choice: .*\(choose from (.*)\)", complaint):
        return Message(
            "{option} must be one of: {choices}.", option=match[1], choices=match[2].replace("'", "")
        )
    return Message("{complaint}", complaint=complaint.removeprefix("argument "))
