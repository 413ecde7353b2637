"""What every market has: the front page, duties, notices, funds, members, rules and the list of commands."""

from collections import defaultdict
from dataclasses import dataclass

from fastapi import Response
from fastapi.responses import RedirectResponse

from api.console.actions import Action
from api.console.commands import about, title
from api.console.menu import (
    ACCOUNT,
    OFFICE,
    REFERENCE,
    Highlight,
    Sheet,
    Tab,
    open_duties,
    screens,
    tabs_for,
)
from api.console.operations import IN_MARKET, commands_of
from api.console.pages import console_router, page
from api.console.visit import TheVisit
from api.routes.markets import Market
from api.routes.oversight.rules import Rulebook
from schemas.messaging.notices import Duty

router = console_router()

_NOTICE = "at text clause process"
_MEMBER = "/members/{code}"
TABS = (
    Tab("duties", "To do", ACCOUNT, reads="/duties"),
    Tab("inbox", "Inbox", ACCOUNT, sheets=(Sheet("Inbox", "/inbox", _NOTICE),)),
    Tab(
        "funds",
        "Funds",
        ACCOUNT,
        sheets=(
            Sheet("Balances", "/balances", "account asset total blocked free", newest_first=False),
            Sheet("What is blocked, and why", "/holds", "account asset amount reason"),
            Sheet(
                "Statement",
                "/postings",
                "at account asset amount purpose",
                filters="account",
                row_actions=(
                    Action(
                        "Reverse",
                        "/members/{member}/transfer-reversals",
                        {"entry": "{entry}"},
                        when=lambda row: (
                            row.process == f"{row.market}/funds/{row.member}" and "reversal" not in row.purpose
                        ),
                    ),
                ),
            ),
            Sheet("Corrections", "/corrections", "at member effect reason", own=False),
        ),
    ),
    Tab(
        "members",
        "Members",
        OFFICE,
        sheets=(
            Sheet(
                "Members",
                "/members",
                "code name status since client resident reason",
                newest_first=False,
                link="records" + _MEMBER,
                actions=(Action("Admit a member", "/members"),),
                row_actions=(
                    Action("Deposit", f"{_MEMBER}/deposits"),
                    Action("Issue a key", "/v1/keys", {"holder": "{code}", "role": "trading"}),
                    Action("Suspend", f"{_MEMBER}/suspension", when=lambda member: member.status != "terminated"),
                    Action("Reinstate", f"{_MEMBER}/reinstatement", when=lambda member: member.status == "suspended"),
                ),
            ),
            Sheet(
                "Suspensions of members",
                "/member-suspensions",
                "subject cause since resumes_at reason",
                own=False,
                row_actions=(
                    Action(
                        "End",
                        "/members/{subject}/reinstatement",
                        {"cause": "{cause}"},
                        when=lambda row: not row.resumes_at,
                    ),
                ),
            ),
            Sheet(
                "Keys, for all markets",
                "/v1/keys",
                "id holder role issued_at issued_by revoked_at",
                filters="holder",
                newest_first=False,
                actions=(Action("Issue a key", "/v1/keys"),),
                row_actions=(Action("Revoke", "/v1/keys/{id}", method="DELETE", when=lambda key: not key.revoked_at),),
            ),
        ),
    ),
    Tab("notices", "Notices", REFERENCE, sheets=(Sheet("Public notices", "/notices", _NOTICE),)),
    Tab("rules", "Rules", REFERENCE),
    Tab("commands", "All commands", REFERENCE, reads="/v1/me"),
)
HOMES = {"member": "records/members/{name}", "funds": "funds"}


@dataclass(frozen=True)
class Card:
    market: Market
    highlights: list[Highlight]
    duties: list[Duty]


@router.get("")
async def front_page(visit: TheVisit) -> Response:
    cards = []
    for market in visit.markets:
        visit.enter(market.code)
        showing = [module for module in screens() if hasattr(module, "highlights")]
        highlights = [each for module in showing for each in await module.highlights(visit)]
        cards.append(Card(market, highlights, await open_duties(visit)))
    visit.here = None
    duties = sorted(((duty, card.market) for card in cards for duty in card.duties), key=lambda pair: pair[0].due_at)
    return await page(visit, "front", cards=cards, duties=duties)


@router.get("/markets/{market}")
def first_page(visit: TheVisit) -> Response:
    return RedirectResponse(visit.link(tabs_for(visit)[0].slug))


@router.get("/markets/{market}/duties")
async def duties(visit: TheVisit) -> Response:
    due = await visit.rows(Duty, "/duties", most=500)
    return await page(visit, "duties", tab="duties", duties=[(duty, visit.market) for duty in due])


@router.get("/markets/{market}/rules")
async def rules(visit: TheVisit, edition: str | None = None) -> Response:
    return await page(
        visit, "rules", tab="rules", is_live=False, rulebook=await visit.read(Rulebook, "/rules", edition=edition)
    )


@router.get("/markets/{market}/commands")
async def all_commands(visit: TheVisit) -> Response:
    await visit.fetch("/v1/me")
    topics: defaultdict[str, list[tuple[Action, str]]] = defaultdict(list)
    for each in commands_of(visit.market.processes):
        if each.allows(visit.actor):
            action = Action(title(each), each.route.path.removeprefix(IN_MARKET), method=each.method)
            topics[each.topic].append((action, about(each)))
    return await page(visit, "commands", tab="commands", is_live=False, topics=topics)
