"""Twenty checks on one order, against GoRules ZEN as a decision table or as one expression, whichever is faster."""

import json
import random
from dataclasses import asdict, dataclass
from datetime import UTC
from decimal import Decimal

import zen
from pydantic import TypeAdapter

from bench.measure import Result, fastest
from engine.rules.checks import Checks

ORDERS = 5000

# Each requirement as Tradehall writes it, and as ZEN does where that differs.
REQUIREMENTS = [
    ('status = "admitted"', 'status == "admitted"'),
    ("member != client", None),
    ("resident or export", None),
    ("lots > 0", None),
    ("price > 0", None),
    ("lots <= auction_lots", None),
    ("live_lots + lots <= auction_lots", None),
    ("price is a multiple of step", "price % step == 0"),
    ("price >= opening_price", None),
    ("price <= opening_price * 1.2", None),
    ("price * lots <= cash", None),
    ("price * lots >= 1000", None),
    ("second >= 0", None),
    ("second < 600", None),
    ('side in ["buy", "sell"]', None),
    ("side != client_side", None),
    ("qualified or price * lots < 10000000", None),
    ("visible <= lots", None),
    ("visible >= 0", None),
    ("live_orders < 100", None),
]


@dataclass(slots=True)
class Facts:
    member: str
    lots: int
    price: Decimal
    second: int
    client: str = "AGRO"
    status: str = "admitted"
    side: str = "buy"
    client_side: str = "sell"
    resident: bool = True
    export: bool = False
    qualified: bool = False
    auction_lots: int = 100
    live_lots: int = 10
    live_orders: int = 3
    visible: int = 1
    step: Decimal = Decimal("0.5")
    opening_price: Decimal = Decimal(15000)
    cash: Decimal = Decimal(10**7)


def _orders() -> list[Facts]:
    """No two alike. About one in ten is refused."""
    chance = random.Random(1)
    return [
        Facts(f"M{number}", chance.randint(1, 94), 14900 + Decimal(chance.randint(0, 6000)) / 2, chance.randint(0, 615))
        for number in range(ORDERS)
    ]


def _table() -> zen.ZenDecision:
    rows = [
        {"_id": str(number), "broken": f"not ({theirs or ours})", "rule": f'"r{number}"'}
        for number, (ours, theirs) in enumerate(REQUIREMENTS)
    ]
    table = {
        "hitPolicy": "collect",
        "inputs": [{"id": "broken", "name": "broken"}],
        "outputs": [{"id": "rule", "name": "rule", "field": "rule"}],
        "rules": rows,
    }
    return _decision("decisionTableNode", table)


def _expression() -> zen.ZenDecision:
    truths = ", ".join(theirs or ours for ours, theirs in REQUIREMENTS)
    return _decision("expressionNode", {"expressions": [{"id": "all", "key": "holds", "value": f"[{truths}]"}]})


def _decision(kind: str, content: object) -> zen.ZenDecision:
    nodes = [
        {"id": "in", "name": "in", "type": "inputNode"},
        {"id": "checks", "name": "checks", "type": kind, "content": content},
        {"id": "out", "name": "out", "type": "outputNode"},
    ]
    edges = [{"id": a + b, "sourceId": a, "targetId": b} for a, b in (("in", "checks"), ("checks", "out"))]
    return zen.ZenEngine().create_decision(json.dumps({"nodes": nodes, "edges": edges}))


def rules_vs_zen() -> Result:
    written = [
        {"id": f"r{number}", "clause": "1", "require": ours, "message": "The order of {member} is refused."}
        for number, (ours, _) in enumerate(REQUIREMENTS)
    ]
    checks = TypeAdapter(Checks[Facts]).validate_python(written)
    table, expression, orders = _table(), _expression(), _orders()
    contexts = [json.dumps(asdict(order), default=float) for order in orders]

    def ours(_: None) -> list[list[str]]:
        return [[breach.rule for breach in checks.broken(order, UTC)] for order in orders]

    def by_table(_: None) -> list[list[str]]:
        return [[row["rule"] for row in table.evaluate(context)["result"]] for context in contexts]

    def by_expression(_: None) -> list[list[str]]:
        verdicts = (expression.evaluate(context)["result"]["holds"] for context in contexts)
        return [[f"r{number}" for number, holds in enumerate(each) if not holds] for each in verdicts]

    assert ours(None) == by_table(None) == by_expression(None), "the engines refuse differently"
    seconds = fastest({"ours": ours, "table": by_table, "expression": by_expression}, None)
    mine, peer = seconds.pop("ours") / ORDERS * 1e6, min(seconds.values()) / ORDERS * 1e6
    return Result("rules_vs_zen", peer / mine, f"{mine:.1f} µs", f"{peer:.1f} µs")
