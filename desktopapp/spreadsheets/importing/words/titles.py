"""What a title or a sheet's name says of its table, in Portuguese or English."""

import re

from desktopapp.spreadsheets.importing.words.vocabulary import quantities_named_in, tables_named_in, words

_SHORT_TITLE = 3  # words
_BEGINS_A_TITLE = re.compile(
    r"relatorio|report|dados|data|lista?|posicao|resumo|summary|tabela|table|last|ultim.s?"
)
_NONDESCRIPT = re.compile(
    r"(?:planilha|plan|sheet|folha|aba|tab|dados|data|tudo|resumo|summary|semana|week|export"
    r"|\w)?[\d ]*(?:csv|txt|xls)?"
)
_WEIGHT = re.compile(
    r"\b(?:em (?:peso|massa)|^massas?|^pesos?|^weights?|tonelagem|tonnage|by (?:weight|mass)|^mass)\b"
)
_PAST = re.compile(
    r"\b(?:(?:semana|mes|revisao|versao) (?:anterior|passad[oa])|ultima semana|(?:last|previous|prior|past) "
    r"(?:week|month|revision)|historico|history|backup|antig[oa]s?|old)\b"
)
_TENTATIVE = re.compile(
    r"\b(?:em estudo|simulac\w+|exemplos?|propost[oa]s|nao (?:aprov|confirm)ad[oa]s|possiveis"
    r"|examples?|what if|simulations?|proposed|unconfirmed|under study)\b"
)
_DONE = re.compile(
    r"\b(?:realizad[oa]s?|executad[oa]s?|atendid[oa]s|concluid[oa]s|actuals?|completed"
    r"|acumulado [dn]o (?:mes|ano)|(?:month|year) to date)\b"
)
_PUMPING = re.compile(
    r"\b(?:bombeios?|bombead[oa]s?|bombeamentos?|bateladas|transferencias|pump(?:ing|ings|ed)|batches"
    r"|transfers)\b"
)
_PLANNED = re.compile(
    r"\b(?:programad[oa]s?|programacao|previst[oa]s?|planned|schedule|scheduled|ordens|orders)\b"
)
_LATER_STOCK = re.compile(
    r"^(?:metas?|targets?|medias?|(?:estoques? de seguranca|safety stocks?)(?: m3)?)$"
    r"|\b(?:fechamento|projetad[oa]s?|projecao|closing|projected|fim da semana"
    r"|end of (?:the )?(?:week|period|plan|horizon)|(?:estoques?|saldos?|posicao|inventario) (?:\w+ ){0,2}"
    r"(?:termino|encerramento|desejad[oa]s?|idea(?:l|is)|objetivo|estimad[oa]s? para"
    r"|final|finais|fim|previst[oa]s?|esperad[oa]s?|metas?|alvo|medios?|maximos?)"
    r"|(?:previsao|metas?) de estoques?|stocks? (?:forecast|targets?|at the end)"
    r"|(?:final|ending|end|expected|forecast|target|desired|average|maximum) "
    r"(?:stocks?|inventor(?:y|ies)))\b"
)
_NET_OF_HEEL = re.compile(
    r"\b(?:(?:acima do|sem(?: o)?|descontado o|exclui(?:ndo)?(?: o)?) lastro"
    r"|(?:net of|above|excluding) (?:the )?heels?)\b"
)
_OPENING = re.compile(r"\b(?:inicial|iniciais|abertura|initial|opening)\b")
_PAPERWORK = re.compile(
    r"\b(?:revisoes|revisions?|versoes|versions|alteracoes|changes|change ?log|contatos|contacts|legenda"
    r"|legend|instrucoes|instructions|leia ?me|read ?me|capa|cover|notas|notes|aprovacoes|approvals)\b"
)
_HOLIDAY = re.compile(
    r"\b(?:feriados?|holidays?|carnaval|carnival|natal|christmas|tiradentes|finados|corpus christi|paixao"
    r"|(?:sexta|feira) santa|good friday|independencia|ano novo|new year|confraternizacao|aparecida"
    r"|proclamacao|consciencia negra)\b"
)
_NAMESAKES = re.compile(r"\b(?:natal|aparecida|paixao)\b(?! de cristo)")  # people and towns too
_CHECKED = re.compile(r"\b(?:conferid|verificad|validad|aprovad|checked|verified|approved)")
_WEEKS_TOTAL = re.compile(
    r"\b(?:(?:totais|total|acumulad[oa]s?|somas?|volumes?|valores) (?:d[aoe]s?|na|nos|para a|por"
    r"|em) (?:semana|7 dias)|(?:totais|total|volumes?|valores) semana(?:l|is)|por semana|semana (?:inteira"
    r"|toda)|week(?:ly| s)? (?:totals?|volumes?)|totals? (?:for|of|over) the (?:whole )?week|per week"
    r"|whole week)\b"
)
_DAILY = re.compile(r"(?<!nao )(?<!not )\b(?:medias? diarias?|daily averages?)\b")
_FROM_THE_END = re.compile(
    r"\b(?:d[oa]|from(?: the)?) (?:destino|destination|far end|outlet)\b|\bdestino origem\b"
)
_FROM_THE_PUMP = re.compile(r"\b(?:origem|origin|bomba|pump|inlet)\b")
_ASIDE = re.compile(
    r"\b(?:pier|berco|berth|precos?|frete|fatura\w*|contratos?|limites?|calado|porte|anp|antes|era|eram"
    r"|anteriores?|outr[oa]s?|sera|serao|prices?|freight|invoic\w+|contracts?|limits?|draft|deadweight"
    r"|formerly|were|was|previous|other|will)\b"
)


def is_tentative(title: str) -> bool:
    return bool(_TENTATIVE.search(words(title)))


def is_past(title: str) -> bool:
    return bool(_PAST.search(words(title)))


def is_done(title: str) -> bool:
    return bool(_DONE.search(words(title)))


def is_pumping(title: str) -> bool:
    return bool(_PUMPING.search(words(title)))


def is_planned(title: str) -> bool:
    return bool(_PLANNED.search(words(title)))


def is_later_stock(title: str) -> bool:
    """Closing, expected or average stocks, which are not those at the start."""
    return bool(_LATER_STOCK.search(words(title))) and not is_opening(title)


def is_net_of_heel(title: str) -> bool:
    return bool(_NET_OF_HEEL.search(words(title)))


def is_opening(text: str) -> bool:
    return bool(_OPENING.search(words(text)))


def is_paperwork(title: str) -> bool:
    """A revision log, a list of contacts and the like."""
    return bool(_PAPERWORK.search(words(title)))


def is_holiday(text: str) -> bool:
    return bool(_HOLIDAY.search(words(text)))


def names_a_holiday(text: str) -> bool:
    """As "Nossa Senhora Aparecida" does, and "Ajuste da demanda de carnaval" does not."""
    name = " ".join(re.sub(r"^dia d\w ", "", words(text)).split()[:_SHORT_TITLE])
    return is_holiday(name if words(text).startswith(("dia ", "n ", "nossa ")) else _NAMESAKES.sub("", name))


def is_weeks_total(text: str) -> bool:
    """Not so "Total da semana: 120.000 m³", which gives a total of its own."""
    gives_one = re.search(r"[:=] ?\d(?:[\d.,]* mil\b|\d*[.,]?\d{3}\b(?![-/]))", text)
    said = words(text)
    return bool(_WEEKS_TOTAL.search(said)) and not (gives_one or _DAILY.search(said) or _CHECKED.search(said))


def from_the_pump(text: str) -> bool | None:
    """Which end of a line its parcels are listed from, if the text says."""
    plain = words(text)
    return False if _FROM_THE_END.search(plain) else True if _FROM_THE_PUMP.search(plain) else None


def is_of_times(text: str) -> bool:
    """A note on a table's times. One that gives a time of its own only says when the file was made."""
    return not re.search(r"\d[:h]\d\d", re.sub(r"[-+−]\d\d?:00", "", text))


def is_aside(text: str) -> bool:
    """It speaks of prices, limits or somebody else's figures."""
    return bool(_ASIDE.search(words(text)))


def is_remark(text: str) -> bool:
    """A sentence that happens to stand over a table, such as "Mesma previsão da semana anterior"."""
    label, _, rest = text.partition(": ")
    if rest:
        return not tables_named_in(label) and not quantities_named_in(label)
    pieces = [words(piece).split() for piece in re.split(" [-–] ", text)]
    return len(pieces[-1]) > _SHORT_TITLE and not any(_begins_a_title(piece[0]) for piece in pieces if piece)


def _begins_a_title(word: str) -> bool:
    told = (tables_named_in, quantities_named_in, is_past, is_done, is_pumping, is_planned, is_paperwork)
    return bool(_BEGINS_A_TITLE.fullmatch(word)) or any(says(word) for says in told)


def is_nondescript(sheet_name: str) -> bool:
    return bool(_NONDESCRIPT.fullmatch(words(sheet_name)))


def speaks_of_weight(text: str) -> bool:
    return bool(_WEIGHT.search(words(text)))
