"""Parses an expression of the rule language into a tree. docs/rules.md describes the grammar."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from engine.rules.documents import instead_of_comma
from engine.rules.validation import Advice

MOST_CHARACTERS = 2000
MOST_TOKENS = 200
MOST_NESTING = 20
MOST_DIGITS = 18
"""Before the point, and again after it."""

_TOKEN = re.compile(
    r"""\s*(?:
      (?P<date>[0-9]{4}-[0-9]{2}-[0-9]{2})
    | (?P<time>[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?)
    | (?P<comma>[0-9]+,[0-9]+)
    | (?P<number>[0-9]+(?:\.[0-9]+)?(?:\ ?%)?)
    | (?P<text>"[^"]*"|'[^']*')
    | (?P<word>[^\W0-9]\w*(?:\.\w+)*)
    | (?P<sign><=|>=|==|!=|[-+*/<>=()\[\],≤≥≠×−])
    | (?P<stray>\S)
    )""",
    re.VERBOSE,
)
_COMPARISONS = {"<": "<", "<=": "<=", ">": ">", ">=": ">=", "=": "=", "==": "=", "!=": "!=", "in": "in"}
_TYPESET = str.maketrans({"≤": "<=", "≥": ">=", "≠": "!=", "×": "*", "−": "-"})
_INSTEAD = {
    **dict.fromkeys("\"'", "Close the text with the same quote."),
    **dict.fromkeys("“”„«»‘’", 'Put text in straight quotes: "admitted".'),
    "&": "Write 'and'.",
    "|": "Write 'or'.",
    "!": "Write 'not'.",
    "%": "Write a percentage as 5%, and test a remainder with 'is a multiple of'.",
}
_KEYWORDS = {"and", "or", "not", "in", "is", "if", "then", "else"}
_TRUTHS = {"yes": True, "true": True, "no": False, "false": False}
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}


@dataclass(frozen=True)
class Node:
    """`op` is an operator, or one of: value, fact, list, call."""

    op: str
    args: tuple["Node", ...] = ()
    value: Any = None


def parse(source: str) -> Node:
    if len(source) > MOST_CHARACTERS:
        raise Advice(f"the expression is longer than {MOST_CHARACTERS} characters", "Split the rule.")
    tokens = [_token(match) for match in _TOKEN.finditer(source.strip())]
    if len(tokens) > MOST_TOKENS:
        raise Advice(f"the expression has more than {MOST_TOKENS} parts", "Split the rule.")
    parser = _Parser(tokens)
    tree = parser.expression()
    if parser.tokens:
        raise parser.unexpected("an operator, 'and' or 'or'")
    return tree


def _token(match: re.Match[str]) -> tuple[str, str]:
    kind, text = str(match.lastgroup), match.group().strip()
    if kind == "comma":
        advice = f"{instead_of_comma(text)}, or put a space after a comma between two numbers."
        raise Advice(f"'{text}' has a decimal comma", advice)
    if kind == "stray":
        raise Advice(f"'{text}' is out of place", _INSTEAD.get(text, "Remove it."))
    return kind, text.translate(_TYPESET) if kind == "sign" else text


class _Parser:
    def __init__(self, tokens: list[tuple[str, str]]) -> None:
        self.tokens = tokens[::-1]
        self.nesting = 0

    def take(self, *texts: str) -> str | None:
        return self.tokens.pop()[1] if self.tokens and self.tokens[-1][1] in texts else None

    def expect(self, text: str) -> None:
        if not self.take(text):
            raise self.unexpected(f"'{text}'")

    def unexpected(self, wanted: str) -> Advice:
        found = f"'{self.tokens[-1][1]}' is out of place" if self.tokens else "the expression ends too soon"
        return Advice(found, f"Expected {wanted}.")

    def expression(self) -> Node:
        self.nesting += 1
        if self.nesting > MOST_NESTING:
            raise Advice(f"the expression is nested more than {MOST_NESTING} deep", "Split the rule.")
        if self.take("if"):
            condition = self.expression()
            self.expect("then")
            chosen = self.expression()
            self.expect("else")
            tree = Node("if", (condition, chosen, self.expression()))
        else:
            tree = self.chain(lambda: self.chain(self.negation, "and"), "or")
        self.nesting -= 1
        return tree

    def chain(self, operand: Callable[[], Node], *operators: str) -> Node:
        tree = operand()
        while operator := self.take(*operators):
            tree = Node(operator, (tree, operand()))
        return tree

    def negation(self) -> Node:
        return Node("not", (self.negation(),)) if self.take("not") else self.comparison()

    def comparison(self) -> Node:
        left = self.sum()
        if operator := self.take(*_COMPARISONS):
            test = Node(_COMPARISONS[operator], (left, self.sum()))
            if self.take(*_COMPARISONS):
                raise Advice("comparisons cannot follow each other", "Write a < b and b < c.")
            return test
        if self.take("not"):
            self.expect("in")
            return Node("not", (Node("in", (left, self.sum())),))
        if not self.take("is"):
            return left
        negated = self.take("not")
        if self.take("given"):
            test = Node("is given", (left,))
        elif self.take("a") and self.take("multiple") and self.take("of"):
            test = Node("is a multiple of", (left, self.sum()))
        else:
            raise self.unexpected("'is given' or 'is a multiple of'; compare values with =")
        return Node("not", (test,)) if negated else test

    def sum(self) -> Node:
        return self.chain(lambda: self.chain(self.signed, "*", "/"), "+", "-")

    def signed(self) -> Node:
        if not self.take("-"):
            return self.operand()
        positive = self.signed()
        if positive.op == "value" and type(positive.value) in (int, Decimal, timedelta):
            number = positive.value
            return Node("value", value=number.copy_negate() if isinstance(number, Decimal) else -number)
        return Node("*", (Node("value", value=-1), positive))

    def operand(self) -> Node:
        if self.take("("):
            tree = self.expression()
            self.expect(")")
            return tree
        if self.take("["):
            return Node("list", self.until("]"))
        if not self.tokens or self.tokens[-1][0] == "sign" or self.tokens[-1][1] in _KEYWORDS:
            raise self.unexpected("a fact, a number or text in quotes")
        kind, text = self.tokens.pop()
        if kind != "word":
            return Node("value", value=self.literal(kind, text))
        if text in _TRUTHS:
            return Node("value", value=_TRUTHS[text])
        return Node("call", self.until(")"), text) if self.take("(") else Node("fact", value=text)

    def until(self, closing: str) -> tuple[Node, ...]:
        items = [self.expression()]
        while self.take(","):
            items.append(self.expression())
        self.expect(closing)
        return tuple(items)

    def literal(self, kind: str, text: str) -> Any:
        if kind == "text":
            return text[1:-1]
        try:
            if kind == "date":
                return date.fromisoformat(text)
            if kind == "time":
                return time.fromisoformat(text if text[2] == ":" else f"0{text}")
            if any(len(digits) > MOST_DIGITS for digits in text.rstrip("% ").split(".")):
                raise ValueError(text)
            if text.endswith("%"):
                return Decimal(f"{text.rstrip('% ')}E-2")
            if unit := self.take(*_SECONDS, *(f"{unit}s" for unit in _SECONDS)):
                return timedelta(microseconds=round(Fraction(text) * 10**6 * _SECONDS[unit.removesuffix("s")]))
        except (ValueError, OverflowError) as error:
            raise Advice(f"'{text}' is out of range", f"Check its digits. A number may have {MOST_DIGITS}.") from error
        return Decimal(text) if "." in text else int(text)
