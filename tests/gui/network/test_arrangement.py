import random
from dataclasses import replace
from itertools import combinations

import pytest
from PySide6.QtCore import QLineF

from desktopapp.domain.plan import Site
from desktopapp.gui.network.arrangement import arrange
from desktopapp.gui.network.places import Places
from tests.gui.small_network import PLAN

STEP = (120.0, 90.0)


def tree(size, seed):
    chance, sites = random.Random(seed), [f"S{index}" for index in range(size)]
    links = [
        (sites[chance.randrange(max(0, i - 6), i)], sites[i])[:: chance.choice([1, -1])]
        for i in range(1, size)
    ]
    return sites, links


def crossings(places, links):
    lines = {link: QLineF(*places[link[0]], *places[link[1]]) for link in links}
    return sum(
        lines[one].intersects(lines[other])[0] == QLineF.BoundedIntersection
        for one, other in combinations(links, 2)
        if not set(one) & set(other)
    )


def closest(places):
    return min(max(abs(a[0] - b[0]), abs(a[1] - b[1])) for a, b in combinations(places.values(), 2))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("size", "allowed"), [(2, 0), (8, 0), (16, 0), (80, 3)])
def test_sites_stand_apart_and_pipelines_seldom_cross(size, allowed, seed):
    sites, links = tree(size, seed)
    places = arrange(sites, links, {})
    assert closest(places) >= 1
    assert crossings(places, links) <= allowed


@pytest.mark.parametrize(
    "links", [[], [("A", "A")], list(zip("ABCDE", "BCDEA", strict=True)), list(combinations("ABCDE", 2))]
)
def test_loose_sites_rings_and_meshes_get_places_too(links):
    assert closest(arrange("ABCDE", links, {})) >= 1


def test_a_chain_flows_straight_down():
    places = arrange("ABCD", zip("ABC", "BCD", strict=True), {})
    assert len({x for x, _ in places.values()}) == 1
    assert sorted(places, key=lambda site: places[site][1]) == list("ABCD")


def test_sorting_the_tables_moves_nothing():
    sites, links = tree(9, 0)
    assert arrange(sites, links, {}) == arrange(sites[::-1], links[::-1], {})


@pytest.mark.parametrize("placed", [1, 4, 11])
def test_sites_without_places_fit_around_those_that_have_them(placed):
    sites, links = tree(12, 1)
    fixed = {
        site: (x + 0.3, y - 7.1)
        for site, (x, y) in arrange(sites, links, {}).items()
        if site in sites[:placed]
    }
    places = arrange(sites, links, fixed)
    assert fixed.items() <= places.items()
    assert closest(places) >= 0.99
    assert crossings(places, links) <= 1


def with_places(*places):
    return replace(
        PLAN, sites=tuple(Site(s.name, s.kind, *xy) for s, xy in zip(PLAN.sites, places, strict=True))
    )


def test_a_mistyped_coordinate_stays_within_reach():
    points = Places.of(with_places((0, 0), (150, 0), (1e9, 0)), STEP).points
    assert points["SÃO JOÃO"][0] == 150 < points["PORT"][0] < 20 * STEP[0]


def test_degrees_are_drawn_as_on_a_map_and_stay_degrees():
    plan = with_places((-47.1, -22.7), (-46.6, -23.6), (-46.3, -23.9))
    places = Places.of(plan, STEP)
    works, town, port = (places.points[site.name] for site in plan.sites)
    assert works[0] < town[0] < port[0] and works[1] < town[1] < port[1]
    saved = places.moved("WORKS", (town[0], works[1])).saved_in(plan, "WORKS")
    assert saved.sites == (replace(plan.sites[0], x=-46.6), *plan.sites[1:])


@pytest.mark.parametrize(
    "places", [[(5, 5)] * 3, [(0, 0), (1e-300, 0), (1e9, 1e9)], [(1e299, 0), (0, None), (1, 1)]]
)
def test_coincident_or_absurd_places_are_drawn_apart(places):
    points = Places.of(with_places(*places), STEP).points
    assert closest({name: (x / STEP[0], y / STEP[1]) for name, (x, y) in points.items()}) >= 0.7
