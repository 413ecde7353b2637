"""The securities market on Tuesday 3 March 2026, over HTTP or with its machines alone."""

from collections import deque
from datetime import datetime
from decimal import Decimal
from functools import cache
from itertools import count

from engine.decision import Decision
from engine.machine import CLOCK, answer, machines
from engine.rules.edition import editions_in
from schemas.commands import Actor, Envelope
from schemas.members.admission import Admit, member_process
from schemas.money.ledger import Deposit, funds_process
from schemas.records import matches
from schemas.securities.commands import EnterOrder, book_process
from schemas.securities.registers import Execution
from schemas.settings import SHIPPED_RULES
from venue.rulebooks import read_rule_files

SBER = "/securities/SBER"
STAFF = Actor(name="staff", role="staff")


async def fund(hall, *members):
    await hall.admit(*members)
    for member in members:
        for asset in ("RUB", "SBER", "OFZ26240"):
            deposit = {"ref": asset, "amount": "10000000", "asset": asset}
            assert (await hall.post("staff", f"/members/{member}/deposits", deposit)).status_code == 201


async def order(hall, who, ref, side, lots, price=None, path=f"{SBER}/orders", **more):
    response = await hall.post(who, path, {"ref": ref, "side": side, "lots": lots, "price": price, **more})
    assert response.status_code == 201, response.text
    return response.json()["result"]


@cache
def rules_with(*edits):
    """The shipped rules, with each (file, old, new) replaced."""
    files = read_rule_files(SHIPPED_RULES, ["moex"])
    for name, old, new in edits:
        assert old in files[f"moex/2026-01-23/{name}"]
        files[f"moex/2026-01-23/{name}"] = files[f"moex/2026-01-23/{name}"].replace(old, new)
    return editions_in(files)[0]


class Market:
    """The machines with a dictionary for registers, for tests that need many decisions and no workflow."""

    def __init__(self, rules, start, chance, members="ABS", cash=10**7):
        self.rules, self.chance, self.now = rules, chance, self.moment(start)
        self.records, self.machines, self.entries, self.refs = {}, {}, {}, map(str, count())
        for code in members:
            self.ask(member_process("moex", code), STAFF, Admit(ref="a", code=code, name=code))
            for asset, amount in (("RUB", cash), ("SBER", 10**4), ("OFZ26240", 10**4)):
                self.ask(funds_process("moex", code), STAFF, Deposit(ref=asset, amount=Decimal(amount), asset=asset))

    @staticmethod
    def moment(local):
        return datetime.fromisoformat(f"{local if '-' in local else f'2026-03-03 {local}'}+03:00")

    def find(self, kind, *key):
        return self.records.get(kind, {}).get(key)

    def select(self, kind, **where):
        return [record for _, record in sorted(self.records.get(kind, {}).items()) if matches(record, where)]

    def draw(self, name, below):
        return self.chance.randrange(below)

    def ask(self, process, by, command):
        by = Actor(name=by, role="trading") if isinstance(by, str) else by
        return self.decide(process, Envelope.of(command, by))

    def order(self, member, side, lots, price=None, *, instrument="SBER", mode="main-t-plus", **more):
        command = EnterOrder(ref=next(self.refs), side=side, lots=lots, price=price, **more)
        return self.ask(book_process("moex", instrument, mode), member, command)

    def at(self, local):
        until = self.moment(local)
        while due := [(m.deadline.at, str(p), p) for p, m in self.machines.items() if m.deadline]:
            if min(due)[0] > until:
                break
            self.now, _, process = min(due)
            self.decide(process, self.machines[process].deadline)
        self.now = until

    def decide(self, process, cause):
        waiting, answers = deque([(process, cause)]), []
        while waiting:
            process, cause = waiting.popleft()
            machine = self.machines.setdefault(process, machines()[process.kind](process))
            self.entries[process] = entry = self.entries.get(process, 0) + 1
            by = getattr(cause, "by", CLOCK)
            decision = Decision(
                process, entry, now=self.now, stamped_at=self.now, by=by, rules=self.rules, outside=self
            )
            answers.append(answer(machine, cause, decision))
            for (kind, key), record in decision.records.items():
                self.records.setdefault(kind, {})[key] = record
            waiting += [(message.to, message.envelope) for message in decision.messages]
        return answers[0]

    def forget(self):
        """Restore every machine from the records."""
        for process in self.machines:
            self.machines[process] = machines()[process.kind](process)
            self.machines[process].restore(self)

    def trades(self):
        return [(each.lots, str(each.price.normalize() + 0)) for each in self.select(Execution, side="buy")]
