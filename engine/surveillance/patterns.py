"""Works out the facts about new trades, and finds the patterns that hold of them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import tzinfo
from decimal import Decimal
from itertools import groupby

from engine.rounding import rounded
from engine.rules.expressions import F, shown
from engine.rules.facts import GROUP
from engine.surveillance.rules import CounterpartyFacts, Pattern, RivalFacts, Surveillance, TradeFacts
from schemas.oversight.surveillance import ReviewedTrade

Trades = Sequence[ReviewedTrade]
_Case = tuple[F, tuple[str, str], Trades]
"""Facts, the two members whom they are about, and the trades that show them."""


@dataclass(frozen=True)
class Sighting:
    pattern: str
    clause: str
    product: str
    members: tuple[str, ...]
    text: str
    values: dict[str, str | None]
    trades: list[str]


def sightings(
    remembered: Iterable[ReviewedTrade], new: Collection[str], rules: Surveillance, zone: tzinfo
) -> Iterator[Sighting]:
    """`new` names those of the trades that no review has seen."""
    in_order = sorted(remembered, key=lambda each: (each.product, each.at, each.contest or "", each.trade))
    for _, group in groupby(in_order, lambda each: each.product):
        trades = list(group)
        yield from _held(rules.trades, _single_trades(trades, new), zone)
        yield from _held(rules.rivals, _rivals(trades, new), zone)
        yield from _held(rules.counterparties, _counterparties(trades, new), zone)


def _held(patterns: list[Pattern[F]], cases: Iterator[_Case[F]], zone: tzinfo) -> Iterator[Sighting]:
    for facts, members, trades in cases if patterns else ():
        for pattern in patterns:
            if pattern.when.holds(facts):
                yield Sighting(
                    pattern=pattern.id,
                    clause=pattern.clause,
                    product=trades[0].product,
                    members=tuple(sorted(set(members))),
                    text=pattern.message.filled(facts, zone),
                    values={
                        fact.name: shown(fact.read(facts), zone) for fact in pattern.when.reads if fact.kind != GROUP
                    },
                    trades=[each.trade for each in trades],
                )


def _by_contest(trades: Trades) -> Iterator[list[ReviewedTrade]]:
    """A trade that no contest gave stands alone."""
    return (list(group) for _, group in groupby(trades, lambda each: each.contest or (each.trade,)))


def _single_trades(trades: Trades, new: Collection[str]) -> Iterator[_Case[TradeFacts]]:
    count, quantity, value = 0, Decimal(0), Decimal(0)
    for together in _by_contest(trades):
        average = value / quantity if quantity else None
        for trade in together:
            if trade.trade in new:
                shown_average = None if average is None else rounded(average, Decimal("0.0001"))
                deviation = _percent(trade.price - average, average) if average else None
                yield TradeFacts(trade, count, shown_average, deviation), (trade.buyer, trade.seller), [trade]
        count += len(together)
        quantity += sum(trade.quantity for trade in together)
        value += sum(trade.quantity * trade.price for trade in together)


class _Contest:
    def __init__(self, trades: Trades) -> None:
        self.bidders = set(trades[0].bidders)
        self.won_by: dict[str, list[ReviewedTrade]] = {}
        self.gain_percent = Decimal(0)
        for trade in trades:
            self.won_by.setdefault(str(trade.winner), []).append(trade)
            if opening := trade.opening_price:
                self.gain_percent = max(self.gain_percent, _percent(trade.price - opening, opening))

    def sole_winner(self, member: str, rival: str) -> str | None:
        """Whichever of the two won something, if the other won nothing."""
        winners = [each for each in (member, rival) if each in self.won_by]
        return winners[0] if len(winners) == 1 else None


def _rivals(trades: Trades, new: Collection[str]) -> Iterator[_Case[RivalFacts]]:
    entered: defaultdict[str, list[_Contest]] = defaultdict(list)
    for together in _by_contest([trade for trade in trades if trade.contest]):
        latest = _Contest(together)
        for bidder in latest.bidders:
            entered[bidder].append(latest)
        for member in latest.won_by if together[0].trade in new else ():
            for rival in sorted(latest.bidders - {member}):
                meetings = [contest for contest in entered[member] if rival in contest.bidders]
                yield _rivalry(together[0].product, member, rival, meetings)


def _rivalry(product: str, member: str, rival: str, meetings: list[_Contest]) -> _Case[RivalFacts]:
    winners = [contest.sole_winner(member, rival) for contest in meetings]
    turns = 0
    while turns < len(winners) and winners[-1 - turns] == (member, rival)[turns % 2]:
        turns += 1
    gain = max(contest.gain_percent for contest in meetings)
    facts = RivalFacts(product, member, rival, len(meetings), winners.count(member), winners.count(rival), turns, gain)
    won = [trade for contest in meetings for each in (member, rival) for trade in contest.won_by.get(each, ())]
    return facts, (member, rival), won


def _counterparties(trades: Trades, new: Collection[str]) -> Iterator[_Case[CounterpartyFacts]]:
    between: defaultdict[tuple[str, str], list[ReviewedTrade]] = defaultdict(list)
    for trade in trades:
        between[min(trade.buyer, trade.seller), max(trade.buyer, trade.seller)].append(trade)
    total = _quantity(trades)
    for (member, other), theirs in between.items():
        if any(trade.trade in new for trade in theirs):
            quantity, bought = _quantity(theirs), _quantity([trade for trade in theirs if trade.buyer == member])
            returned, share = min(bought, quantity - bought), _percent(quantity, total)
            facts = CounterpartyFacts(theirs[0].product, member, other, len(theirs), quantity, returned, share)
            yield facts, (member, other), theirs


def _quantity(trades: Trades) -> Decimal:
    return sum((trade.quantity for trade in trades), Decimal(0))


def _percent(part: Decimal, whole: Decimal) -> Decimal:
    return rounded(abs(100 * part / whole), Decimal("0.01")) if whole else Decimal(0)
