"""The sites, products and pipelines that are known, by which a column or a title gives itself away."""

from collections.abc import Iterable

from desktopapp.domain.plan import FlowKind, Plan
from desktopapp.spreadsheets.importing.words.looks import shape
from desktopapp.spreadsheets.importing.words.vocabulary import (
    RATES,
    in_order,
    item_named,
    quantities_named_in,
    words,
)

NAMING_KEYS = {
    "sites": "site",
    "products": "product",
    "pipelines": "pipeline",
}  # by the table that defines them
_SHIPS = {
    **dict.fromkeys(
        ("carregamento", "carregamentos", "exportacao", "exportacoes", "embarques"), FlowKind.DEMAND
    ),
    **dict.fromkeys(("loading", "loadings", "liftings", "exports"), FlowKind.DEMAND),
    **dict.fromkeys(("descargas", "importacao", "importacoes", "discharges", "imports"), FlowKind.PRODUCTION),
}


class KnownNames:
    def __init__(self, plan: Plan) -> None:
        self._names: dict[str, tuple[str, str]] = {}
        self.add(("product", p.name) for p in plan.products)
        self.add((key, name) for table, key in NAMING_KEYS.items() for name in plan.names(table))

    def add(self, names: Iterable[tuple[str, str]]) -> bool:
        """Each is a column's key and a name. True if any is new."""
        before = len(self._names)
        self._names = in_order(
            [*self._names.items(), *((name, (key, name)) for key, name in names if words(name))]
        )
        return len(self._names) > before

    def __contains__(self, text: str) -> bool:
        return words(text) in self._names

    @property
    def shapes(self) -> set[str]:
        return set(map(shape, self._names))

    def key_of(self, text: str) -> str | None:
        """The key of the column in which the text would be at home."""
        if known := self._names.get(words(text)):
            return known[0]
        return "kind" if item_named(text) else None

    def named_in(self, text: str) -> dict[str, str]:
        """The one site, product, pipeline and type of flow that a title names, by their columns' keys."""
        named, rest = self._strike(text)
        quantities = quantities_named_in(rest) | {
            _SHIPS[word].value for word in rest.split() if word in _SHIPS
        }
        named["kind"] = quantities & {*RATES} or quantities - {""}
        return {key: names.pop() for key, names in named.items() if len(names) == 1}

    def mentions_product(self, text: str) -> bool:
        return "product" in self._strike(text)[0]

    def spelt_by(self, header: str) -> dict[str, str]:
        """The same for a header that holds nothing else, such as "RECAP OC"."""
        named, rest = self._strike(header)
        rest = rest.replace("|", " ").strip()
        if rest and not item_named(rest):
            return {}
        return {key: names.pop() for key, names in named.items()} | (
            {"kind": item_named(rest) or ""} if rest else {}
        )

    def _strike(self, text: str) -> tuple[dict[str, set[str]], str]:
        rest = f" {words(text)} "
        named: dict[str, set[str]] = {}
        for phrase, (key, name) in self._names.items():
            # A name of one letter is too like a word to be looked for in a sentence.
            if f" {phrase} " in rest and (len(phrase) > 1 or rest.strip() == phrase):
                rest = rest.replace(f" {phrase} ", " | ")
                named.setdefault(key, set()).add(name)
        return named, rest
