"""What kind of label a header or a row's first cell is, in Portuguese or English."""

import re

from desktopapp.spreadsheets.cells.dates import weekday_of
from desktopapp.spreadsheets.importing.words.vocabulary import key_of, words

_TOTAL = re.compile(
    r"(?:sub ?)?(?:total|totais|totals|soma|somatorio|sum)\b.*|.*\b(?:sub)?total|media|mean|average"
    r"|(?:overall )?result|resultado(?: global| total)?"
)
_REMARKS = re.compile(
    r"(?:obs|observac\w+|notas?|notes?|comentarios?|comments?|remarks?|descricao|description|motivo"
    r"|reason)\b.*"
)
_REASON = re.compile(r"\b(?:motivo|reason|causa|cause|servico|work|parada|outage|manutencao|maintenance)\b")
_STATUS = re.compile(r"\b(?:status|situacao|estado|state|condicao|confirmacao|sit|fase|stage)\b")
_NOTE = re.compile(
    r"[*#(]|.*:(?:\s|$)|(?:obs|notas?|notes?|fonte|source|p[aá]gina|page|elaborado|atualizado|updated)\b"
    r"|.{45}",
    re.IGNORECASE,
)
_SIGNATURE = re.compile(
    r"(?:obs\w*|notas?|notes?|fonte|source|elaborad\w+|atualiza\w+|updated|emitid\w+|emissao|issued|revis\w+"
    r"|rev|responsavel|autor|author|prepared|aprovad\w+|approved|versao|version|semana|week|unidades?"
    r"|units?)\b"
)
_BY_THE_WAY = re.compile(
    r"\b(?:temperatura|temperature|temp|nivel|level|ocupacao|cobertura|cover|autonomia|berco|berth|pier|imo"
    r"|porte|calado|uf|prefixo"
    r"|dwt|revisao|revision|rev|semana|week|vazao media|average flow|pressao|pressure|viagem|voyage)\b"
)
_WORKED_OUT = re.compile(
    r"(?:estoque|saldo) (?:final|projetado|previsto)|fechamento|(?:closing|final|projected) (?:stock"
    r"|inventory)|closing|espaco|ullage|(?:.* )?(?:por duto|by pipeline)|bombeios?|pumping|transferencias?"
    r"|transfers?"
)
_OF_FLOW = re.compile(
    r"\b(?:vazao|flow|rate|throughput|capacidade|capacity|reducao|reduction|parcial|partial)\b"
)
_QUALIFIER = re.compile("sap|medido|measured|atual|current|inicial|initial|abertura|opening|[1-9]")


def is_total(text: str) -> bool:
    """SAP marks its subtotals with asterisks."""
    return bool(_TOTAL.fullmatch(words(text)) or re.fullmatch(r"\*+|Σ", text))


def is_flow(header: str) -> bool:
    return bool(_OF_FLOW.search(words(header))) or "%" in header


def is_remarks(text: str) -> bool:
    return bool(_REMARKS.fullmatch(words(text)))


def is_reason(header: str) -> bool:
    return bool(_REASON.search(words(header)))


def is_status(header: str) -> bool:
    return bool(_STATUS.search(words(header)))


def is_unit_header(text: str) -> bool:
    short = ("unidade", "unid", "und", "un", "unit", "units", "um", "umb", "uom", "bun")
    return key_of(text) in short or is_measure_header(text)


def is_measure_header(text: str) -> bool:
    """ "Unidade de medida" can only be a unit, where "Unidade" may be a plant."""
    return bool(
        re.fullmatch(r"un(?:d|id|idade|it)?(?:med|medida|meas|measure)(?:basica|base)?", key_of(text))
    )


def is_note(text: str) -> bool:
    return bool(_NOTE.match(text))


def is_signature(label: str) -> bool:
    """The label of a field that tells of the file, and not of the plan."""
    return bool(_SIGNATURE.match(words(label)))


def is_sign_off(label: str) -> bool:
    """Such as "Aprovado por:" or "Checked by", under a table."""
    return bool(re.match(r"\w+ (?:por|by)\b", words(label))) or (is_signature(label) and ":" in label)


def is_by_the_way(header: str) -> bool:
    """A column of figures that a plan has no use for."""
    return bool(_BY_THE_WAY.search(words(header)))


def is_worked_out(item: str) -> bool:
    """A row of a balance that follows from the schedule, such as the closing stock."""
    return bool(_WORKED_OUT.fullmatch(words(re.sub(r"\(.*\)", "", item))))


def is_qualifier(text: str) -> bool:
    """What may stand in brackets after a quantity without being its unit or changing its meaning."""
    return weekday_of(text) is not None or bool(_QUALIFIER.fullmatch(words(text)))
