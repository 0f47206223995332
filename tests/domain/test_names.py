from desktopapp.domain.names import fold, known_spelling, suggestion

SITES = ("SÃO CAETANO", "BARUERI", "SANTOS")


def test_case_accents_spacing_and_superscripts_do_not_matter():
    assert known_spelling(" sao\N{NO-BREAK SPACE} Caetano\N{ZERO WIDTH SPACE}", SITES) == "SÃO CAETANO"
    assert fold("Vazão (m³/h)") == fold("VAZAO(M3/H)")


def test_a_near_miss_is_only_ever_suggested():
    assert known_spelling("BARUERY", SITES) is None
    assert suggestion("BARUERY", SITES) == "BARUERI"
    assert suggestion("REPLAN", SITES) is None
