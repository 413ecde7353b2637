"""What ten times the work costs. Each size runs in a fresh process, through real turns on SQLite, without Temporal."""

import multiprocessing
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from datetime import date, datetime
from decimal import Decimal
from itertools import count, groupby, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any

import psutil

from activities.turns import Turns
from bench.measure import Result
from schemas.auction.commands import Bid, Propose, auction_process
from schemas.clearing.commands import ContractOrder, OpenSection, SetSettlementPrice, house_process
from schemas.clearing.derivatives import DerivativePosition
from schemas.clearing.registers import ClearingMember
from schemas.commands import Actor, Command, Envelope
from schemas.members.admission import Admit, member_process
from schemas.money.ledger import Deposit, funds_process
from schemas.process import MOST_COMMANDS_PER_BATCH, Batch, ProcessId
from schemas.securities.commands import ConveneDay, EnterOrder, book_process, day_process
from schemas.settings import Settings
from schemas.values import Side
from store import outbox
from store.registers import StoredRegisters
from tests.support.auctions import TERMS
from venue import Venue
from worker import settle_memory

SMALL, LARGE = 10_000, 100_000
SECTIONS_EACH = 25
STAFF = Actor(name="bench", role="staff")
FUTURES = {
    "INDEX": ("110000", "110100"),
    "INDEX-FAR": ("112500", "112600"),
    "USDRUB": ("80000", "79900"),
    "CNYRUB": ("11.2", "11.25"),
}
"""Each contract's price when it is traded, and when it is cleared."""


class Floor:
    """Does by hand what the workflows do: stamps batches, and carries messages."""

    def __init__(self, data: Path) -> None:
        self.venue = Venue.open_for_trading(Settings(data=data))
        self._turns, self._numbers = Turns(self.venue), count(1)
        self.now = "2026-03-02 10:30"

    def send(self, process: ProcessId, commands: Iterable[tuple[Actor, Command]]) -> None:
        envelopes = (Envelope.of(command, by) for by, command in commands)
        while batch := list(islice(envelopes, MOST_COMMANDS_PER_BATCH)):
            self.turn(process, batch)

    def turn(self, process: ProcessId, envelopes: list[Envelope]) -> None:
        at = datetime.fromisoformat(f"{self.now}+03:00")
        report = self._turns.take(
            Batch(process=process, seq=next(self._numbers), stamped_at=at, commands=envelopes), ""
        )
        assert not (refused := [each for each in report.answers or () if each.breaches]), refused[0]

    def deliver(self) -> None:
        while True:
            with self.venue.database.reading() as session:
                messages = sorted(outbox.undecided(session), key=lambda message: str(message.to))
            if not messages:
                return
            for receiver, own in groupby(messages, key=lambda message: message.to):
                while batch := [message.envelope for message in islice(own, MOST_COMMANDS_PER_BATCH)]:
                    self.turn(receiver, batch)

    def admit(self, market: str, code: str, cash: int = 0) -> Actor:
        self.send(member_process(market, code), [(STAFF, Admit(ref="a", code=code, name=code, client=True))])
        if cash:
            self.send(funds_process(market, code), [(STAFF, Deposit(ref="a", amount=Decimal(cash)))])
        return Actor(name=code, role="trading")


def _bids(floor: Floor, size: int) -> Callable[[], None]:
    """Taking the bids, and closing the auction."""
    client, *members = [floor.admit("namex", f"M{number}") for number in range(101)]
    auction = auction_process("namex", f"{client.name}.wheat")
    floor.send(auction, [(client, Propose.model_validate({"ref": "wheat", **TERMS, "lots": size // 10}))])

    def work() -> None:
        floor.now = "2026-03-03 11:01"
        prices = (Decimal(15000 + 50 * (number * 7919 % 1000)) for number in range(size))
        floor.send(auction, ((members[n % 100], Bid(ref=str(n), lots=1, price=each)) for n, each in enumerate(prices)))
        floor.now = "2026-03-03 11:31"
        floor.turn(auction, [])

    return work


def _resting_orders(floor: Floor, size: int) -> Callable[[], None]:
    """Entering orders that rest at a thousand prices."""
    buyer = floor.admit("moex", "BUYER", 10**14)
    floor.send(day_process("moex", date(2026, 3, 2)), [(Actor(name="bench", role="process"), ConveneDay(ref="a"))])
    floor.deliver()
    orders = (EnterOrder(ref=str(n), side="buy", lots=1, price=290 + Decimal(n % 1000) / 100) for n in range(size))
    return lambda: floor.send(book_process("moex", "SBER", "main-t-plus"), ((buyer, order) for order in orders))


def _cleared_positions(floor: Floor, size: int) -> Callable[[], None]:
    """One day clearing, in which every position gains or loses."""
    house = house_process("ncc")
    members = [floor.admit("ncc", f"M{number}", 10**8) for number in range(size // len(FUTURES) // SECTIONS_EACH)]
    floor.deliver()
    with floor.venue.database.reading() as session:
        prefixes = {each.member: each.identifier for each in StoredRegisters(session).select(ClearingMember)}
    sides: tuple[Side, Side] = ("buy", "sell")
    seats = [
        (member, f"{prefixes[member.name]}00{section:03}", sides[number % 2])
        for number, member in enumerate(members)
        for section in range(SECTIONS_EACH)
    ]
    floor.send(house, ((by, OpenSection(ref=code, section=code)) for by, code, _ in seats if not code.endswith("000")))
    for instrument, (price, settled) in FUTURES.items():
        terms: dict[str, Any] = {"instrument": instrument, "lots": 1, "price": price}
        orders = (
            (by, ContractOrder(ref=instrument + code, section=code, side=side, **terms)) for by, code, side in seats
        )
        floor.send(house, orders)
        moved = SetSettlementPrice(ref=instrument, instrument=instrument, price=Decimal(settled))
        floor.send(house, [(STAFF, moved)])
    with floor.venue.database.reading() as session:
        assert len(StoredRegisters(session).select(DerivativePosition, open=True)) == size

    def work() -> None:
        floor.now = "2026-03-02 14:00"
        floor.turn(house, [])
        floor.deliver()

    return work


WORKLOADS = {"bids": _bids, "resting_orders": _resting_orders, "cleared_positions": _cleared_positions}


def _cost(workload: str, size: int) -> tuple[float, float]:
    """Processor seconds for the work, and the memory that it and its preparation added."""
    with TemporaryDirectory() as data:
        # What is paid only once would flatter the ratio, so a small run pays it first.
        WORKLOADS[workload](Floor(Path(data, "first")), MOST_COMMANDS_PER_BATCH * 2)()
        floor = Floor(Path(data))
        settle_memory()
        empty = psutil.Process().memory_info().rss
        work = WORKLOADS[workload](floor, size)
        began = process_time()
        work()
        return process_time() - began, psutil.Process().memory_info().rss - empty


def tenfold_cost() -> Result:
    growth: dict[str, float] = {}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for workload in WORKLOADS:
            small, large = pool.map(_cost, [workload] * 2, [SMALL, LARGE])
            growth[f"tenfold_{workload}_time"] = large[0] / small[0]
            growth[f"tenfold_{workload}_memory"] = large[1] / small[1]
    worst = max(growth, key=growth.__getitem__)
    return Result("tenfold_cost", growth[worst], worst.removeprefix("tenfold_"), f"{SMALL:,} to {LARGE:,}", growth)
