"""The only way that money and securities move: post, reserve and release."""

from decimal import Decimal
from typing import Any

from engine.decision import Decision
from engine.rules.sections import MarketHead
from schemas.money.ledger import Balance, Hold, Posting, owner_of


class Ledger:
    """One asset's accounts, as a decision sees them. Whether a balance suffices is for rules to check.

    Balances are shared records, so no other process of the market can change one between a
    decision's reading it and the commit.
    """

    def __init__(self, decision: Decision, asset: str | None = None) -> None:
        self._decision = decision
        self._market = decision.market
        self.asset = asset or decision.rules[MarketHead].currency

    def balance(self, account: str) -> Balance:
        found = self._decision.find(Balance, self._market, account, self.asset)
        return found or Balance(**self._naming(account))

    def held(self, account: str, reason: str) -> Decimal:
        hold = self._decision.find(Hold, self._market, account, self.asset, reason)
        return hold.amount if hold else Decimal(0)

    def post(self, payer: str, payee: str, amount: Decimal, purpose: str) -> None:
        """Move `amount`; a negative one moves the other way."""
        if not amount or payer == payee:
            return
        decision, line = self._decision, self._decision.next_line()
        for account, change in ((payer, -amount), (payee, amount)):
            balance = self.balance(account)
            decision.keep(balance.model_copy(update={"total": balance.total + change}))
            decision.keep(
                Posting(
                    **self._naming(account),
                    process=str(decision.process),
                    entry=decision.entry,
                    line=line,
                    at=decision.now,
                    amount=change,
                    purpose=purpose,
                )
            )

    def reserve(self, account: str, amount: Decimal, reason: str) -> None:
        assert amount >= 0, f"cannot reserve {amount}"
        self._hold(account, amount, reason)

    def release(self, account: str, reason: str, amount: Decimal | None = None) -> Decimal:
        """Unblock `amount` of a hold, or all of it, and return how much that was."""
        held = self.held(account, reason)
        amount = held if amount is None else amount
        assert 0 <= amount <= held, f"cannot release {amount} of the {held} held for {reason}"
        self._hold(account, -amount, reason)
        return amount

    def _hold(self, account: str, change: Decimal, reason: str) -> None:
        if not change:
            return
        balance, amount = self.balance(account), self.held(account, reason) + change
        self._decision.keep(balance.model_copy(update={"blocked": balance.blocked + change}))
        self._decision.keep(Hold(**self._naming(account), reason=reason, amount=amount, active=bool(amount)))

    def _naming(self, account: str) -> dict[str, Any]:
        return {"market": self._market, "member": owner_of(account), "account": account, "asset": self.asset}
