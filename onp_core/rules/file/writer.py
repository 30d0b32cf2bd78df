"""Writing a rules file, with the comments and the order that it had."""

import hashlib
import os
import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from onp_core.base.errors import InputError, readable
from onp_core.base.files import PathLike, cannot_write, is_stream, replacing
from onp_core.base.late import tomlkit
from onp_core.rules.file.keys import ABOUT_A_RULE, keys_of, named_rule_in
from onp_core.rules.file.merging import merged, merged_reading
from onp_core.rules.file.reader import VERSION, RuleList, read_rule_file, rules_in, text_of_file
from onp_core.rules.file.reading_keys import Keywords, keywords_in, reading_table
from onp_core.rules.file.values import Table
from onp_core.rules.named import NamedRule

_WIDTH = 100
_SEAL = "# `onp learn` may replace this file as long as nobody edits it: "
_SEAL_LINE = re.compile(rf"^{re.escape(_SEAL)}(\w+)\n?", re.MULTILINE)


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (f"{tomlkit.key(key).as_string()} = {_inline(each)}" for key, each in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    # Not every TOML reader knows the short form of the escape character.
    text = tomlkit.item(readable(value) if isinstance(value, str) else value).as_string()
    return re.sub(r"\\.", lambda found: found[0].replace(r"\e", r"\u001b"), text)


def _value_text(key: str, value: Any) -> str:
    text = _inline(value)
    if not isinstance(value, list) or len(f"{key} = {text}") <= _WIDTH:
        return text
    return "".join(["[\n", *(f"  {_inline(each)},\n" for each in value), "]"])


def _lines(table: Table) -> list[str]:
    return [f"{key} = {_value_text(key, value)}" for key, value in table.items()]


def _update(written: Any, old: Table, new: Table, keys: Iterable[str]) -> None:
    """A key that stays keeps its place and its comment."""
    for key in keys:
        if key not in new:
            written.pop(key, None)
        elif old.get(key) != new[key]:
            written[key] = tomlkit.value(_value_text(key, new[key]))


def comment(text: str) -> str:
    return "\n".join(f"# {line}" for line in re.split(r"[\x00-\x1f\x7f]+", readable(text)))


def _rule_text(named: NamedRule, in_time: bool) -> str:
    """`written` may also be only a comment, to stand above it."""
    new = keys_of(named, in_time)
    if not (tables := tomllib.loads(named.written).get("rule")):
        return "\n".join(filter(None, [named.written, "[[rule]]", *_lines(new)]))
    (typed,) = tables
    old = keys_of(named_rule_in(typed), in_time)
    if not (changed := _differing(old, new)):
        return named.written
    if not set(changed) <= set(ABOUT_A_RULE):  # it may have been typed in another form
        counting = (key for key in typed | new if key not in ABOUT_A_RULE)
        changed += [key for key in counting if (key in typed) != (key in new)]
    document = tomlkit.parse(named.written + "\n")
    _update(document["rule"][0], typed, new, dict.fromkeys(changed))
    return str(tomlkit.dumps(document)).strip("\n")


def _head_text(rules: RuleList) -> str:
    head = _SEAL_LINE.sub("", rules.head)
    typed, new = tomllib.loads(head), reading_table(rules.reading)
    document = tomlkit.parse(head + "\n" if head else "")
    document.pop("rule", None)
    if "version" not in typed:
        document["version"] = VERSION
    if "reading" in typed:
        old, new = (reading_table(keywords_in(each)) for each in (typed["reading"], new))
        _update(document["reading"], old, reading_table(rules.reading), _differing(old, new))
    elif new:
        return "\n".join([tomlkit.dumps(document).strip("\n"), "", "[reading]", *_lines(new)])
    return str(tomlkit.dumps(document)).strip("\n")


def _differing(old: Table, new: Table) -> list[str]:
    return [key for key in old | new if old.get(key) != new.get(key)]


def text_of(rules: RuleList) -> str:
    parts = [_head_text(rules), *(_rule_text(each, rules.in_time) for each in rules)]
    return "\n\n".join(parts) + "\n"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def sealed(text: str) -> str:
    return f"{_SEAL}{_digest(text)}\n{text}"


def _has_content(path: PathLike) -> bool:
    return not is_stream(path) and os.path.isfile(path) and os.path.getsize(path) > 0


def refuse_to_replace_edits(path: PathLike) -> None:
    if not _has_content(path):
        return
    try:
        text = text_of_file(path)
    except InputError:
        text = ""
    if (seal := _SEAL_LINE.match(text)) is None or seal[1] != _digest(text[seal.end() :]):
        why = "it was edited since it was learned" if seal else "it was not learned, or was edited"
        raise cannot_write(
            path, f"{why}, and that would be lost. Choose another name, or delete it"
        )


def _write_text(text: str, path: PathLike) -> None:
    with replacing(path) as stream:
        stream.write(text.encode())


def save_learned(rules: RuleList, path: PathLike) -> None:
    """In place of rules that were learned earlier, if nobody has edited those."""
    refuse_to_replace_edits(path)
    if not rules and _has_content(path):
        raise cannot_write(path, "no rule was learned, and those that it holds would be lost")
    _write_text(sealed(text_of(rules)), path)


@dataclass(frozen=True)
class SeenFile:
    """The rules file that was last read or saved, to tell later who has changed what."""

    path: str = ""
    text: str = ""
    reading: dict[str, Any] = field(default_factory=dict)
    """Our own keywords then, as far as the file had a say on them."""

    @classmethod
    def of(cls, path: PathLike, text: str, ours: Keywords) -> "SeenFile":
        theirs = rules_in(text).reading
        reading = {key: value for key, value in ours.items() if key in theirs}
        return cls(readable(os.path.realpath(path)), text, reading)


def save_rules(rules: RuleList, path: PathLike, seen: SeenFile | None = None) -> SeenFile:
    """Into the file that is there, if any. A new file takes the comments of the one `seen`."""
    ours, seen = rules.reading, seen or SeenFile()
    earlier = rules_in(seen.text)
    if _has_content(path):
        try:
            theirs = read_rule_file(path)
        except InputError as error:
            raise cannot_write(path, f"what it holds would be lost. {error}".rstrip(".")) from None
        is_the_same = seen.path == readable(os.path.realpath(path))
        reading = merged_reading(ours, theirs.reading, seen.reading if is_the_same else {})
        items = merged(rules, theirs, earlier if is_the_same else ())
        rules = replace(rules, items=items, reading=reading, head=theirs.head)
    elif seen.text:
        reading = merged_reading(ours, earlier.reading, seen.reading)
        rules = replace(rules, reading=reading, head=earlier.head)
    _write_text(text := text_of(rules), path)
    return SeenFile.of(path, text, ours)
