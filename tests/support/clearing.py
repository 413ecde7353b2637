"""The clearing machines with a dictionary for a database and a queue for Temporal, to try many cases quickly."""

import json
from collections import Counter, defaultdict, deque
from datetime import datetime
from decimal import Decimal
from functools import cache
from itertools import count

from engine.clearing.cover import account_cover, cluster_cover, section_cover
from engine.clearing.house import House
from engine.clearing.machine import CentralCounterparty
from engine.clearing.sessions import POOL
from engine.decision import Decision
from engine.machine import CLOCK, answer, machines
from engine.rules.documents import parse
from engine.rules.edition import editions_in
from schemas.clearing.commands import house_process
from schemas.clearing.derivatives import DerivativePosition, DerivativeTrade
from schemas.clearing.procedures import MarginCall
from schemas.clearing.registers import SettlementAccount
from schemas.commands import Actor, Envelope
from schemas.members.admission import Admit, member_process
from schemas.money.ledger import Balance, Deposit, funds_process
from schemas.records import matches
from schemas.settings import SHIPPED_RULES
from venue.rulebooks import read_rule_files

HOUSE = house_process("ncc")
FUTURE = {"tick": "1", "tick_value": "1", "settlement_price": "1000", "risk_range": "100", "price_limit": "50"}
IN_SMALL_PARTS = ("rows_per_part: 5000", "rows_per_part: 1")
_COMMANDS = {kind.do: kind for kind in CentralCounterparty.commands}


def rules_with(contracts=None, *replacements):
    """The shipped edition, with other contracts and with pairs of old and new text replaced."""
    return _edition(json.dumps(contracts), replacements)


@cache
def _edition(contracts, replacements):
    files = dict(read_rule_files(SHIPPED_RULES, ["ncc"]))
    for old, new in replacements:
        (path,) = [path for path, text in files.items() if old in text]
        files[path] = files[path].replace(old, new)
    if listed := json.loads(contracts):
        (path,) = [path for path in files if path.endswith("contracts.yaml")]
        files[path] = json.dumps({"derivatives": {**parse(path, files[path])["derivatives"], "listed": listed}})
    return editions_in(files)[0]


class Pit:
    def __init__(self, rules, now="2026-03-03 10:00", **cash):
        self.rules, self.now = rules, self.moment(now)
        self.records, self.machines, self.entries, self.mail = defaultdict(dict), {}, Counter(), deque()
        self._refs = count(1)
        for code, amount in cash.items():
            self.send(member_process("ncc", code), "staff", Admit(ref="admit", code=code, name=code))
            self.deposit(code, amount)

    @staticmethod
    def moment(local):
        return datetime.fromisoformat(f"{local}+03:00")

    def find(self, kind, *key):
        return self.records[kind].get(key)

    def select(self, kind, /, **where):
        return [record for _, record in sorted(self.records[kind].items()) if matches(record, where)]

    def do(self, who, what, **fields):
        """The answer of the house, once all that follows from it has been decided too."""
        return self.send(HOUSE, who, _COMMANDS[what](**{"ref": f"r{next(self._refs)}", **fields}))

    def must(self, who, what, **fields):
        given = self.do(who, what, **fields)
        assert not given.breaches, given.breaches
        return given.result

    def trade(self, buyer, seller, instrument, lots, price, **buyers_fields):
        self.must(seller, "order", instrument=instrument, side="sell", lots=lots, price=price)
        taken = self.must(buyer, "order", instrument=instrument, side="buy", lots=lots, price=price, **buyers_fields)
        assert taken["status"] == "filled"

    def deposit(self, member, amount, **options):
        self.send(funds_process("ncc", member), "staff", Deposit(ref=f"r{next(self._refs)}", amount=amount), **options)

    def send(self, process, who, command, *, deliver=True):
        by = Actor(name=who, role="staff" if who == "staff" else "trading")
        given = self.decide(process, Envelope.of(command, by))
        if deliver:
            self.deliver()
        return given

    def deliver(self, most=10**9):
        while self.mail and most:
            message, most = self.mail.popleft(), most - 1
            self.decide(message.to, message.envelope)

    def at(self, local, *, deliver=True, was_down=False):
        """Let each deadline fall at its time or, after the venue `was_down`, all of them now."""
        until = self.moment(local if " " in local else f"{self.rules.calendar.day_of(self.now)} {local}")
        while due := [
            (m.deadline.at, str(p), p) for p, m in self.machines.items() if m.deadline and m.deadline.at <= until
        ]:
            at, _, process = min(due)
            self.now = until if was_down else max(self.now, at)
            self.decide(process, self.machines[process].deadline)
            if deliver:
                self.deliver()
        self.now = until

    def decide(self, process, cause):
        machine = self.machines.setdefault(process, machines()[process.kind](process))
        self.entries[process] += 1
        now, by = (self.now, cause.by) if isinstance(cause, Envelope) else (cause.at, CLOCK)
        decision = Decision(
            process, self.entries[process], now=now, stamped_at=self.now, by=by, rules=self.rules, outside=self
        )
        given = answer(machine, cause, decision)
        for (kind, key), record in decision.records.items():
            self.records[kind][key] = record
        self.mail += decision.messages
        return given

    def forget(self):
        """As after a restart."""
        for process in self.machines:
            self.machines[process] = machines()[process.kind](process)
            self.machines[process].restore(self)

    def account(self, code):
        return self.find(SettlementAccount, "ncc", code)

    def cash(self, account):
        return self.find(Balance, "ncc", account, "RUB").total

    def positions(self, member):
        held = Counter()
        for position in self.select(DerivativePosition, member=member):
            held[position.instrument] += position.lots
        return {instrument: lots for instrument, lots in held.items() if lots}

    def calls(self, **where):
        return sorted(self.select(MarginCall, **where), key=lambda call: call.issued_at)

    def closing_trades(self):
        return [(each.instrument, each.lots, each.price) for each in self.select(DerivativeTrade, kind="closing")]

    def assert_sound(self):
        """What must hold whenever no clearing is under way and no message on its way."""
        lots, booked, money = Counter(), Counter(), Counter()
        for position in self.select(DerivativePosition):
            lots[position.instrument] += position.lots
            booked[position.instrument] += position.booked
            assert sum(each.lots for each in position.written) in (0, -position.lots)
        for balance in self.select(Balance):
            money[balance.asset] += balance.total
            assert balance.account != POOL or balance.total == 0
        assert not any((*lots.values(), *booked.values(), *money.values()))
        afresh = House.restored("ncc", self)
        for code, account in afresh.accounts.items():
            in_ledger = {each.asset: each for each in self.select(Balance, account=account.ledger_account)}
            in_sections = Counter()
            for section in afresh.sections_in(code):
                in_sections.update(afresh.sections[section].cash)
                assert afresh.sections[section].margin == section_cover(afresh, section).margin
            for cluster in afresh.clusters_in(code):
                assert cluster.free == cluster_cover(afresh, cluster.code).free
            assert account.free == account_cover(afresh, code).free
            assert account.cash == _nonzero(in_sections) == _nonzero({code: b.total for code, b in in_ledger.items()})
            payable = {code: max(Decimal(0), balance.free) for code, balance in in_ledger.items()}
            assert afresh.value_of(payable) <= max(0, account.free)


def _nonzero(amounts):
    return {code: amount for code, amount in amounts.items() if amount}
