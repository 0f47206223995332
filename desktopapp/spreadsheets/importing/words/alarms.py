"""Words in free text that are worth a question. They never decide what a row means."""

import re

from desktopapp.spreadsheets.importing.words.vocabulary import words

NO, YES = ("nao", "n", "no", "false", "falso"), ("sim", "s", "x", "yes", "y", "true", "verdadeiro")
_CANCELLED = re.compile(r"cancel(?:ad[oa]s?|l?ed)")
_WITHDRAWN = re.compile(
    r"\b(?:cancel\w*|canc|cxl|anulad|desist|desprogramad|desmarcad|suspen[sd]|adiad|postergad|reprovad"
    r"|rejeitad|nao (?:considerar|usar|vem mais|vira)|da programacao"
    r"|(?:d[oa]|cou|sou) para (?:\w+ ){1,2}semana"
    r"|withdrawn|called off|postponed|deferred|on hold|rejected|superseded|do not (?:use|count)"
    r"|to next (?:week|month))"
)
# In a sentence these are as likely about a berth, a valve or an ETA.
_WITHDRAWN_IF_ALONE = re.compile(
    r"\b(?:removid|retirad[oa]|excluid|desconsider|substituid|obsolet|inativ|nao vem|caiu|removed|deleted"
    r"|dropped|void|replaced|inactive)"
)
_ALONE = 2  # words
_OF_ANOTHER = re.compile(r"\b(?:substitui|replaces|no lugar|(?:nao|not) cancel\w+|mantid[oa])\b")
_A_ROW = re.compile(r"\b(?:vermelh|cinza|amarel|red\b|gr[ea]y|yellow|linha|row\b|item \d|abaixo|below)")
_FIRM = re.compile(
    r"(?<!nao )(?<!not )\b(?:re)?(?:confirm|previs|program|firm|plan|nom[ei]|ok|ativ|activ|vigent|atrac|berth"
    r"|carreg|carga|load|opera|fundea|anchor|espera|aguard|await|wait|expect|estima|prov|tentat|pend|aprov"
    r"|approv|agend|schedul|andamento|progress|transit|caminho|route|nov[oa]|new|revis|alter|chang|antecip"
    r"|atras|delay|normal|mantid|fix|book|abert|open|liber|total|solicit|request|cheg|arriv|due|contrat"
    r"|fechad|sim$|yes$|(?:nao|not) cancel|execu|largo|viagem|naveg|sail|descar|dischar|inalter|unchang)"
)
_LESS = re.compile(
    r"\b(?:reduz\w*|reducao|reduc(?:ed?|tion)|restri[tc]\w*|limit[ae]\w+|par[ct]ial|derated?|meia|metade|half"
    r"|slow|baixa|menor|low|lower|diminui\w*|nao (?:e )?para\w*|not a (?:full )?stop|bomba (?:so|unica|fora)"
    r"|(?:com|so|apenas|on|with|only) (?:uma|1|one) (?:bomba|pump)|single pump|one pump (?:only|out)"
    r"|(?:segue|continua|keeps|still) \w+(?:ndo|ing)|[1-9]\d* ?m3 (?:h|dia|day))\b"
)
_STOPPED = re.compile(r"\b(?:parada total|sem reducao|(?:full|complete) (?:stop|shutdown))\b")
_OF_FLOW = re.compile(
    r"\b(?:vazao|flow|rate|throughput|bomb\w+|pump\w*|capacidade|capacity|opera\w*|run\w*|m3|par[ct]ial"
    r"|reducao|reduction|nao para)\b|^\w+$"
)


def says_cancelled(text: str) -> bool:
    """It says that and nothing else, and does not ask it."""
    return bool(_CANCELLED.fullmatch(words(text))) and "?" not in text


def may_withdraw(text: str) -> bool:
    plain = words(text)
    alone = len(plain.split()) <= _ALONE and _WITHDRAWN_IF_ALONE.search(plain)
    return bool(alone or _WITHDRAWN.search(plain)) and not _OF_ANOTHER.search(plain)


def points_at_a_row(note: str) -> bool:
    """By its colour, which is not read, or by its place."""
    return bool(_A_ROW.search(words(note)))


def is_firm(status: str) -> bool:
    return bool(_FIRM.search(words(status)))


def may_slow(text: str) -> bool:
    less = _LESS.search(words(text)) or re.search(r"(?<!\d)\d\d? ?%", text)
    return bool(less) and not _STOPPED.search(words(text))


def is_of_flow(text: str) -> bool:
    return bool(_OF_FLOW.search(words(text)))
