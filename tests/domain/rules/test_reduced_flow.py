from desktopapp.domain.rules.outages import Outage
from desktopapp.domain.validation import checked_model
from tests.domain.small_plan import REAL, errors, march, played, small_plan


def slowed(start, end, flow):
    return Outage("MAIN", march(1, start), march(1, end), flow)


def test_the_least_flow_wins_in_every_period_overlapped_and_none_is_a_stop():
    rows = [slowed(9, 15, 200), slowed(14, 16, 100), slowed(19, 20, 0)]
    line = checked_model(small_plan(outages=rows, **REAL)).line("MAIN")
    assert (line.lots, line.closed) == ((800, 800, 400, 1000, 1000, 1000), {3})


def test_a_slowed_batch_is_smaller_cheaper_and_arrives_later():
    week = played("LCO LCO LCO", outages=[slowed(10, 14, 125)], interface_weight=0, **REAL)
    (batch,) = week.batches
    assert (batch.volume, week.cost, week.model.minute(batch.arrival)) == (2500, 2500, march(1, 16))


def test_nonsense_names_its_cell():
    (too_fast,), (in_whole_lots,) = (
        errors(outages=[slowed(6, 9, 251)], **REAL),
        errors(outages=[slowed(6, 9, 100)]),
    )
    assert too_fast == ("outages", 0, "flow", "251 m³/h is more than the flow of MAIN itself, 250 m³/h.")
    assert in_whole_lots[:3] == ("outages", 0, "flow") and "Real volumes are needed" in in_whole_lots[3]
