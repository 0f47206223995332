"""The files that --out and --pdf ask for: checked before the run, and never lost after it."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.names import known_spelling
from desktopapp.domain.problems import Message, Problem, UserError, error, warning
from desktopapp.domain.scenario import Scenario
from desktopapp.locations import user_folder
from desktopapp.reports.choices import Paper, PrintOptions, order_sites
from desktopapp.safe_write import check_writable, failed_save


@dataclass(frozen=True)
class Output:
    path: Path
    check: Callable[[Path], object]
    write: Callable[[Assessment, Path], None]


def requested(request: Namespace, scenario: Scenario | None) -> Iterator[Output]:
    """The workbook comes first, since nothing is printed as issued until it is saved."""
    if request.out is not None:
        from desktopapp.spreadsheets.exporting.writing import check_target

        revisions = scenario.revisions if scenario else None
        yield Output(request.out, partial(check_target, revisions=revisions), _write_workbook)
    if request.pdf is not None:
        sites = order_sites(scenario.plan) if scenario else ()
        options = PrintOptions(
            request.sections or PrintOptions.sections,
            Paper((request.paper or Paper.A4).title()),
            request.site and (known_spelling(request.site, sites) or request.site),
        )
        yield Output(request.pdf, partial(_check_pdf, options.site, sites), partial(_write_pdf, options))


def foreseen_problems(output: Output) -> list[Problem]:
    try:
        output.check(output.path)
    except UserError as refusal:
        return [error(refusal.message)]
    return []


def deliver(output: Output, assessment: Assessment) -> list[Problem]:
    """No problems means that the file was written."""
    try:
        output.write(assessment, output.path)
    except UserError as failure:
        return [error(failure.message)]
    except Exception as defect:  # the schedule may have taken an hour, and must still be printed
        return [error(failed_save(output.path, repr(defect)))]
    return []


def rescue(assessment: Assessment) -> list[Problem]:
    """Keep a result that could not go where it was meant to in the user's own folder, if that has room."""
    path = user_folder() / "rescued" / f"{datetime.now():%Y-%m-%d-%H%M%S-%f}.xlsx"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _write_workbook(assessment, path)
    except Exception:  # whatever spoilt the first attempt has been reported
        return []
    return [warning(Message("The plan and its schedule were kept in {file}", file=str(path)))]


def _write_workbook(assessment: Assessment, path: Path) -> None:
    from desktopapp.spreadsheets.exporting.export import export_workbook

    export_workbook(assessment.scenario, path)


def _check_pdf(site: str | None, sites: tuple[str, ...], path: Path) -> None:
    if site and sites and site not in sites:
        raise UserError(
            Message("{option} must be one of: {choices}.", option="--site", choices=", ".join(sites))
        )
    # This also keeps a mistyped name from putting a PDF in place of a workbook.
    if path.suffix.lower() != ".pdf":
        raise UserError(Message("The name {file} must end in {ending}.", file=path.name, ending=".pdf"))
    check_writable(path)
    _pdf_writer()


def _write_pdf(options: PrintOptions, assessment: Assessment, path: Path) -> None:
    _pdf_writer()(assessment, path, options)


def _pdf_writer() -> Callable[[Assessment, Path, PrintOptions], None]:
    try:
        from desktopapp.reports.pdf import write_pdf
    except ImportError as failure:
        message = Message("A PDF needs Qt, which cannot be loaded: {reason}", reason=str(failure))
        raise UserError(message) from failure
    return write_pdf
