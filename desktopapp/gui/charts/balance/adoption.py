"""Writing a supposition into the Outlook table, where the scheduler can change it."""

from dataclasses import replace

from desktopapp.domain.outlook.suppositions import Basis, DatedFlow, dated_flows, suppositions
from desktopapp.domain.plan import OutlookRate, Plan

_DECIMALS = 1  # coarser rates would put a balanced product out of balance


def adopted(plan: Plan, flow: DatedFlow) -> Plan:
    """With new Outlook rows that say what was supposed, the first of them from the flow's start.

    A row overrules all of a tank's production, or demand, from its date. So it takes in whatever else
    goes on there, and each later change of rate gets a row too.
    """
    forecast = (each for each in dated_flows(plan) if each.place.table == "forecast")
    stream = [s for s in (*suppositions(plan), *forecast) if (s.tank, s.kind) == (flow.tank, flow.kind)]
    overruled = [each for each in stream if each.basis is not Basis.OUTLOOK_ROW]
    last = max(each.end for each in overruled if each.basis is not Basis.GIVEN)
    turns = {moment for each in overruled for moment in (each.start, each.end) if flow.start <= moment < last}
    rows: list[OutlookRate] = []
    for since in sorted(turns):
        rate = round(sum(each.rate for each in overruled if each.start <= since < each.end), _DECIMALS)
        if not rows or rate != rows[-1].rate:
            rows.append(OutlookRate(*flow.tank, flow.kind, since, rate))
    return replace(plan, outlook=(*plan.outlook, *rows))
