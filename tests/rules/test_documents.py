"""Files as people save them."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.rules.documents import MOST_BYTES, MOST_DEPTH, MOST_VALUES, Mistakes, decode, parse

TEXT = "name: Пшеница\nat: 15:00\nclause: 3.10\nstep: 0.1\nexport: no\ncode: 007\nday: 2026-03-10\nnone:\n"
MEANT = {
    "name": "Пшеница",
    "at": "15:00",
    "clause": "3.10",
    "step": "0.1",
    "export": "no",
    "code": "007",
    "day": "2026-03-10",
    "none": None,
}


def read(content, file="a.yaml"):
    return parse(file, decode(file, content if isinstance(content, bytes) else content.encode()))


@pytest.mark.parametrize(
    "saved",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        ("\ufeff" + TEXT).encode("utf-8-sig"),
        ("\ufeff" + TEXT).encode("utf-16-le"),
        ("\ufeff" + TEXT.replace("\n", "\r\n")).encode("utf-16-be"),
        TEXT.encode("utf-32"),
        TEXT.replace("\n", "\r\n").encode() + b"\x1a",
        TEXT.replace("\n", "\r").encode(),
        f"---\n{TEXT}---\n".encode(),
    ],
    ids=range(9),
)
def test_a_file_reads_as_it_was_meant_however_it_was_saved(saved):
    assert read(saved) == MEANT


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("a:\n  b: 1\n\tc: 2\n", "a.yaml:3: this line has a tab. Indent with spaces."),
        ("a:\n\t- 1\n", "a.yaml:2: this line has a tab"),
        ("a: 1\nb: 2\na: 3\n", "a.yaml:3: 'a' is given twice, first on line 1"),
        ("a: 1\nb: {price: 15,5}\n", "a.yaml:2: '15,5' has a decimal comma. Write 15.5"),
        ("a: 1\nb: {price: 15,5, lots: 1}\n", "a.yaml:2: '15,5' has a decimal comma"),
        ("я: 1\nставки: [-0,5, 1]\n", "a.yaml:2: '-0,5' has a decimal comma"),
        ("a: 1\nwhen: !member.resident\n", "a.yaml:2: a value cannot start with '!'. Write 'not'"),
        ("a: !!python/object/apply:os.getcwd []\n", "a.yaml:1: a value cannot start with '!'"),
        ("a: 1\nb: {c: 1\nd: 2\n", "a.yaml:2: the bracket or quote that opens here goes wrong on line 3"),
        ('a: 1\nb: "open\nc: 2\n', "a.yaml:2: the bracket or quote that opens here"),
        ("a: 1\nb 2\nc: 3\n", "a.yaml:2: this line has no ': ' after its key"),
        ("a: 1\nmessage: Note: this\n", "a.yaml:2: this is not YAML"),
        ("a:\n\xa0\xa0b: 1\n", "a.yaml:2: this line has a no-break space"),
        ("a:\xa01\nb: 2\n", "a.yaml:1: this line has a no-break space"),
        ("```yaml\na: 1\n```\n", "a.yaml:1: this line is Markdown's"),
        ("я: я\nb: \x07\n", "a.yaml:2: this line has the unprintable character 0x7"),
        ("a: &one 1\nb: *on\n", "a.yaml:2: unknown alias 'on'. Did you mean 'one'?"),
        ("a: &a [*a]\n", "a.yaml:1: unknown alias 'a'"),
        ("a: 1\n---\nb: 2\n", "a.yaml:3: a second document starts here"),
        ("a: 1\nb: Пшеница\n".encode("cp1251"), "a.yaml:2: the text is in an encoding that the file does not name"),
        ("a: 1\n".encode("utf-16-le"), "a.yaml:1: the file is not plain text. Save it as UTF-8."),
    ],
)
def test_what_cannot_be_read_as_meant_is_refused_with_its_line(content, told):
    with pytest.raises(Mistakes) as refusal:
        read(content)
    assert str(refusal.value).startswith(told)


def test_commas_between_numbers_are_no_decimal_commas():
    assert read("a: [1, 2]\nb: [1,2,3]\nc: [0.5,1]\nd: ['1','2']") == {
        "a": ["1", "2"],
        "b": ["1", "2", "3"],
        "c": ["0.5", "1"],
        "d": ["1", "2"],
    }


def test_a_mapping_borrows_only_the_keys_that_it_lacks():
    assert read("a: &a {x: 1, y: 2}\nb: {y: 3, <<: *a}")["b"] == {"x": "1", "y": "3"}


def doubling(first, times):
    return f"a0: &a0 {first}\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(times))


@pytest.mark.parametrize(
    ("file", "content", "told"),
    [
        ("a.yaml", "#" * (MOST_BYTES + 1), "larger than 4 MiB"),
        ("a.yaml", "[" * 100_000, "nested more than 32 deep"),
        ("a.yaml", "- " * 100_000, "nested more than 32 deep"),
        ("a.json", "[" * 100_000, "nested more than 32 deep"),
        ("a.json", "[" * (MOST_DEPTH + 2) + "]" * (MOST_DEPTH + 2), "nested more than 32 deep"),
        ("a.yaml", doubling("x", 30), f"more than {MOST_VALUES:,} values"),
        ("a.yaml", doubling("x" * 100_000, 10), "aliases make the file larger than 4 MiB"),
        ("a.yaml", "- &a0 x\n" + "".join(f"- &a{n + 1} [*a{n}]\n" for n in range(99)), "nested more than 32 deep"),
    ],
    ids=["size", "brackets", "dashes", "json", "json-just-over", "aliases", "aliased-text", "aliased-depth"],
)
def test_size_nesting_and_aliases_have_limits(file, content, told):
    with pytest.raises(Mistakes, match=told):
        read(content, file)


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ('{"a": 1,\n "a": 2}', "a.json:2: 'a' is given twice"),
        ('{"a": 1,\n "b": 15,5}', "a.json:2: this is not JSON"),
        ('{"a":\n "\\ud83d"}', "a.json:2: an escape here is half of a character"),
    ],
)
def test_json_has_lines_too(content, told):
    with pytest.raises(Mistakes, match=told):
        read(content, "a.json")


@given(
    st.recursive(
        st.none() | st.text('ab "\\/\n\t[]я😀'),
        lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text('ab"\\{,:я'), inner, max_size=3),
        max_leaves=8,
    ),
    st.booleans(),
    st.sampled_from([None, 2, "\t"]),
)
def test_json_reads_as_the_standard_parser_reads_it(document, escaped, indent):
    assert parse("a.json", json.dumps(document, ensure_ascii=escaped, indent=indent)) == document


PIECES = ["a", ": ", ":", "\n", "  ", "\t", "- ", "? ", "[", "]", "{", "}", ",", "1", "&x ", "*x", "<<", '"', "'", "\\"]
PIECES += ["|", ">", "---", "...", "%YAML 9.9", "!", "#", "\\U", "\\ud800", "FFFFFFFF", "\x85", "\u2028", "\ufeff", "я"]


@settings(max_examples=500)
@given(st.binary(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_bytes_are_read_or_refused_with_a_line(content):
    for file in ("a.yaml", "a.json"):
        with suppress(Mistakes):
            assert json.dumps(read(content, file), ensure_ascii=False).encode()
