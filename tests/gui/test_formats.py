"""The import dialog on the formats that know their shape, or have parts."""

import json

from tests.support import raw, spelled


def test_an_event_log_needs_no_typing(user):
    user.open(raw("sepsis.xes.gz"))
    assert "1,050 sequences, 15,214 symbols" in user.text(user.dialog)
    user.click("Import")
    assert user.document.database().size == 15_214


def test_a_part_of_a_json_file_and_its_itemsets(user, write):
    parts = {"new": [{"step": "in"}, {"step": "out"}], "old": [{"step": [["a", "b"], ["c"]]}]}
    user.open(write(json.dumps(parts), "log.json"))
    assert "Read the part 'new'" in user.text(user.dialog)
    user.choose("Sheet", "old")
    assert not user.find("Import").isEnabled()
    user.click("Flatten itemsets")
    user.click("Import")
    assert spelled(user.document.database()) == ["a b c"]
