"""For staff and auditors: each process's story, editions of the rules, and surveillance."""

from fastapi import Response

from api.console.actions import Action
from api.console.menu import OFFICE, Sheet, Tab
from api.console.pages import market_router, page
from api.console.visit import TheVisit
from schemas.oversight.stories import Story

router = market_router()

_ALERT = "/surveillance/alerts/{id}"
TABS = (
    Tab(
        "processes",
        "Stories",
        OFFICE,
        sheets=(
            Sheet(
                "Processes, each with its story",
                "/v1/audit/processes",
                "id status entries last_at due_at temporal_url",
                filters="kind status",
                newest_first=False,
                link="story?subject={id}",
            ),
        ),
    ),
    Tab(
        "editions",
        "Editions",
        OFFICE,
        sheets=(
            Sheet(
                "Drafts that await a second person",
                "/rules/drafts",
                "folder applies_from submitted_at submitted_by changes",
                row_actions=(
                    Action("Approve", "/rules/drafts/{edition}/approval"),
                    Action("Reject", "/rules/drafts/{edition}", method="DELETE"),
                ),
            ),
            Sheet(
                "Published editions",
                "/rules/publications",
                "folder edition status applies_from published_at published_by approved_by",
                newest_first=False,
            ),
        ),
    ),
    Tab(
        "alerts",
        "Alerts",
        OFFICE,
        "surveillance",
        (
            Sheet(
                "Alerts",
                "/surveillance/alerts",
                "id raised_at status text clause members finding",
                filters="status",
                link="records" + _ALERT,
                actions=(Action("Review trades now", "/surveillance/reviews"),),
                row_actions=(
                    Action("Inquire", f"{_ALERT}/inquiries", when=lambda alert: alert.status == "open"),
                    Action("Close", f"{_ALERT}/closure", when=lambda alert: alert.status == "open"),
                ),
            ),
        ),
    ),
    Tab(
        "inquiries",
        "Inquiries",
        OFFICE,
        "surveillance",
        (
            Sheet(
                "Inquiries from the exchange",
                "/surveillance/inquiries",
                "id member question clause due_at status explanation",
                row_actions=(
                    Action(
                        "Explain", "/surveillance/inquiries/{id}/explanation", when=lambda row: row.status == "open"
                    ),
                ),
            ),
        ),
    ),
)
HOMES = {"surveillance": "inquiries"}


@router.get("/story")
async def story(visit: TheVisit, subject: str, after: str | None = None) -> Response:
    """Not live, because telling a story recomputes its process."""
    told = await visit.read(Story, "/v1/audit/story", subject=subject, market=visit.market.code, after=after)
    return await page(visit, "story", tab="processes", is_live=False, story=told)
