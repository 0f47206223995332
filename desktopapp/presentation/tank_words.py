"""Named tanks and their flows, in words."""

from desktopapp.domain.allocation.allocated import TankActivity
from desktopapp.domain.allocation.farm import Stream
from desktopapp.domain.allocation.whole import Realignment
from desktopapp.domain.assessment import Assessment
from desktopapp.domain.model import Model
from desktopapp.domain.orders.revision import Revision
from desktopapp.domain.problems import Message
from desktopapp.presentation.language import tr

_MOST_RETIMED = 3  # that are told one by one
STATE_WORDS = {
    TankActivity.RECEIVING: Message("Receiving"),
    TankActivity.SETTLING: Message("Settling"),
    TankActivity.READY: Message("Ready"),
    TankActivity.SENDING: Message("Sending"),
    TankActivity.SENDING_UNREADY: Message("Sending before it is ready"),
    TankActivity.EMPTY: Message("At its minimum"),
    TankActivity.CLOSED: Message("Not in this service"),
}


def stream_name(stream: Stream) -> str:
    return stream.partner or stream.ship or (tr("Production") if stream.inward else tr("Demand"))


def tank_phrase(stream: Stream, tank: str) -> str:
    return tr("into {tank}", tank=tank) if stream.inward else tr("from {tank}", tank=tank)


def realignment_sentences(assessment: Assessment, revision: Revision | None) -> list[str]:
    """What differs from that revision. New gauges move most switches a little, so those are counted."""
    allocation = assessment.allocation
    if not (allocation and revision):
        return []
    changes = allocation.realignments(revision.tank_moves)
    retimed = [each for each in changes if each.old and each.old.tank == each.new.tank]
    if len(retimed) <= _MOST_RETIMED:
        return [_sentence(allocation.model, each) for each in changes]
    return [
        *(_sentence(allocation.model, each) for each in changes if each not in retimed),
        tr(
            "{count} flows keep their tanks, but at other times, at {sites}. The orders mark each one.",
            count=len(retimed),
            sites=tuple(dict.fromkeys(each.stock.site for each in retimed)),
        ),
    ]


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
