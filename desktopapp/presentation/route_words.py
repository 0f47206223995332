"""A blend's recipe in the scheduler's words."""

from collections.abc import Iterable

from desktopapp.presentation.language import tr


def recipe_sentence(product: str, shares: Iterable[tuple[str, float]]) -> str:
    """From each ingredient and its fraction."""
    parts = [tr("{share}% {product}", share=round(100 * share, 2), product=name) for name, share in shares]
    return tr("Makes {product} from {parts}.", product=product, parts=parts)
