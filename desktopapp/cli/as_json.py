"""The outcome as one JSON object. Scripts depend on it: add keys, but change none."""

import json
import math
from dataclasses import asdict
from datetime import datetime

from desktopapp.cli.outcome import Explained, Outcome, explain
from desktopapp.domain.assessment import Assessment
from desktopapp.domain.diagnosis.cause import Cause
from desktopapp.domain.notices import NoticeChange
from desktopapp.domain.orders.changes import Change
from desktopapp.domain.orders.revision import Order
from desktopapp.domain.outlook.balance import ProductBalance
from desktopapp.domain.outlook.suppositions import DatedFlow, days_ahead, suppositions
from desktopapp.domain.replay import Replay
from desktopapp.domain.rules.energy import energy_by_line, energy_by_site, energy_cost, peak_saving
from desktopapp.domain.rules.tariff import COST
from desktopapp.presentation.language import say
from desktopapp.presentation.marked_orders import marked_changes, marked_notices
from desktopapp.presentation.order_words import change_sentence, notice_sentence
from desktopapp.presentation.result_rows import RESULTS
from desktopapp.presentation.sentences import problem_place

_Record = dict[str, object]


def json_text(outcome: Outcome) -> str:
    assessment = outcome.assessment
    played = assessment.replay if assessment else None
    record = {
        "status": outcome.status.value,
        "objective": _number(played.cost) if played else None,
        "bound": _number(assessment.bound) if assessment else None,
        "interfaces": played.interfaces if played else None,
        "reversals": played.reversals if played else None,
        "starts": played.starts if played else None,
        "volume": _number(played.volume) if played else None,
        "peak_volume": _number(played.peak_volume) if played else None,
        "seconds": _number(outcome.seconds, 3),
        "first_schedule_seconds": _number(outcome.first_schedule_seconds, 3),
        "schedule": _schedule(assessment) if assessment else None,
        "violations": [_violation(outcome, played, each) for each in explain(assessment)]
        if assessment and played
        else [],
        "problems": [
            {
                "severity": p.severity.value,
                "cell": p.cell,
                "place": problem_place(p) or None,
                "message": say(p.message),
            }
            for p in outcome.problems
        ],
        "imported": outcome.imported,
        "left_out": [{"cell": cell, "message": say(why)} for cell, why in outcome.left_out],
        "layout": outcome.layout or None,
        "arrivals": list(RESULTS["arrivals"](assessment, played)) if assessment and played else [],
        "outlook": _outlook(outcome, assessment) if assessment and assessment.ahead else None,
        **_energy(assessment),
        "cost": _cost(assessment),
        "revision": _revision(assessment) if assessment else None,
        "orders": [_order(order) for order in assessment.orders] if assessment else [],
        "tank_moves": _tank_moves(assessment),
        "tank_transfers": _tank_transfers(assessment),
        "changes": [_change(change) for change in marked_changes(assessment)] if assessment else [],
        "cures": [
            {"message": say(remedy.message), "cause": _cause(outcome, remedy.cause)}
            for remedy in outcome.remedies or ()
        ],
    }
    return json.dumps(record, allow_nan=False, default=datetime.isoformat)


def _number(value: float | None, decimals: int = 6) -> float | None:
    return None if value is None or not math.isfinite(value) else round(float(value), decimals) + 0


def _schedule(assessment: Assessment) -> dict[str, object] | None:
    model, schedule = assessment.model, assessment.scenario.schedule
    if model is None or schedule is None:
        return None
    return {line.name: schedule.lots(line.name, model.periods) for line in model.routes}


def _outlook(outcome: Outcome, assessment: Assessment) -> _Record:
    plan, whole = assessment.scenario.plan, assessment.outlook
    return {
        "days": days_ahead(plan),
        "cost": _number(whole.cost) if whole else None,
        "interfaces": whole.interfaces if whole else None,
        "bound": _number(assessment.outlook_bound),
        "balances": [_balance(balance) for balance in assessment.balances],
        "suppositions": [_supposition(outcome, flow) for flow in suppositions(plan)],
    }


def _balance(balance: ProductBalance) -> _Record:
    volumes = ("made", "taken", "supposed_made", "supposed_taken", "blended", "surplus")
    return {
        "product": balance.product,
        **{key: _number(getattr(balance, key), 3) for key in volumes},
        "full": balance.limit_reached if balance.fills else None,
        "empty": None if balance.fills else balance.limit_reached,
    }


def _supposition(outcome: Outcome, flow: DatedFlow) -> _Record:
    return {
        **flow.tank._asdict(),
        "type": flow.kind.value,
        "start": flow.start,
        "end": flow.end,
        "rate": _number(flow.rate, 3),
        "basis": _words(flow.basis.name),
        "cell": outcome.cell_of(flow.place),
    }


def _energy(assessment: Assessment | None) -> _Record:
    keys = ("energy_cost", "energy_cost_by_line", "energy_cost_by_site")
    if assessment is None or assessment.replay is None:
        return dict.fromkeys(keys)
    week = assessment.scenario.plan, assessment.replay
    by_line = {use.pipeline: _number(use.cost, 2) for use in energy_by_line(*week)}
    by_site = {site: _number(cost, 2) for site, cost in energy_by_site(*week).items()}
    return dict(zip(keys, (_number(energy_cost(*week), 2), by_line or None, by_site or None), strict=True))


def _cost(assessment: Assessment | None) -> _Record | None:
    if assessment is None or assessment.replay is None:
        return None
    plan, played = assessment.scenario.plan, assessment.replay
    return {
        "unit": COST.of(plan.settings).value,
        "split": {part: _number(amount) for part, amount in played.split._asdict().items()},
        "peak_saving": _number(peak_saving(plan, played), 2),
    }


def _revision(assessment: Assessment) -> _Record | None:
    if not assessment.scenario.revisions:
        return None
    last = assessment.scenario.revisions[-1]
    return {
        "number": last.number,
        "issued": last.issued_at,
        "issued_by": last.issued_by or None,
        "note": last.note,
        "current": assessment.is_issued,
        "notices": [_notice(change) for change in marked_notices(assessment)],
    }


def _order(order: Order) -> _Record:
    return {
        "batch": order.number,
        "pipeline": order.pipeline,
        "product": order.product,
        "start": order.start,
        "end": order.end,
        "volume": _number(order.volume),
    }


def _tank_moves(assessment: Assessment | None) -> list[_Record]:
    moves = assessment.allocation.tank_moves if assessment and assessment.allocation else ()
    return [
        {
            "site": move.site,
            "product": move.product,
            "tank": move.tank,
            "with": move.pipeline or None,
            "ship": move.ship or None,
            "start": move.start,
            "end": move.end,
            "volume": move.volume,
        }
        for move in moves
    ]


def _tank_transfers(assessment: Assessment | None) -> list[_Record]:
    if not (assessment and (allocation := assessment.allocation)):
        return []
    return [
        {
            **key._asdict(),
            "from": transfer.source,
            "to": transfer.tank,
            "by": allocation.model.moment(transfer.time),
            "volume": _number(transfer.volume),
        }
        for key, stock in allocation.shared.items()
        for transfer in stock.transfers
    ]


def _change(change: Change) -> _Record:
    return {
        "kind": change.kind.value,
        "batch": change.order.number,
        "old": change.old and _order(change.old),
        "new": change.new and _order(change.new),
        "message": change_sentence(change),
    }


def _notice(change: NoticeChange) -> _Record:
    old, new = (each and asdict(each) for each in (change.old, change.new))
    return {"old": old, "new": new, "message": notice_sentence(change)}


def _cause(outcome: Outcome, cause: Cause) -> _Record:
    return {"cell": outcome.cell_of(cause.place), "message": say(cause.message)}


def _words(name: str) -> str:
    return name.lower().replace("_", " ")


def _violation(outcome: Outcome, played: Replay, explained: Explained) -> _Record:
    violation, tank = explained.violation, explained.violation.tank
    return {
        "kind": violation.kind.value,
        "site": tank.site if tank else None,
        "product": tank.product if tank else None,
        "pipeline": violation.pipeline,
        "period": violation.first + 1,
        "last_period": violation.last + 1,
        "amount": _number(violation.amount),
        "start": played.model.minute(violation.start),
        "end": played.model.minute(violation.end),
        "worst": played.model.minute(violation.worst_time),
        "message": explained.message,
        "causes": [_cause(outcome, cause) for cause in explained.causes],
        "remedies": [
            {"change": _words(offset.kind.name), "amount": _number(offset.amount)}
            for offset in explained.offsets
        ],
    }
