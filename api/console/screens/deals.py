"""After a lot auction: deals and their signing, and the back office of accreditations, payments and sanctions."""

from fastapi import Response

from api.console.actions import Action, debt_actions
from api.console.menu import ACCOUNT, OFFICE, RECORDS, Sheet, Tab
from api.console.pages import market_router, page
from api.console.visit import TheVisit, Visit
from schemas.lot_auction.deal import Deal, Paper
from schemas.money.banking import UNMATCHED
from schemas.values import Id

router = market_router()

_MEMBER = "/members/{member}"
_ACCREDITATION = "/accreditations/{code}"
_REVOKE = Action(
    "Revoke", "/signing-certificates/revocations", {"fingerprint": "{fingerprint}"}, when=lambda row: not row.revoked_at
)
TABS = (
    Tab(
        "deals",
        "Deals",
        RECORDS,
        "deal",
        (
            Sheet(
                "Deals",
                "/deals",
                "id status issued_at buyer seller value commission blocked",
                filters="member auction status",
                link="deals/{id}",
            ),
        ),
    ),
    Tab(
        "funds",
        "Funds",
        ACCOUNT,
        "bank_payment",
        (
            Sheet(
                "Deposit accounts",
                "/deposit-accounts",
                "number member bank_account total blocked",
                own=False,
                newest_first=False,
                actions=(Action("Withdraw funds", "/remittances"), Action("Open an account", "/deposit-accounts")),
            ),
            Sheet(
                "Payments received",
                "/bank-payments",
                "id received_at member amount reversed status purpose reason",
                own=False,
                actions=(Action("Record a payment", "/bank-payments"),),
                row_actions=(
                    Action("Assign", "/bank-payments/{id}/assignment", when=lambda row: row.status == "unmatched"),
                    Action(
                        "Reverse",
                        "/bank-payments/{id}/reversal",
                        when=lambda row: row.status in ("credited", "unmatched"),
                    ),
                ),
            ),
            Sheet(
                "Remittances",
                "/remittances",
                "id ordered_at member amount bank_account due_at status reason",
                own=False,
                row_actions=(
                    Action("Paid", "/remittances/{id}/confirmation", when=lambda row: row.status == "ordered"),
                    Action("Reject", "/remittances/{id}/rejection", when=lambda row: row.status == "ordered"),
                    Action(
                        "Keep back",
                        "/remittances/{id}/cancellation",
                        when=lambda row: (row.member, row.status) == (UNMATCHED, "ordered"),
                    ),
                ),
            ),
        ),
    ),
    Tab(
        "invoices",
        "Invoices",
        ACCOUNT,
        "billing",
        (
            Sheet(
                "Invoices",
                "/member-invoices",
                "number member kind subject amount paid due_at status",
                own=False,
                filters="member status",
                row_actions=(
                    Action(
                        "Record a payment",
                        f"{_MEMBER}/invoice-payments",
                        {"invoice": "{number}"},
                        when=lambda row: row.status in ("open", "overdue"),
                    ),
                    Action(
                        "Charge interest",
                        f"{_MEMBER}/interest-charges",
                        {"invoice": "{number}"},
                        when=lambda row: row.status == "overdue",
                    ),
                    *debt_actions("number"),
                ),
            ),
            Sheet("Data processing fees", "/processing-fees", "date member region side amount invoice"),
        ),
    ),
    Tab(
        "certificates",
        "Signing",
        ACCOUNT,
        "signatories",
        (
            Sheet(
                "Signing certificates",
                "/signing-certificates",
                "fingerprint holder subject valid_from valid_until revoked_at",
                actions=(Action("Register a certificate", "/signing-certificates"),),
                row_actions=(_REVOKE,),
            ),
            Sheet(
                "Trusted issuers",
                "/trusted-issuers",
                "fingerprint subject valid_from valid_until revoked_at",
                actions=(Action("Trust an issuer", "/trusted-issuers"),),
            ),
        ),
    ),
    Tab(
        "accreditations",
        "Accreditation",
        OFFICE,
        "accreditation",
        (
            Sheet(
                "Applications for accreditation",
                "/accreditations",
                "code name broker status filed_at due_at note",
                filters="status",
                link="records" + _ACCREDITATION,
                actions=(Action("Apply", "/accreditations"),),
                row_actions=(
                    Action("Grant", f"{_ACCREDITATION}/grant", when=lambda row: not row.decided_at),
                    Action("Refuse", f"{_ACCREDITATION}/refusal", when=lambda row: not row.decided_at),
                ),
            ),
        ),
    ),
    Tab(
        "board",
        "Board",
        OFFICE,
        "discipline",
        (
            Sheet(
                "Violations",
                "/violations",
                "number member at clause description deal penalty flagged annulled",
                own=False,
                filters="member",
                actions=(Action("Record a violation", f"{_MEMBER}/violations"),),
                row_actions=(
                    Action("Penalty", f"{_MEMBER}/penalties", {"violation": "{number}"}),
                    Action("Suspend", f"{_MEMBER}/bans", {"violation": "{number}"}),
                    Action(
                        "Annul",
                        f"{_MEMBER}/violations/annulment",
                        {"violation": "{number}"},
                        when=lambda row: not row.annulled,
                    ),
                ),
            ),
            Sheet(
                "Suspensions",
                "/bans",
                "number member scope seller starts_at ends_at status resolution",
                own=False,
                row_actions=(
                    Action(
                        "Lift", f"{_MEMBER}/bans/lifting", {"ban": "{number}"}, when=lambda row: row.status == "imposed"
                    ),
                ),
            ),
            Sheet(
                "Cancelled deals",
                "/deals",
                "id ended_at buyer seller at_fault blocked withheld",
                {"status": "cancelled"},
                link="deals/{id}",
                row_actions=(
                    Action("Decide on the deposit", "/deals/{id}/deposit-disposal", when=lambda row: row.blocked),
                ),
            ),
        ),
    ),
)
HOMES = {
    "deal": "deals/{name}",
    "accreditation": "records/accreditations/{name}",
    "bank_payment": "funds",
    "remittance": "funds",
    "billing": "invoices",
    "discipline": "board",
}


@router.get("/deals/{deal}")
async def deal_page(deal: Id, visit: TheVisit) -> Response:
    path = f"/deals/{deal}"
    shown = await visit.read(Deal, path)
    changes = [
        *([Action("Allow paper", f"{path}/agreement/on-paper")] if not (shown.ended_at or shown.on_paper) else []),
        *([Action("Decide on the deposit", f"{path}/deposit-disposal")] if shown.ended_at and shown.blocked else []),
    ]
    paper = _unsigned(visit, shown)
    sign = Action(f"Sign the {paper}", f"{path}/{paper}/signatures") if paper else None
    return await page(visit, "deal", tab="deals", deal=shown, paper=paper, sign=sign, changes=changes)


def _unsigned(visit: Visit, deal: Deal) -> Paper | None:
    """The document to put before the visitor. Whether its signature is taken is for the rules to say."""
    if visit.oversees:
        return None if deal.signed("certificate", "exchange") or deal.status == "cancelled" else "certificate"
    buys, sells = (visit.member in (party.code, party.broker) for party in (deal.buyer, deal.seller))
    if deal.status == "awaiting_certificate":
        return "certificate" if buys else None
    lacking = (buys and not deal.signed("agreement", "buyer")) or (sells and not deal.signed("agreement", "seller"))
    return "agreement" if deal.status == "awaiting_agreement" and lacking else None
