from desktopapp.domain.plan import Plan, Product
from desktopapp.presentation.colours import PALETTE, product_colours, text_colour_on


def test_a_chosen_colour_is_kept_and_given_to_no_other_product():
    plan = Plan(products=(Product("A"), Product("B", colour=PALETTE[0].lower()), Product("C", colour="red")))
    assert product_colours(plan) == {"A": PALETTE[1], "B": PALETTE[0], "C": PALETTE[2]}


def test_more_products_than_colours_all_get_one():
    colours = product_colours(Plan(products=tuple(Product(f"P{n}") for n in range(30))))
    assert (len(colours), set(colours.values())) == (30, set(PALETTE))


def test_text_is_white_on_dark_colours_and_black_on_light_ones():
    assert [text_colour_on(colour) for colour in ("#0072B2", "#F0E442")] == ["#FFFFFF", "#000000"]
