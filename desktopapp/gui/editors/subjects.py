"""Which site, tank, pipeline or blend a row is about, so that tables and diagram select together."""

from desktopapp.domain.plan import Ingredient, Pipeline, Row, Site
from desktopapp.gui.document.focus import Selection


def subject_of(row: Row) -> Selection | None:
    if isinstance(row, Ingredient):
        return Selection(pipeline=row.blend) if row.blend else None
    if site := (row.name if isinstance(row, Site) else getattr(row, "site", "")):
        return Selection(site=site, product=getattr(row, "product", "") or None)
    if pipeline := (row.name if isinstance(row, Pipeline) else getattr(row, "pipeline", "")):
        return Selection(pipeline=pipeline)
    return None


def is_about(row: Row, selection: Selection) -> bool:
    subject = subject_of(row)
    if subject is None:
        return False
    if subject.pipeline:
        return subject.pipeline == selection.pipeline
    same_product = None in (subject.product, selection.product) or subject.product == selection.product
    return subject.site == selection.site and same_product
