"""What a recipe must be. A blend is a unit of the model, so it needs no restriction."""

from collections.abc import Iterator

from desktopapp.domain.names import known_spelling
from desktopapp.domain.plan import Ingredient, Plan
from desktopapp.domain.plan.basic_tables import ACTUALS, BLENDS
from desktopapp.domain.problems import Message, Place, Problem, error
from desktopapp.domain.rules.rule import Rule, differing, first_given

_ROUNDING = 0.015  # per cent, so that three shares of 33.33 add up


class Blends(Rule):
    name = Message("blends")

    def needs_real_volumes(self, plan: Plan) -> Place | None:
        return first_given(plan, BLENDS, BLENDS.column("blend"))

    def problems(self, plan: Plan) -> Iterator[Problem]:
        recipes, taken = plan.recipes(), list(plan.names("pipelines"))
        for name, rows in recipes.items():
            if other := known_spelling(name, taken):
                message = Message(
                    "The name {name} is taken. Each pipeline and blend needs its own.", name=other
                )
                yield error(message, Place(BLENDS.key, min(rows), "blend"))
            taken.append(name)
            for key in ("site", "product", "flow", "cost"):
                yield from differing(BLENDS, rows, BLENDS.column(key), name)
            yield from _recipe_problems(name, rows)
        for index, actual in enumerate(plan.actuals):
            made = {row.product for row in recipes.get(actual.pipeline, {}).values()}
            if made and actual.product not in made:
                message = Message("{blend} makes only {product}.", blend=actual.pipeline, product=min(made))
                yield error(message, Place(ACTUALS.key, index, "product"))


def _recipe_problems(name: str, rows: dict[int, Ingredient]) -> Iterator[Problem]:
    seen = set()
    for index, row in rows.items():
        place = Place(BLENDS.key, index, "ingredient")
        if row.ingredient in seen:
            yield error(Message("{name} is listed twice.", name=row.ingredient), place)
        elif len(rows) == 1 and row.ingredient == row.product:
            yield error(
                Message("{blend} would make {product} from itself.", blend=name, product=row.product), place
            )
        seen.add(row.ingredient)
    total = sum(row.share or 0 for row in rows.values())
    if all(row.share for row in rows.values()) and abs(total - 100) > _ROUNDING:
        message = Message(
            "The shares of {blend} add up to {total}%, not to 100%.", blend=name, total=round(total, 6)
        )
        yield error(message, Place(BLENDS.key, max(rows), "share"))
