"""A sale of timber on Tuesday 12 May 2026, over HTTP or on the bare engine."""

from collections import Counter, defaultdict, deque
from datetime import UTC, datetime
from functools import cache
from itertools import count

from engine.decision import Decision
from engine.machine import CLOCK, answer, machines
from engine.rules.edition import editions_in
from schemas.commands import Actor, Envelope
from schemas.members.admission import Admit, member_process
from schemas.money.banking import OpenDepositAccount, treasury_process
from schemas.money.ledger import Deposit, funds_process
from schemas.records import matches
from schemas.settings import SHIPPED_RULES
from venue.rulebooks import read_rule_files
from venue.signing import Identity

START = "2026-05-04 10:00"
SALE = "/lot-auctions/FOREST.may"
DEAL = "/deals/FOREST.may:1"
IBAN = "UA213223130000026007233566001"
VALID = (datetime(2026, 1, 1, tzinfo=UTC), datetime(2027, 1, 1, tzinfo=UTC))
ISSUER = Identity.made("Authority", *VALID)


def lot(ref, **changes):
    """Worth 20000, so its deposit is 1000."""
    return {"ref": ref, "goods": "oak", "quantity": "10", "unit_price": "2000", "warehouse": "Нижній склад", **changes}


def terms(**changes):
    return {
        "ref": "may",
        "category": "untreated_timber",
        "side": "sell",
        "date": "2026-05-12",
        "from": "10:00",
        "step": "500",
        "region": "Житомирська",
        "delivery_from": "2026-05-20",
        "delivery_to": "2026-06-30",
        "lots": [lot("a")],
        **changes,
    }


async def accepted(hall, who, path, body):
    response = await hall.post(who, path, body)
    assert response.status_code in (200, 201), response.text
    return response.json()["result"]


async def fund(hall, amount, *codes, **particulars):
    await hall.admit(*codes, **particulars)
    for code in codes:
        await accepted(hall, "staff", f"/members/{code}/deposits", {"ref": "cash", "amount": amount})


async def win_sale(hall, buyer="MILL", **changes):
    """The buyer wins lot `a` at 21000, and the clock stands at 11:00 on the day of the auction."""
    await accepted(hall, "FOREST", "/lot-auctions", terms(**changes))
    await accepted(hall, buyer, f"{SALE}/applications", {"ref": "apply", "lots": ["a"]})
    await hall.at("2026-05-12 10:01")
    await accepted(hall, buyer, f"{SALE}/bids", {"ref": "bid", "lot": "a", "price": "21000"})
    await hall.at("2026-05-12 11:00")


@cache
def edition(*edits):
    """The shipped rules, with each (old, new) pair of texts replaced."""
    files = read_rule_files(SHIPPED_RULES, ["urb"])
    for old, new in edits:
        assert any(old in text for text in files.values()), old
        files = {path: text.replace(old, new) for path, text in files.items()}
    return editions_in(files)[0]


class Market:
    """The machines with registers in memory, for tests that need thousands of decisions."""

    def __init__(self, *edits):
        self.rules, self.now = edition(*edits), None
        self.registers, self.machines, self.entries = defaultdict(dict), {}, Counter()
        self.refs = count(1)
        self.at(START)

    def find(self, kind, *key):
        return self.registers[kind].get(key)

    def select(self, kind, **where):
        return [record for _, record in sorted(self.registers[kind].items()) if matches(record, where)]

    def admit(self, code, cash=0, broker=None, **particulars):
        self.ask("staff", member_process("urb", code), Admit, code=code, name=code, **particulars)
        self.ask("staff", treasury_process("urb"), OpenDepositAccount, member=code, bank_account=IBAN, broker=broker)
        if cash:
            self.ask("staff", funds_process("urb", code), Deposit, amount=str(cash))

    def ask(self, who, process, kind, **fields):
        command = kind.model_validate({"ref": f"r{next(self.refs)}", **fields})
        return self._turn(process, Envelope.of(command, Actor(name=who, role="staff" if who == "staff" else "trading")))

    def at(self, local):
        when = datetime.fromisoformat(local) if isinstance(local, str) else local
        until = self.rules.calendar.moment(when.date(), when.time())
        while due := [(d, each) for each, m in self.machines.items() if (d := m.deadline) and d.at <= until]:
            deadline, process = min(due, key=lambda pair: pair[0].at)
            self.now = deadline.at
            self._turn(process, deadline)
        self.now = until

    def _turn(self, process, cause):
        waiting, answers = deque([(process, cause)]), []
        while waiting:
            process, cause = waiting.popleft()
            machine = self.machines.setdefault(process, machines()[process.kind](process))
            self.entries[process] += 1
            by, entry = cause.by if isinstance(cause, Envelope) else CLOCK, self.entries[process]
            decision = Decision(
                process, entry, now=self.now, stamped_at=self.now, by=by, rules=self.rules, outside=self
            )
            answers.append(answer(machine, cause, decision))
            for (kind, key), record in decision.records.items():
                self.registers[kind][key] = record
            waiting += [(message.to, message.envelope) for message in decision.messages]
        # Nobody hears the answer to a message, so a refused one would be lost.
        assert all(each.outcome == "accepted" for each in answers[1:]), answers
        return answers[0]
