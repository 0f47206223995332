"""Named tanks and their flows, in words."""

from desktopapp.domain.allocation.allocated import State
from desktopapp.domain.allocation.farm import Stream
from desktopapp.domain.allocation.whole import Realignment
from desktopapp.domain.assessment import Assessment
from desktopapp.domain.model import Model
from desktopapp.domain.orders.revision import Revision
from desktopapp.domain.problems import Message
from desktopapp.presentation.language import tr

STATE_WORDS = {
    State.RECEIVING: Message("Receiving"),
    State.SETTLING: Message("Settling"),
    State.READY: Message("Ready"),
    State.SENDING: Message("Sending"),
    State.SENDING_UNREADY: Message("Sending before it is ready"),
    State.EMPTY: Message("At its minimum"),
    State.CLOSED: Message("Not in this service"),
}


def stream_name(stream: Stream) -> str:
    return stream.partner or stream.ship or (tr("Production") if stream.inward else tr("Demand"))


def tank_phrase(stream: Stream, tank: str) -> str:
    return tr("into {tank}", tank=tank) if stream.inward else tr("from {tank}", tank=tank)


def realignment_sentences(assessment: Assessment, revision: Revision | None) -> list[str]:
    """What differs from that revision."""
    allocation = assessment.allocation
    if not (allocation and revision):
        return []
    return [_sentence(allocation.model, each) for each in allocation.realignments(revision.tank_moves)]


def _sentence(model: Model, change: Realignment) -> str:
    new, old = change.new, change.old
    sentence = tr(
        "{site} {product}, {flow}: {tank} from {start} to {end}.",
        **change.stock._asdict(),
        flow=stream_name(new.stream),
        tank=new.tank,
        start=model.minute(new.start),
        end=model.minute(new.end),
    )
    return f"{sentence} {tr('It was {tank}.', tank=old.tank)}" if old and old.tank != new.tank else sentence
