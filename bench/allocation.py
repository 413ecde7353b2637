"""`python -m bench.allocation`: how long the allocation of a large joint auction takes."""

import random
from decimal import Decimal
from time import process_time

from engine.auction.allocation import allocated
from engine.auction.book import Award
from engine.auction.rules import Allocation
from schemas.auction.registers import Order

LOTS, ORDERS, CLIENTS = 1_000_000, 1000, 50


def main() -> None:
    chance = random.Random(1)
    rules = Allocation(
        clause="3.7.3",
        spare_lots="smallest share first",
        served="largest share first",
        average_rounded_to=Decimal("0.01"),
    )
    awards = [
        Award(Order.model_construct(number=number), LOTS // ORDERS, Decimal(15000 + 50 * chance.randrange(40)))  # type: ignore[call-arg]
        for number in range(ORDERS)
    ]
    shares = {f"C{number}": LOTS // CLIENTS + chance.randrange(1000) for number in range(CLIENTS)}
    began = process_time()
    allocated(awards, shares, "sell", rules)
    print(f"{LOTS:,} lots in {ORDERS:,} orders among {CLIENTS} clients: {process_time() - began:.2f} s")


if __name__ == "__main__":
    main()
