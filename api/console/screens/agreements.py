"""Around auctions of identical lots: agreements, extracts, charges, measures, suspensions and reporting."""

from api.console.actions import Action, debt_actions
from api.console.menu import ACCOUNT, OFFICE, RECORDS, Sheet, Tab

_QUEUE = "/dispatch-queues/{recipient}"
TABS = (
    Tab(
        "agreements",
        "Agreements",
        RECORDS,
        "auction",
        (
            Sheet(
                "Register of agreements",
                "/registers/agreements",
                "id registered_at member side commodity_name lots price value currency fee counterparty_name status",
                filters="member auction since until",
                link="records/agreements/{id}",
                row_actions=(
                    Action(
                        "Correct the report",
                        "/agreements/{id}/delivery/correction",
                        when=lambda row: "delivered" in row.status,
                    ),
                ),
            ),
        ),
    ),
    Tab(
        "extracts",
        "Extracts",
        RECORDS,
        "register_extracts",
        (
            Sheet(
                "Extracts from the registers, and reports",
                "/extracts",
                "id member type since until issued_at",
                filters="member type",
                actions=(Action("Request a report on orders", "/order-reports"),),
                files={
                    each.upper(): f"/extracts/{{id}}?member={{member}}&format={each}"
                    for each in ("xlsx", "csv", "json")
                },
            ),
        ),
    ),
    Tab(
        "funds",
        "Funds",
        ACCOUNT,
        "member_dues",
        (
            Sheet(
                "Fees and fines",
                "/charges",
                "id member type clause amount paid charged_at due_at status",
                filters="member month status",
                actions=(Action("Charge a subscription", "/members/{member}/subscriptions"),),
                row_actions=(
                    Action(
                        "Settle",
                        "/members/{member}/charge-settlements",
                        {"charge": "{id}"},
                        when=lambda charge: charge.status == "due",
                    ),
                    *debt_actions("id"),
                ),
            ),
        ),
    ),
    Tab(
        "board",
        "Board",
        OFFICE,
        "member_measures",
        (
            Sheet(
                "Warnings, fines and other measures",
                "/measures",
                "number member at measure reason fine annulled",
                actions=(Action("Apply a measure", "/members/{member}/measures"),),
                row_actions=(
                    Action(
                        "Annul",
                        "/members/{member}/measures/annulment",
                        {"measure": "{number}"},
                        when=lambda row: not row.annulled,
                    ),
                ),
            ),
        ),
    ),
    Tab(
        "halts",
        "Halts",
        OFFICE,
        "auction_suspensions",
        (
            Sheet(
                "Suspensions of auctions",
                "/auction-suspensions",
                "number since cause reason auctions resumes_at day_ended",
                actions=(
                    Action("Suspend", "/auction-suspensions"),
                    Action("Resume", "/auction-suspensions/resumption"),
                    Action("End the day", "/auction-suspensions/end-of-day"),
                ),
            ),
        ),
    ),
    Tab(
        "dispatches",
        "Dispatches",
        OFFICE,
        "agreement",
        (
            Sheet(
                "Webhooks to registries, and mail",
                "/dispatch-queues",
                "recipient host queued done overdue_at",
                newest_first=False,
                actions=(Action("Set an address", f"{_QUEUE}/address"),),
                row_actions=(Action("Send again", f"{_QUEUE}/repeats"),),
            ),
        ),
    ),
)
HOMES = {
    "agreement": "records/agreements/{name}",
    "register_extracts": "extracts",
    "order_report": "extracts",
    "member_dues": "funds",
    "member_measures": "board",
    "auction_suspensions": "halts",
}
