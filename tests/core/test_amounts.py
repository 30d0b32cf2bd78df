"""Numbers as ledgers and instruments write them, and names that only look different."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from onp_core import InputError, load


def table(cells, separator=";"):
    return f"k{separator}v\n" + "".join(f'x{separator}"{cell}"\n' for cell in cells)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (
            ["$5", "-$7.25", "$-1", "($1,200.50)", "$ (3)", "$ -", "8"],
            [5, -7.25, -1, -1200.5, -3, 0, 8],
        ),
        (["1.200,50 €", "−3,00\xa0€", "12\u202f000,00 €", "(4,10 €)"], [1200.5, -3, 12000, -4.1]),
        (["CHF 1'200.50", "CHF 3.00"], [1200.5, 3]),
        (["R$ 5,50", "R$ 7"], [5.5, 7]),
        (["10 %", "12,5%", "(3%)", "0"], [10, 12.5, -3, 0]),
        (["%10", "%12"], [10, 12]),
        (["21.5°C", "-3 °C", "4° C"], [21.5, -3, 4]),
        (["5 µg/m³", "1e2 µg/m³"], [5, 100]),
        (["3 m2", "4 m2"], [3, 4]),
        (["3 widgets", "4 widgets"], [3, 4]),
        (["120.50-", "7", "(2)"], [-120.5, 7, -2]),
    ],
)
def test_amounts_are_numbers(write, cells, expected):
    assert load(write(table(cells)), value="v", cuts=[0]).values.tolist() == expected


@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=6),
    st.sampled_from(["${}", "{} €", "USD {}", "{}%", "{} kWh", "{}"]),
    st.sampled_from(["-{}", "({})", "{}-"]),
    st.sampled_from([",.", ".,", " ,", "'."]),
)
def test_any_spelling_gives_the_number_back(cents, unit, negative, marks):
    def spelled(amount):
        text = unit.format(f"{abs(amount) / 100:,.2f}".translate(str.maketrans(",.", marks)))
        return negative.format(text) if amount < 0 else text

    database = load({"v": list(map(spelled, cents))}, value="v", cuts=[0])
    assert database.values.tolist() == [amount / 100 for amount in cents]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["5 kg", "300 g", "6 kg"], "Row 3 .* '300 g', which is not in the unit of '5 kg'"),
        (["$5", "$6", "€7"], "Row 4 .* '€7'"),
        (["10%", "0.5", "20%"], "Row 3 .* '0.5'"),
        (["300", "5k", "200"], "Row 3 .* '5k'"),
        (["$5", "$5k", "$6"], "Row 3 .* not a number"),
        (["1", "(2", "3"], "Row 3 .* not a number"),
        (["1", "(-2)", "3"], "Row 3 .* not a number"),
        (["1", "2-3", "3"], "Row 3 .* not a number"),
        (["1.200 €", "2.500 €"], "decimal="),
    ],
)
def test_what_has_no_one_meaning_is_refused(write, cells, message):
    with pytest.raises(InputError, match=message):
        load(write(table(cells)), value="v", cuts=[0])


def test_what_was_done_is_said(write):
    account = load(write(table(["$5", "($7)"])), value="v", cuts=[0]).account()
    assert "read without the '$'" in account
    assert "'($7)' are negative" in account


def test_a_marker_may_have_the_unit(write):
    path = write(table(["5 mm", "-99 mm", "n/a", "7 mm"]))
    assert load(path, value="v", cuts=[0], missing=-99).values.tolist() == [5, 7]


def test_amounts_are_detected_but_codes_stay_names(write):
    with pytest.raises(InputError, match="need bins"):
        load(write(table(["$5", "$7", "($1)"])), value="v")
    for cells in (["2B", "3B"], ["4xx", "5xx"], ["5 kg", "3 lb"]):
        assert load(write(table(cells)), value="v").sequence(0) == cells
    assert load(write(table(["5%"])), value="v", bins="categories").sequence(0) == ["5%"]


def test_amounts_are_not_taken_for_a_header_nor_a_header_for_amounts(write):
    assert load(write("a,b\n$1,$2\n$3,$4\n$5,$6\n"), value=2, cuts=[0]).values.tolist() == [2, 4, 6]
    assert load(write("5%,95%\n1,2\n3,4\n"), value=2, cuts=[0]).values.tolist() == [2, 4]
    assert load(write("mass\n1,5 kg\n2,5 kg\n", "m.csv"), cuts=[0]).values.tolist() == [1.5, 2.5]


def test_names_that_look_the_same_are_the_same(write):
    spellings = ["à la", "à\xa0la", "à\u2009la", "à  la", "\u200bà la", "a\u0300 la"]
    path = write("who,step\n" + "".join(f"{name},{name}\n" for name in spellings))
    database = load(path, group="who", value="step")
    assert (list(database.names), database.sequence(0)) == (["à la"], ["à la"] * 6)
    path = write("who,step\nA B,x\nA\xa0B,no\xa0data\nA\xa0B,y\nA b,z\n")
    database = load(path, value="step", where="who=A B", missing="no data", holes="skip")
    assert database.sequence(0) == ["x", "y"]
