"""The causes of violations that are told together, alike on paper, in the export and on the command line."""

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.diagnosis.causes import Trouble, causes
from desktopapp.presentation.language import say, tr


def main_cause(trouble: Trouble) -> str:
    if not trouble.examined:
        return tr("Too many more to seek their causes")
    if trouble.cause is None:
        return tr("Broken by the schedule itself")
    return tr("Main cause: {cause}", cause=trouble.cause.message)


def other_causes(assessment: Assessment, trouble: Trouble) -> str:
    """Empty if there are none."""
    if not trouble.examined:
        return ""
    others = " ".join(say(cause.message) for cause in causes(assessment, trouble.violations[0])[1:])
    return others and tr("Other causes: {causes}", causes=others)
