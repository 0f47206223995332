"""What the trade calls the plan's tables and columns, and the columns that only operators' files have.

Names are listed best first, without accents, and parted by commas.
"""

from desktopapp.domain.problems import Label
from desktopapp.domain.tables import Column, Kind, UnitOfMeasure

ANY_TABLE = ""
_VOLUME = "quantidade, quantity, qty, amount, peso, weight, massa, tonelagem, tonnage"
_STOCK = (
    "estoque, estoques, stock, stocks, inventario, inventory, saldo, existencia, estoque atual, "
    "current stock, stock on hand, on hand, volume em tanque, volume em estoque, quantidade em estoque"
)
SHORT_FOR = {"vol": "volume", "est": "estoque", "estq": "estoque", "qtd": "quantidade", "qtde": "quantidade"}
SHORT_FOR |= {"quant": "quantidade", "dt": "data", "tp": "tipo", "capac": "capacidade"}

# By the table's key and the column's English label.
COLUMN_NAMES: dict[tuple[str, str], str] = {
    (ANY_TABLE, "Site"): "orgao, localidade, instalacao, location, facility, plant, centro, terminal, base, "
    "porto, port",
    (ANY_TABLE, "Product"): "material, grade, derivado",
    (ANY_TABLE, "Pipeline"): "oleoduto, poliduto, linha, line, trecho",
    (ANY_TABLE, "Type"): "kind, operacao, operation, tipo de operacao, movimento, natureza, sentido",
    (ANY_TABLE, "Start"): "inicial, comeco, begin, de, desde, from, primeiro dia, first day, starts, "
    "commence, etb, atracacao, eta, chegada, arrival",
    (ANY_TABLE, "End"): "final, termino, finish, ate, to, until, through, thru, ultimo dia, last day, "
    "ends, complete, completion, etc, retorno, ets, etd, saida, partida, departure",
    (ANY_TABLE, "Volume"): _VOLUME,
    (ANY_TABLE, "Flow"): "flow rate",
    (ANY_TABLE, "Tank"): "tq, tag, local produto, site product",
    (ANY_TABLE, "Energy price"): "preco de energia, tarifa, tarifa fora de ponta, tariff, electricity price",
    (ANY_TABLE, "Peak surcharge"): "adicional de ponta, sobretaxa de ponta, acrescimo na ponta",
    (ANY_TABLE, "Peak end"): "termino da ponta",
    ("settings", "Setting"): "parameter, campo",
    ("settings", "Start"): "inicial, comeco, begin, begins, beginning, starts, starting, commencing, "
    "a partir de, data base, data de referencia, primeiro dia, first day, semana de, week of",
    ("settings", "Forecast error"): "erro de previsao",
    ("settings", "Look ahead"): "visao a frente, lookahead",
    ("sites", "Kind"): "type",
    ("products", "Colour"): "color",
    ("pipelines", "From"): "origin, de",
    ("pipelines", "To"): "destination, para",
    ("pipelines", "Minimum batch"): "lote minimo, min batch, minimum batch size, volume minimo da batelada",
    ("pipelines", "Longest rest"): "tempo maximo parado, tempo maximo de parada, repouso maximo, "
    "maximum rest, max rest, maximum shutdown, max idle time",
    ("pipelines", "Resting since"): "em repouso desde, idle since, stopped since",
    ("pipelines", "Power"): "potencia das bombas, potencia instalada, pump power",
    ("tanks", "Initial stock"): "initial stocks, opening stock, opening stocks, opening inventory, "
    "initial inventory, estoques iniciais, estoque de abertura, saldo inicial, inventario inicial, "
    "volume inicial, abertura, opening, "
    f"{_STOCK}, estoque fisico, posicao, utilizacao livre, unrestricted",
    ("tanks", "Capacity"): "capacities, stock capacity, capacidades, capacidade de estoque, "
    "capacidade operacional, tank capacity, cap",
    ("tanks", "Minimum"): "minimum stock, estoque minimo, estoques minimos, minimos, min, "
    "minimo operacional, lastro, lastros, heel, heels, tank heel, volume morto, dead stock, "
    "fundo de tanque, tank bottoms, unpumpable, nao bombeavel",
    ("tanks", "Final minimum"): "estoque minimo final, estoque final minimo",
    ("tanks", "Final maximum"): "estoque maximo final, estoque final maximo",
    ("tanks", "Production"): "producao prevista, producao diaria, daily production, forecast production, "
    "output, prod",
    ("tanks", "Demand"): "demandas, demanda prevista, demanda diaria, daily demand, forecast demand, dem, "
    "consumo, consumption, vendas, sales, retiradas, offtake",
    ("forecast", "Type"): "kind, item, operacao, operation, movimento, natureza, fluxo",
    ("line_fill", "Product"): "produto na linha, produto no duto, product in line, product in the line, "
    "conteudo, contents, content, enchimento, fill, line fill, linefill, parcelas, parcels, bateladas",
    ("line_fill", "Position"): "ordem, order, sequencia, sequence, seq, pos",
    ("movements", "Volume"): f"volume da carga, cargo volume, cargo size, carga, cargo, {_VOLUME}, lote",
    ("movements", "Name"): "navio, nome do navio, embarcacao, ship, ship name, vessel, vessel name",
    ("outages", "Flow"): "vazao reduzida, vazao maxima, vazao disponivel, vazao limite, vazao permitida, "
    "vazao restrita, reduced flow, maximum flow, max flow, available flow, flow limit, reduced rate",
    ("tank_outages", "Capacity lost"): "capacidade indisponivel, perda de capacidade, volume indisponivel, "
    "reducao de capacidade, lost capacity, unavailable capacity, capacity out",
    ("outlook", "From"): "desde, starting, since",
    ("actuals", "Volume"): "volume bombeado, volume realizado, volume real, pumped volume, volume pumped, "
    f"{_VOLUME}",
    ("actuals", "Batch"): "n batelada, no batelada, numero da batelada, batch no, batch number",
    ("holidays", "Date"): "feriado, holiday",
    ("measured", "Measured stock"): "volume medido, medicao, measured volume, gauged stock",
    ("measured", "Measured at"): "data da medicao, hora da medicao, gauged at",
}  # fmt: skip
# Names that hold only in a table whose sheet or title says which it is.
NAMES_WHEN_SAID: dict[tuple[str, str], str] = {
    ("tank_outages", "Capacity lost"): "capacidade, capacity, volume",
    ("outlook", "From"): "inicio, start, data, date, de",
    ("outlook", "Rate"): "volume, vazao, flow",
    ("measured", "Measured stock"): f"{_STOCK}, volume",
    ("measured", "Measured at"): "data hora, data e hora, date time, date and time, data, date",
    ("holidays", "Date"): "dia, day",
}
TABLE_NAMES = {
    "tanks": "stocks, stock, estoques, estoque, tancagem, inventario, inventory, inventories",
    "line_fill": "dutos cheios, linefill, enchimento, conteudo, inventario dos dutos, line contents",
    "movements": "navios, ships, vessels, line up, lineup, cargas, cargoes, embarques, carregamentos, "
    "liftings",
    "forecast": "forecast, forecasts, previsao, previsoes, balanco, balance",
    "outages": "parada, outage, manutencao, manutencoes, maintenance, indisponibilidade, indisponibilidades, "
    "intervencoes, interdicoes, restricoes, restrictions, shutdown, shutdowns, downtime, stops, stoppages, "
    "paralisacoes, fora de operacao, out of service",
    "tank_outages": "manutencao de tanques, paradas de tanques, tanque em manutencao, "
    "tanques fora de operacao, tanques indisponiveis, tank maintenance, tank outage, tanks in maintenance, "
    "tanks out of service",
    "holidays": "holiday, feriado, dias nao uteis",
    "outlook": "perspectivas, proximas semanas, longo prazo, weeks ahead",
    "actuals": "realizados, realizadas, actual, bombeado, bombeados, pumped, log, boletim de bombeio, "
    "registro de bombeio, relatorio de bombeio, sala de controle, control room",
    "measured": "medicao, medicoes, estoque medido, measured stock, gaugings",
}  # fmt: skip
# Words that may stand round the name of a moment: "Data prevista de início da carga" is the start.
_ROUND_A_MOMENT = (
    "dt data dia date day hora horas horario time h hr e and previsto prevista planned estimado estimated "
    "real actual carga carregamento descarga loading operacao parada outage manutencao bombeio pumping the "
    "on programacao plano semana horizonte planejamento periodo schedule plan planning week horizon"
)
# A ship's call is longer than its pumping, so these give way to any other start or end.
PORT_CALL = ("etb", "atracacao", "eta", "chegada", "arrival", "ets", "etd", "saida", "partida", "departure")
ROUND_A_MOMENT = frozenset(_ROUND_A_MOMENT.split())


def _helper(key: str, label: Label, kind: Kind, unit: UnitOfMeasure | None = None) -> Column:
    return Column(key, label, kind, unit, required=False)


DAY = _helper("day", Label("Date", "Data"), Kind.MOMENT)
AMOUNT = _helper(
    "amount", Label("Volume", "Volume"), Kind.NUMBER, UnitOfMeasure.VOLUME
)  # of its row's day and type
DURATION = _helper("duration", Label("Duration", "Duração"), Kind.NUMBER, UnitOfMeasure.HOURS)
DATES = _helper("dates", Label("Period", "Período"), Kind.TEXT)  # such as "02/03 a 04/03"
LOADING_RATE = _helper("pace", Label("Loading rate", "Vazão de carga"), Kind.NUMBER, UnitOfMeasure.PER_HOUR)
ROOM = _helper("room", Label("Free room", "Espaço"), Kind.NUMBER, UnitOfMeasure.VOLUME)
DENSITY = _helper("density", Label("Density", "Densidade"), Kind.NUMBER)
NAMES = _helper("names", Label("Sites and products", "Locais e produtos"), Kind.TEXT)  # in any mixture
HELPER_NAMES = {
    NAMES: "rotulos de linha, row labels",
    DAY: "dia, day, data hora, data e hora",
    AMOUNT: f"{_VOLUME}, valor, value, previsao, forecast, volume diario, volume previsto, media diaria",
    DURATION: "horas, hours, duracao prevista, tempo de operacao, tempo de carga",
    DATES: "janela, window, laycan, datas, dates, dias, days",
    LOADING_RATE: "vazao, flow, flow rate, rate, taxa, load rate, taxa de carga, taxa de carregamento, "
    "vazao de carregamento, vazao de descarga, discharge rate, prancha",
    ROOM: "espaco livre, espaco disponivel, espaco vazio, vazio, ullage, room, space, free space",
    DENSITY: "dens, massa especifica, densidade relativa, specific gravity, d20",
}


def listed(names: str) -> list[str]:
    return names.split(", ") if names else []
