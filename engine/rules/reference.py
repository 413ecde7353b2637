"""The keys of rule files and the facts of their expressions, read off the types that check them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from engine.rules.calendar import DueTime
from engine.rules.checks import Checks
from engine.rules.expressions import Condition, Formula, Template, Written, shown
from engine.rules.facts import GROUP, KINDS, Fact, facts_of, list_of
from engine.rules.sections import Cited, Section, sections
from engine.rules.table import about

_WRITTEN: dict[type, str] = {Checks: "checks", Condition: "a condition", Formula: "a formula", Template: "a message"}


@dataclass(frozen=True)
class RuleKey:
    name: str
    """With * for a name of the venue's own or an item of a list."""
    takes: str
    default: str | None
    """None if the key is required."""
    meaning: str
    scope: type | None = None
    """The facts that it may name."""


def keys_of(section: type[Section]) -> list[RuleKey]:
    return list(_keys(section, section.key, (section,)))


def scopes(keys: Iterable[RuleKey]) -> dict[type, list[str]]:
    """Each set of facts, with the keys whose expressions may name them."""
    users = defaultdict[type, list[str]](list)
    for key in keys:
        if key.scope:
            users[key.scope].append(key.name)
    return users


def kind_of(fact: Fact) -> str:
    kind = _one_of(fact.choices) if fact.choices and fact.kind in KINDS.values() else fact.kind
    return f"{kind}; may be absent" if fact.optional else kind


def _keys(model: type[BaseModel], path: str, around: tuple[type, ...]) -> Iterator[RuleKey]:
    for attribute, field in model.model_fields.items():
        if issubclass(model, Cited) and attribute in Cited.model_fields:
            continue
        name, leaves = f"{path}.{field.alias or attribute}", list(_leaves(field.annotation))
        scope = next((get_args(leaf)[0] for leaf, _ in leaves if _is_written(leaf)), None)
        models = [(leaf, within) for leaf, within in leaves if isinstance(leaf, type) and issubclass(leaf, BaseModel)]
        meaning = field.description or next((about(leaf) for leaf, _ in models), "") or (about(scope) if scope else "")
        yield RuleKey(name, _takes(field.annotation), _default(field), " ".join(meaning.split()), scope)
        for leaf, within in models:
            if leaf not in (*around, DueTime):
                yield from _keys(leaf, name + within, (*around, leaf))


def _is_written(annotation: Any) -> bool:
    return isinstance(origin := get_origin(annotation), type) and issubclass(origin, Checks | Written)


def _leaves(annotation: Any, within: str = "") -> Iterator[tuple[Any, str]]:
    """The types inside options, lists and mappings."""
    origin, args = get_origin(annotation), get_args(annotation)
    if origin is None or origin is Literal or _is_written(annotation):
        yield annotation, within
    elif origin is Annotated:
        yield from _leaves(args[0], within)
    elif origin in (Union, UnionType):
        for option in args:
            yield from _leaves(option, within)
    else:
        yield from _leaves(args[-1] if issubclass(origin, Mapping) else args[0], f"{within}.*")


def _takes(annotation: Any) -> str:
    origin, args = get_origin(annotation), get_args(annotation)
    if annotation is DueTime:
        return "[a deadline](rules.md#deadlines-and-the-calendar)"
    if origin is None:
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            return "keys, with a clause" if issubclass(annotation, Cited) else "keys"
        return "a whole number" if annotation is int else KINDS.get(annotation, "a value")
    if origin is Annotated:
        return _takes(args[0])
    if origin in (Union, UnionType):
        return " or ".join(dict.fromkeys(_takes(option) for option in args if option is not NoneType))
    if origin is Literal:
        return _one_of(args)
    if _is_written(annotation):
        return _WRITTEN.get(origin) or getattr(origin, "called", "an expression")
    if issubclass(origin, Mapping):
        names = _takes(args[0]) if get_origin(args[0]) is Literal else "name"
        return f"by {names}: {_takes(args[1])}"
    return list_of(_takes(args[0]))


def _one_of(choices: Sequence[object]) -> str:
    return " / ".join(f"`{choice}`" for choice in choices)


def _default(field: FieldInfo) -> str | None:
    if field.is_required():
        return None
    value = field.get_default(call_default_factory=True)
    return "" if isinstance(value, BaseModel | Checks | Mapping) else shown(value, UTC) or ""


def reference() -> str:
    """docs/rule-reference.md."""
    every = {section: keys_of(section) for _, section in sorted(sections().items())}
    lines = [
        "# Rule reference",
        "",
        "Every key of a rule file, and every fact that an expression may name. [rules.md](rules.md) explains the",
        "language. `tradehall rules reference > docs/rule-reference.md` writes this page from the types that check",
        "rule files, so edit those and not this.",
        "",
        '`*` stands for a name of your own, or for an item of a list. Keys "with a clause" also take `clause`, which',
        "is required, and `sample`.",
        "",
        ", ".join(f"[{section.key}](#{section.key})" for section in every),
    ]
    for section, keys in every.items():
        lines += _section(section, keys)
    users = scopes(key for keys in every.values() for key in keys)
    groups = _shared_groups(users)
    lines += ["", "## Facts"]
    for scope, names in users.items():
        lines += ["", f"### For {', '.join(f'`{name}`' for name in names)}", "", about(scope)]
        lines += _facts((fact for fact in facts_of(scope).values() if "." not in fact.name), groups)
    lines += ["", "## Groups of facts", "", "A group's facts follow its name and a dot, as in `member.status`."]
    for group, title in groups.items():
        lines += ["", f"### {title}", *_facts((f for f in facts_of(group).values() if "." not in f.name), groups)]
    return "\n".join(lines).replace("\n\n\n", "\n\n") + "\n"


def _section(section: type[Section], keys: list[RuleKey]) -> list[str]:
    notes = [about(section)]
    if issubclass(section, Cited):
        notes.append("It takes a clause.")
    if section.needs:
        notes.append(f"It needs {', '.join(f'`{key}`' for key in section.needs)}.")
    if not section.public:
        notes.append("Only staff and auditors may read it.")
    rows = [
        (f"`{key.name.partition('.')[2]}`", key.takes, "required" if key.default is None else key.default, key.meaning)
        for key in keys
    ]
    return ["", f"## {section.key}", "", " ".join(notes), *_table(("Key", "Takes", "If left out", "Meaning"), rows)]


def _shared_groups(users: Iterable[type]) -> dict[type, str]:
    """A title for each group, so that it is listed once however many rules may name it."""
    titles: dict[type, str] = {}
    for fact in (fact for scope in users for fact in facts_of(scope).values()):
        if fact.group and fact.group not in titles:
            taken = sum(group.__name__ == fact.group.__name__ for group in titles)
            titles[fact.group] = f"{fact.group.__name__} group{f' {taken + 1}' if taken else ''}"
    return titles


def _facts(facts: Iterable[Fact], groups: dict[type, str]) -> list[str]:
    def kind(fact: Fact) -> str:
        title = groups[fact.group] if fact.group else ""
        return kind_of(fact).replace(GROUP, f"[{title}](#{title.lower().replace(' ', '-')})" if title else GROUP)

    return _table(("Fact", "Is", "Meaning"), [(f"`{f.name}`", kind(f), " ".join(f.meaning.split())) for f in facts])


def _table(heads: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in (heads, *rows)]
    return ["", lines[0], "|---" * len(heads) + "|", *lines[1:]] if rows else []
