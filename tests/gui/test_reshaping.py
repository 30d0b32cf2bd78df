"""Periods, differences, spans, pairs of columns and milestones in the import dialog."""

from datetime import datetime, timedelta

from onp_core import open_project
from tests.support import lines, spelled

METERS = lines(
    "time,site,meter,kwh",
    [
        [datetime(2024, 1, 1) + timedelta(hours=at), "north", meter, 500 + at * rate + at % 2 * 0.5]
        for at in range(21 * 24)
        for meter, rate in (("gas", 1), ("power", 2))
    ],
)


def test_a_meter_is_reshaped_and_saved(user, write):
    user.open(write(METERS, "meters.csv"))
    assert user.find("Values are running totals").isChecked()
    user.choose("Group by", "site")
    user.choose("Group by 2", "meter")
    user.choose("One value every", "Day")
    user.choose("Value of a period", "Sum")
    user.type("From", "8 January")
    assert "“From” must look like 2024-06-30" in user.text(user.dialog)
    user.type("From", "2024-01-08")
    user.type("To", "2024-01-14")
    assert user.cells("Sequences as read")[1] == ["north, power", "7", "  ".join(["48"] * 7)]
    user.click("Import")
    path = user.will_pick(user.folder / "meters.onp")
    user.menu("File", "Save")
    assert open_project(path).origin.options.every == "1d:sum"
    user.click("Import options")
    shown = [user.find(name).currentText() for name in ("Group by 2", "One value every")]
    assert (shown, user.find("To").text()) == (["meter", "Day"], "2024-01-14")
    assert "2 sequences, 14 values" in user.text(user.dialog)


def test_rows_are_counted_with_no_value_column(user, write):
    user.open(write("at,what,how\n2024-01-01 08:10,in,a\n2024-01-01 10:20,out,b\n", "a.csv"))
    user.choose("Value 2", "how")
    assert user.cells("Sequences as read")[0][2] == "in+a, out+b"
    user.choose("Value", "None")
    assert "Choose the column of values" in user.text(user.dialog)
    user.choose("One value every", "Hour")
    user.choose("Value of a period", "Number of rows")
    assert user.cells("Sequences as read")[0][2] == "1  0  1"


def test_milestones_need_no_typing(user, write):
    text = "id,made,sent,paid\nx,2024-01-13,,2024-01-15\ny,2024-01-14,2024-01-15,2024-01-16\n"
    user.open(write(text, "a.csv"))
    assert user.find("Each row is").currentText() == "A case, with a date a step"
    user.click("Import")
    assert spelled(user.document.database()) == ["made paid", "made sent paid"]


def test_another_of_stacked_tables_is_chosen(user, write):
    user.open(write("k,n\na,1\nb,2\na,3\nb,5\n\nsky,hours,m\nsun,1,0\nfog,2,0\nsun,9,0\n", "a.csv"))
    user.choose("Sheet", "2: sky, hours, m")
    assert user.cells("Rows of the file")[1] == ["fog", "2", "0"]
