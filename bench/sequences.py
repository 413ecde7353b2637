"""Times a search for MOEX's sequences in made-up days: `python -m bench.sequences`."""

import random
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from time import perf_counter

from engine.rules.edition import editions_in
from engine.surveillance.rules import Surveillance
from engine.surveillance.search import Search
from schemas.oversight.sequences import OrderEvent
from schemas.settings import SHIPPED_RULES
from venue.rulebooks import read_rule_files
from venue.scanning.program import matches_of

OPENING, SESSION_SECONDS = datetime(2026, 3, 3, 7, tzinfo=UTC), 8 * 3600


def day(orders: int, members: int, products: int) -> list[OrderEvent]:
    """One order in ten is large. Within two minutes, three in ten trade and the rest are cancelled."""
    chance, events = random.Random(1), []
    for number in range(orders):
        entered = OrderEvent(
            id=f"order {number}",
            kind="entered",
            at=OPENING + timedelta(seconds=chance.uniform(0, SESSION_SECONDS)),
            process="book",
            entry=number,
            member=f"M{chance.randrange(members)}",
            product=(product := f"P{chance.randrange(products)}"),
            book=product,
            order=str(number),
            ref=str(number),
            side=chance.choice(("buy", "sell")),
            lots=200 if chance.random() < 0.1 else 10,
            price=Decimal(100),
        )
        kind, at = (
            "traded" if chance.random() < 0.3 else "cancelled",
            entered.at + timedelta(seconds=chance.uniform(0, 120)),
        )
        events += [entered, entered.model_copy(update={"id": f"end {number}", "kind": kind, "at": at})]
    return events


def main() -> None:
    sequences = editions_in(read_rule_files(SHIPPED_RULES, ["moex"]))[0][Surveillance].sequences
    print("events members products sightings python_seconds library_seconds")
    for orders, members, products in ((25_000, 50, 20), (100_000, 50, 20), (25_000, 1, 1), (100_000, 1, 1)):
        events, began = day(orders, members, products), perf_counter()
        search, prepared = Search(sequences, events, []), perf_counter()
        sightings = len(matches_of(search))
        print(len(events), members, products, sightings, f"{prepared - began:.1f}", f"{perf_counter() - prepared:.1f}")


if __name__ == "__main__":
    main()
