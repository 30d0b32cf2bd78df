import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from onp_core import Gap, InputError, Pattern, SequenceDatabase, mine
from onp_core.model.pattern import is_compact
from tests.support import AWKWARD_SYMBOLS, small_gaps

names = st.one_of(
    st.sampled_from([*AWKWARD_SYMBOLS, "-1", "1.5", "ab", "¬", "!", "[0,1]", " "]),
    st.text(min_size=1, max_size=3),
)


@settings(max_examples=300)
@given(st.one_of(st.just(list("aB1é")), st.lists(names, min_size=1)), small_gaps(), st.data())
def test_parsing_what_was_written_gives_the_same_pattern(alphabet, gap, data):
    symbols = data.draw(st.lists(st.sampled_from(alphabet), min_size=1, max_size=4))
    absent = [data.draw(st.sampled_from([None, *alphabet])) for _ in symbols[1:]]
    pattern = Pattern(tuple(symbols), tuple(absent), Gap(*gap), is_compact(alphabet))
    parsed = Pattern.parse(str(pattern), alphabet)
    assert (parsed, str(parsed)) == (pattern, str(pattern))


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        (" A [0, 2] !G C", "A[0,2]¬GC"),
        ('login[0,2]!"confirm order"pay', 'login [0,2] ¬"confirm order" pay'),
        ('"-1"[0,*]2', '"-1" [0,*] 2'),
    ],
)
def test_notation(typed, printed):
    assert str(Pattern.parse(typed)) == printed


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "Expected a symbol at character 1"),
        ("A[0,2", "Expected a gap .* at character 2: A▸"),
        ("A[0,2]", "Expected a symbol at character 7"),
        ("A[0,2]!", "Expected a symbol at character 8"),
        ("A[3,2]C", "above the maximum gap .* at character 2"),
        ("A[0,2]C[0,1]A", "same limits.* at character 8"),
        ('A[0,2]"C', "never closed at character 7"),
        ("A[0,2]!XC", "no symbol 'X' at character 8"),
    ],
)
def test_errors_point_at_the_place(text, message):
    with pytest.raises(InputError, match=message):
        Pattern.parse(text, set("ACG"))


@pytest.mark.parametrize("alphabet", ["abc", AWKWARD_SYMBOLS])
def test_exported_text_is_the_printed_text(alphabet):
    result = mine(SequenceDatabase.from_sequences([list(alphabet) * 3]), (0, 2), 3, max_length=3)
    assert result.to_frame()["pattern"].to_list() == [str(row.pattern) for row in result]
