"""Today's bundle, opened by a release that has gained something."""

import pytest
from pydantic import BaseModel, create_model

from audit.verify import verify
from engine.journal.comparing import register_fields
from engine.money.funds import Funds
from schemas.money.ledger import Balance
from schemas.records import Record, registers
from tests.support.bundles import Forgery, audit


class Receipted(Record):
    register_name = "receipts"
    key_fields = ("market", "member")

    member: str


@pytest.fixture
def later(monkeypatch):
    """Its deposits also read and write a new register, and answer with a new field."""
    decide = Funds.decide
    answer = create_model("Answer", __base__=Balance, receipt=(str | None, None))

    def with_receipt(self, command, decision) -> BaseModel:
        balance = decide(self, command, decision)
        if not decision.select(Receipted, market=decision.market) and not decision.find(Receipted, "namex", "B1"):
            decision.keep(Receipted(market=decision.market, member=self.process.name))
        return answer(**dict(balance), receipt="R-1")

    monkeypatch.setattr(Funds, "decide", with_receipt)
    monkeypatch.setitem(register_fields(), "receipts", ["market", "member"])
    monkeypatch.setitem(registers(), "receipts", Receipted)


def test_a_new_register_and_a_new_field_of_an_answer_are_named_and_are_no_fault(exported, later):
    result = audit("verify", exported)
    assert result.exit_code == 0, result.output
    assert [line.partition(": ")[2] for line in result.stdout.splitlines() if line.startswith("Not compared")] == [
        "answer to deposit.result.receipt",
        "receipts",
    ]
    assert audit("verify", exported, "--complete").exit_code == 1


async def test_a_new_field_of_a_record_is_no_fault_in_registers_or_facts_and_excuses_nothing_else(
    exported, traded, tmp_path
):
    earlier, file = Forgery(exported), "registers/members.jsonl"
    journal, members = earlier.rows("journal.jsonl"), earlier.rows(file)
    read = [line["entry"]["facts"].get("members:namex/B1") for line in journal]
    for member in (*members, *filter(None, read)):
        del member["client"]
    earlier.manifest["registers"]["members"].remove("client")
    earlier.put("journal.jsonl", journal)
    earlier.rechain()

    async def verdict():
        earlier.put(file, members)
        earlier.resign(traded)
        return await verify(earlier.write(tmp_path / "earlier.zip"))

    agreed = await verdict()
    assert (agreed.findings, agreed.not_compared) == ([], ["members.client"])
    members[0]["name"] = "Another"
    assert 'the register has name = "Another"' in (await verdict()).findings[0]
