"""Two people live a plan's life at random, through the window's own Document and Saving."""

import random
from contextlib import nullcontext
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import count
from unittest.mock import Mock

import pytest
from pytest import approx

from desktopapp import api
from desktopapp.domain.assessment import assess
from desktopapp.domain.morning import actuals_as_ordered, issued, with_standing_orders
from desktopapp.domain.plan import FlowKind, Ingredient, Movement, Parcel, Pipeline, Tank
from desktopapp.domain.rules.held_stock import HELD_STOCK
from desktopapp.domain.rules.product_flows import ProductFlow
from desktopapp.domain.schedule import Schedule
from desktopapp.domain.tables import with_settings
from desktopapp.gui.document.open_document import Document, SavedFile
from desktopapp.gui.files import saving
from desktopapp.gui.morning.recording import as_recorded, without_replanning
from desktopapp.spreadsheets.exporting.overwriting import issues_in
from tests.domain.small_plan import REAL, march, small_plan
from tests.faults.files import loaded
from tests.plans import changed, with_cells

HOUR = timedelta(hours=1)
OPERATED = small_plan(
    horizon_days=2,
    pipelines=[
        with_cells(Pipeline("MAIN", "WORKS", "PORT", 250, 2000), minimum_run=12.0),
        Pipeline("BACK", "PORT", "WORKS", 200, reverse_of="MAIN"),
    ],
    tanks=[
        with_cells(Tank(site, product, 200_000, initial=100_000), settling=8.0 if site == "PORT" else None)
        for site in ("WORKS", "PORT")
        for product in ("OC", "LCO", "MF")
    ],
    line_fill=[Parcel("MAIN", 1, "OC", 2000)],
    blends=[Ingredient("MIX", "PORT", "MF", 100, "OC", 80), Ingredient("MIX", "PORT", "MF", 100, "LCO", 20)],
    product_flows=[ProductFlow("MAIN", "OC", 180)],
    movements=[Movement("PORT", "OC", FlowKind.DEMAND, march(1, 18), march(2, 2), 3000, "Aurora")],
    peak_start=time(18, 30),
    peak_end=time(21, 30),
    stop_at_peak=True,
    **REAL,
)


def random_schedule(chance, periods):
    rows = {"MAIN": [], "BACK": [], "MIX": []}
    while len(rows["MAIN"]) < periods:
        way, product = chance.choice(["MAIN", "MAIN", "BACK", None]), chance.choice(["OC", "LCO"])
        length, mixed = chance.randint(1, 4), chance.choice(["MF", None])
        for name in ("MAIN", "BACK"):
            rows[name] += [product if name == way else None] * length
        rows["MIX"] += [mixed] * length
    return Schedule.of({name: row[:periods] for name, row in rows.items()})


class Office:
    """A shared folder, and a ledger of all that has been issued in it."""

    def __init__(self, folder, chance):
        self.chance, self.names = chance, (folder / f"week-{n}.xlsx" for n in count())
        self.ledger = {}  # by file: its revisions
        self.clock = (datetime(2027, 2, 1) + n * HOUR for n in count())

    def answer(self, _window, _text, *answers):
        """They replace a file whenever that is offered, as the careless do."""
        return len(answers) - 1

    def check(self, path):
        now, before = issues_in(path).revisions, self.ledger.get(path, ())
        assert [(r, r.notices) for r in now[: len(before)]] == [(r, r.notices) for r in before]
        assert [each.number for each in now] == list(range(1, len(now) + 1))
        self.ledger[path] = now


class Person:
    def __init__(self, name, office, scenario):
        self.name, self.office, self.chance = name, office, office.chance
        self.document = Document(scenario)
        self.saving = saving.Saving(self.document, Mock(), Mock(folder=next(office.names).parent), None)

    def edit(self):
        plan, shift = self.document.plan, self.chance.randint(-3, 3) * HOUR
        ships = [replace(each, start=each.start + shift, end=each.end + shift) for each in plan.movements]
        self.document.edit_plan("", changed(plan, movements=ships))

    def change_start(self):
        before = self.document.scenario
        start = before.plan.settings.start
        moved = start + self.chance.choice([-1, 1, 4, 48, -48, 500]) * HOUR
        self.document.edit_plan("", with_settings(without_replanning(before.plan), start=moved))
        if self.chance.random() < 0.6:
            self.document.edit_plan("", before.plan)
            after = self.document.scenario
            assert (after.revisions, after.schedule) == (before.revisions, before.schedule)

    def undo(self):
        self.document.undo_stack.undo()

    def steer(self):
        scenario, model = self.document.scenario, self.document.assessment.model
        if model:
            past, new = scenario.schedule or Schedule(), random_schedule(self.chance, model.periods)
            rows = {name: past.lots(name, model.now) + lots[model.now :] for name, lots in new.rows}
            self.document.edit("", replace(scenario, schedule=Schedule.of(rows)))

    def solve(self):
        if self.document.assessment.model:
            found = api.solve(self.document.scenario, api.Options(effort=0.02, repair=True)).scenario
            self.document.edit("", self.document.with_answer(found))

    def record_actuals(self):
        if not (week := self.document.assessment).replay:
            return
        standing, settings = assess(with_standing_orders(week)), self.document.plan.settings
        until = min(
            settings.end, (settings.replan_from or settings.start) + self.chance.choice([8, 26, 48]) * HOUR
        )
        rows = list(actuals_as_ordered(standing, until))
        if rows and self.chance.random() < 0.5:  # the control room gave the last one a number of its own
            rows[-1] = replace(rows[-1], batch=max(order.number for order in self.used()) + 1)
        plan = changed(self.document.plan, actuals=rows, replan_from=until)
        self.document.edit("", as_recorded(standing.scenario.with_plan(plan), week.model))
        assert self.document.assessment.replay, self.document.assessment.problems

    def used(self):
        scenario = self.document.scenario
        logged = [Mock(number=row.batch) for row in scenario.plan.actuals]
        issues = [order for each in scenario.revisions for order in each.orders]
        return [*scenario.carried, *issues, *logged, *self.document.assessment.orders]

    def issue(self):
        self.saving.catch_up()
        if not self.document.assessment.replay:
            self.steer()
        if self.saving.has_forked() or not (week := self.document.assessment).replay:
            return
        scenario = issued(week, next(self.office.clock), by=self.name)
        assert self.saving.save_issue(scenario)
        self.office.check(self.document.file.path)
        assert self.office.ledger[self.document.file.path][-1].issued_by == self.name
        check_numbers(scenario)

    def save(self):
        assert self.saving.save()
        self.office.check(self.document.file.path)

    def reopen(self):
        if self.office.ledger:
            path = self.chance.choice(list(self.office.ledger)[-2:])
            scenario = api.load(path)
            assert scenario.revisions == self.office.ledger[path]
            self.document.open(
                scenario, SavedFile(path, saving.digest_of(path), scenario.plan.settings.start)
            )

    def next_week(self):
        if self.document.assessment.replay:
            highest = max((order.number for order in self.used()), default=0)
            self.document.open(api.next_week(self.document.scenario), modified=True)
            assert self.document.assessment.model, self.document.assessment.problems
            self.steer()
            start = self.document.plan.settings.start
            assert all(o.number > highest or o.start == start for o in self.document.assessment.orders)


def check_numbers(scenario):
    """A number names one line and product for good, and one that was cancelled never returns."""
    *earlier, last = scenario.revisions
    numbers = [order.number for order in last.orders]
    assert len(numbers) == len(set(numbers))
    standing = {order.number for order in earlier[-1].orders} if earlier else set()
    for old in (*scenario.carried, *(order for each in earlier for order in each.orders)):
        for new in (order for order in last.orders if order.number == old.number):
            assert (new.pipeline, new.product) == (old.pipeline, old.product)
            assert old.number in standing or not earlier
    for row in scenario.plan.actuals:
        for new in (order for order in last.orders if order.number == row.batch):
            assert (new.pipeline, new.product) == (row.pipeline, row.product)
            assert new.number in standing or new.start < row.end


_ACTS = (
    "edit",
    "change_start",
    "undo",
    "steer",
    "record_actuals",
    "issue",
    "save",
    "reopen",
    "next_week",
    "solve",
)
_WEIGHTS = (3, 3, 1, 5, 3, 5, 1, 2, 1, 0.5)


@pytest.mark.parametrize("seed", range(3))
def test_no_issued_revision_is_lost_or_changed_and_no_number_is_repeated(seed, qapp, tmp_path, monkeypatch):
    office = Office(tmp_path, chance := random.Random(seed))
    monkeypatch.setattr(saving, "ask", office.answer)
    monkeypatch.setattr(saving, "tell", Mock())
    monkeypatch.setattr(saving, "busy_cursor", nullcontext)
    monkeypatch.setattr(saving, "choose_new_name", lambda *_: next(office.names))
    people = [Person(name, office, api.Scenario(OPERATED)) for name in ("Ana", "Rui")]
    people[0].issue()
    people[1].reopen()
    for act in chance.choices(_ACTS, _WEIGHTS, k=30):
        getattr(chance.choice(people), act)()
    for path in office.ledger:
        office.check(path)
    assert sum(map(len, office.ledger.values())) > 1


@pytest.mark.parametrize("seed", range(20))
def test_two_plans_in_turn_play_as_one_long_plan_does(seed):
    """So the line fill, the pipe's direction, an unfinished run and what is settling are all carried over."""
    chance = random.Random(seed)
    both = random_schedule(chance, 24)
    whole = assess(api.Scenario(changed(OPERATED, horizon_days=4), both)).replay
    first = api.Scenario(OPERATED, Schedule.of({name: lots[:12] for name, lots in both.rows}))
    until = march(1, 6) + chance.choice([4, 24, 36, 48, 48]) * HOUR
    first = issued(assess(first), until)
    if rows := actuals_as_ordered(assess(first), until):
        first = first.with_plan(changed(OPERATED, actuals=rows, replan_from=until))
    following = api.next_week(first, repeat=lambda _: False)
    second = replace(following, schedule=Schedule.of({name: lots[12:] for name, lots in both.rows}))
    two = assess(second).replay
    for key, tank in two.tanks.items():
        assert tank.levels == approx(whole.tanks[key].levels[12:], abs=0.05)
        held = sum(row.volume for row in HELD_STOCK.rows_in(following.plan) if (row.site, row.product) == key)
        assert held == approx(whole.tanks[key].settling.at(12), abs=1)
    short_runs = [[v.first for v in each.violations if v.kind == "short run"] for each in (whole, two)]
    assert [k - 12 for k in short_runs[0] if k >= 12] == short_runs[1]
    assert two.reversals == sum(batch.reverses for batch in whole.batches if batch.start >= 12)


@pytest.mark.parametrize(("late", "valid"), [(0, True), (1, False)])
def test_actuals_may_be_recorded_up_to_the_plans_very_end_and_no_further(late, valid):
    week = loaded("own-network-worked")
    end = week.plan.settings.end
    rows = actuals_as_ordered(assess(week), end)
    closed = week.with_plan(changed(week.plan, actuals=rows, replan_from=end + late * timedelta(minutes=1)))
    assert (assess(closed).replay is not None) == valid
    if valid:
        assert assess(api.next_week(closed)).model
