"""Totals, footers, comments and repeated headers go, with a note. Their look-alikes stay."""

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from onp_core import InputError, load
from onp_core.reading.formats import delimited_rows

HEADER = "day,shop,sold"
DAYS = [f"2024-01-0{day},{'AB'[day % 2]},{day}" for day in range(1, 7)]
STRAYS = {
    "total": ([*DAYS, "Total,,21"], "1 summary row left out: row 8, 'Total'"),
    "total under a name": ([*DAYS, ",Gesamt,21"], "'Gesamt'"),
    "total on top": (["Total,,21", *DAYS], "row 2, 'Total'"),
    "statistics": ([*DAYS, "", "Mean,,3.5", "Min,,1", "Max,,6"], "3 summary rows"),
    "subtotals": (
        [*DAYS[:3], "Week 1 total,,6", *DAYS[3:], "Week 2 total,,15", "Grand Total,,21"],
        "3 summary rows left out: from row 5",
    ),
    "source": ([*DAYS, "Source: the tills"], "1 footer row left out: row 8"),
    "wide footer": ([*DAYS, "", "Made by Ann, Bob, Cy, Di, Ed and Flo"], "1 footer row"),
    "row count": ([*DAYS, "(6 rows)", "", ""], "'(6 rows)'"),
    "facts below": ([*DAYS, "", "Rows,6", "Exported,2024-02-01"], "2 footer rows"),
    "total and footer": ([*DAYS, "TOTAL:,,21", "", "* without returns"], "'TOTAL:'"),
    "comment": ([*DAYS[:2], "# till down, again, and again, sorry", *DAYS[2:]], "1 comment"),
    "row put out of use": ([*DAYS[:4], "#2024-01-04,B,99", *DAYS[4:]], "1 comment"),
    "header": ([*DAYS[:3], HEADER, *DAYS[3:]], "1 repeated header left out: row 5"),
    "joined files": ([*DAYS[:3], "\ufeff" + HEADER, *DAYS[3:]], "1 repeated header"),
}


@pytest.fixture
def read(write):
    def read_lines(lines, name="data.csv", **options):
        lines = lines.split("|") if isinstance(lines, str) else lines
        return load(write("\n".join(lines) + "\n", name), **options)

    return read_lines


@pytest.mark.parametrize("name", STRAYS)
@pytest.mark.parametrize("options", [{}, {"time": "day"}])
def test_strays_in_text(read, name, options):
    rows, note = STRAYS[name]
    database = read([HEADER, *rows], value="sold", cuts=[3], **options)
    assert (len(database), database.values.tolist()) == (1, [1, 2, 3, 4, 5, 6])
    assert note in database.account()


@pytest.mark.parametrize("name", STRAYS)
def test_strays_do_not_spoil_the_guesses(read, name):
    # Not "sold", which without the strays merely counts the rows.
    with pytest.raises(InputError, match=r"Perhaps: time='day', value='shop'$"):
        read([HEADER, *STRAYS[name][0]])


@pytest.mark.parametrize("name", STRAYS)
def test_strays_in_a_workbook(tmp_path, name):
    rows, note = STRAYS[name]
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADER, *rows]):
            cells = [int(cell) if cell.isdecimal() else cell for cell in row.split(",", 2)]
            sheet.write_row(number, 0, cells)
    database = load(path, value="sold", cuts=[3])
    assert (len(database), database.values.tolist()) == (1, [1, 2, 3, 4, 5, 6])
    assert note in database.account()


@pytest.mark.parametrize("quote", ["", '"', "stray"])
def test_strays_far_down_a_long_file(read, monkeypatch, quote):
    monkeypatch.setattr(delimited_rows, "_PIECE_BYTES", 9_000)
    label = {"": "x", '"': '"two\nlines"', "stray": '5" by 7" nail'}[quote]
    rows = [f"{number},{label},{number % 7}" for number in range(3000)]
    rows[2000:2000] = ["# paused", "n,what,v", "Subtotal,,5"]
    database = read(["n,what,v", *rows, "Total,,9", "", "End of report"], value="v", cuts=[3])
    assert (len(database), database.values.tolist()) == (1, [n % 7 for n in range(3000)])


def test_titles_and_units_come_again_with_the_header(read):
    page = ["Sales by day", HEADER, "(local),,(pieces)"]
    database = read([*page, *DAYS[:3], *page, *DAYS[3:]], value="sold", cuts=[3])
    assert (len(database), database.values.tolist()) == (1, [1, 2, 3, 4, 5, 6])


def test_totals_in_other_places(read):
    assert read("k,v|a,1|b,2|c,4|Total,7|Total,14", value="k").sequence(0) == ["a", "b", "c"]
    text = "v,note,day|1,x,2024-01-01|5,y,2024-01-02|2,x,2024-01-03|9,checked,Total"
    assert read(text, value="v", cuts=[1]).values.tolist() == [1, 5, 2]


def test_subtotals_are_known_by_their_sums(read):
    text = "who,v|Ann,1|Bob,2|North Total,3|Cy,4|Di,5|South Total,9|All,12"
    assert read(text, value="who").sequence(0) == ["Ann", "Bob", "Cy", "Di"]


@pytest.mark.parametrize(
    "text",
    [
        "k,v|Shell,4|Total,3|BP,5|Eni,2",
        "k,v|HDL,1|LDL,3|Total cholesterol,5",
        "k,v|Ann,1|Bob,3|Max,3",
        "k,v|mean,1|max,3|mean,2|max,4|mean,2",
        "k,v|#1,a|#2,b|#3,a",
        "k,v|red,a|blue,b|#ff0000,a|green,c",
        "k,v|1,open|1,total|2,open|2,total",
        "k,v|1,open|2,open|3,open|4,open|5,open|A17,close",
        "k,v|x,v|k,y|z,z",
        "k|a|k|b|sum",
        "k,v|a,1|b,2||c,3",
        "k,v|a,1|b,2|c,3|Dan,",
        "k,v|a,x|b,y|c,x|Send the form,y",
    ],
)
def test_data_that_only_resembles_a_stray_stays(read, text):
    expected = [row.split(",")[0] for row in text.split("|")[1:] if row]
    assert read(text, value="k", bins="categories").sequence(0) == expected


NAMES = st.sampled_from(["open", "check the form", "Max", "all", "#7", "a: b", "day", "sum up"])


@settings(max_examples=60)
@given(st.lists(st.tuples(NAMES, NAMES, st.integers(0, 3)), min_size=1, max_size=8))
def test_no_row_of_a_whole_table_is_lost(tmp_path_factory, rows):
    lines = [f"{one},{other},2024-01-01,{number}" for one, other, number in rows]
    path = tmp_path_factory.mktemp("whole") / "data.csv"
    path.write_text("\n".join(["first,second,when,n", *lines]))
    assert load(path, value="n", cuts=[1]).values.tolist() == [row[2] for row in rows]


def test_a_faulty_last_row_is_reported(read):
    for last, problem in [("2024-01-07,A,lots", "'lots'"), ("2024-01-07,A,1,5", "more cells")]:
        with pytest.raises(InputError, match=f"Row 8 .*{problem}"):
            read([HEADER, *DAYS, last], value="sold", cuts=[3])


def test_every_row_can_be_kept(read):
    text = "k,v|Shell,4|BP,5|Total,3"
    assert read(text, value="k").sequence(0) == ["Shell", "BP"]
    assert read(text, value="k", every_row=True).sequence(0) == ["Shell", "BP", "Total"]
    assert read("# a|b c", "data.txt", every_row=True).sequence(0) == ["#", "a"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# two genes, made up|ACG|# the second|TT", ["A C G", "T T"]),
        ("// visits|in pay out|in out", ["in pay out", "in out"]),
        ("# scales|C#D|#FG", ["C # D", "# F G"]),
        ("a # b|# b a", ["a # b", "# b a"]),
        ("#tag a|b a", ["#tag a", "b a"]),
        ("log\xa0in,pay|log in,out", ["log in pay", "log in out"]),
    ],
)
def test_comments_between_sequences(read, text, expected):
    database = read(text, "data.txt")
    assert [" ".join(database.sequence(at)) for at in range(len(database))] == expected
    assert "\xa0" not in "".join(database.alphabet)


def test_comments_between_numbers(read):
    database = read("#level|1.5|2.5|#paused|#N/A|3.5", "data.txt", cuts=[2])
    assert (database.values.tolist(), len(database)) == ([1.5, 2.5, 3.5], 2)
    assert "2 comments left out" in database.account()


@pytest.mark.parametrize("text", ["# x y|1 5|2 6", "# made up|# x,y|1,5|2,6", "#x;y|1;5|2;6"])
def test_a_header_behind_a_hash(read, text):
    assert read(text, value="x", cuts=[1]).values.tolist() == [1, 2]


def test_facts_above_the_table(read):
    text = "lat,lon,zone|52.5,13.4,GMT||time,temp|2024-01-01,3|2024-01-02,4|2024-01-03,5"
    assert read(text, cuts=[3]).values.tolist() == [3, 4, 5]


def test_text_that_starts_like_compressed_data(read, monkeypatch):
    monkeypatch.setattr(delimited_rows, "_PIECE_BYTES", 1)
    assert read("x^2,y|x^3,a|x^4,b", value="x^2").sequence(0) == ["x^3", "x^4"]
