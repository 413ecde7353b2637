"""What Temporal UI shows of a process: its search attributes, and its Current Details."""

import json
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any
from urllib.parse import quote

from temporalio import workflow
from temporalio.common import SearchAttributeKey, SearchAttributePair, TypedSearchAttributes

from schemas.process import MOST_NEWS, PARTIES, Deadline, News, Standing, Start

MOST_BYTES_OF_PARTIES = 1_800
"""Temporal fails a workflow's task for a search attribute of over 2 KB."""


class Display:
    """A run is found by as many parties as a search attribute holds. The next run is found by the next ones."""

    def __init__(self, start: Start) -> None:
        self._process = start.process
        self.is_introduced = start.news is not None
        self.news = start.news or News()
        self._listed_earlier = start.parties_listed
        self._listed = _fitting(self.news.parties[self._listed_earlier :])
        self._indexed: object = None

    @property
    def has_unlisted_parties(self) -> bool:
        return self._listed_earlier + len(self._listed) < len(self.news.parties)

    def hear(self, latest: News, *, introduces: bool) -> None:
        self.is_introduced, known = self.is_introduced or introduces, self.news
        self.news = News.model_construct(
            started_by=latest.started_by or known.started_by,
            started=[*known.started, *latest.started][-MOST_NEWS:],
            parties=list(dict.fromkeys([*known.parties, *latest.parties])) if latest.parties else known.parties,
            outcomes=[*known.outcomes, *latest.outcomes][-MOST_NEWS:],
            refusals=[*known.refusals, *latest.refusals][-MOST_NEWS:],
        )
        if latest.parties:
            self._listed = _fitting(self.news.parties[self._listed_earlier :])

    def passed_on(self, start: Start) -> Start:
        if not self.is_introduced:
            return start
        listed = self._listed_earlier + (len(self._listed) if self.has_unlisted_parties else 0)
        return start.model_copy(update={"news": self.news, "parties_listed": listed})

    def search_attributes(self, standing: Standing) -> TypedSearchAttributes:
        labels = {"Market": self._process.market, "ProcessStatus": standing.status, **standing.labels}
        if starter := self._starting_process():
            labels["StartedBy"] = starter
        parties = list(dict.fromkeys(filter(None, (labels.pop(PARTIES, None), *self._listed))))
        pairs: list[SearchAttributePair[Any]] = [
            SearchAttributePair(SearchAttributeKey.for_keyword(name), value) for name, value in labels.items()
        ]
        if parties:
            pairs.append(SearchAttributePair(SearchAttributeKey.for_keyword_list(PARTIES), parties))
        return TypedSearchAttributes(pairs)

    def index(self, standing: Standing) -> None:
        if (shown := (standing.status, standing.labels, self._starting_process(), self._listed)) != self._indexed:
            self._indexed, attributes = shown, self.search_attributes(standing)
            workflow.upsert_search_attributes([pair.key.value_set(pair.value) for pair in attributes])

    def show(self, standing: Standing, awaited: Deadline | None, purpose: str | None) -> None:
        workflow.set_current_details("\n\n".join(self._paragraphs(standing, awaited, purpose)))

    def _starting_process(self) -> str | None:
        """None if a member or a person started it. Their names have no slash."""
        return self.news.started_by if "/" in (self.news.started_by or "") else None

    def _paragraphs(self, standing: Standing, awaited: Deadline | None, purpose: str | None) -> Iterator[str]:
        news = self.news
        if purpose:
            yield purpose.partition("\n")[0]
        yield f"**Stage:** {_escaped(standing.status)}"
        if awaited:
            yield f"**Next:** {_escaped(awaited.summary)}"
            # One at which no step is taken may come first, as the end of a signing window does.
            ahead = (each for each in standing.timetable if each.at >= min(standing.now or awaited.at, awaited.at))
            others = sorted((each for each in ahead if each.name != awaited.name), key=lambda each: each.at)
            yield from _listed("Also ahead", (_escaped(each.summary) for each in others))
        else:
            yield "**Next:** nothing, unless a command comes"
        yield from _listed("Latest outcomes", map(_verbatim, reversed(news.outcomes)))
        earlier = [each for each in reversed(news.refusals) if each not in news.outcomes]
        yield from _listed("Earlier refusals", map(_verbatim, earlier))
        if news.started_by:
            starter = _link(news.started_by) if self._starting_process() else _escaped(news.started_by)
            yield f"**Started by:** {starter}"
        if news.started:
            query = quote(f'StartedBy = "{self._process}"', safe="")
            yield from _listed(f"Started ([all]({_workflows()}?query={query}))", map(_link, reversed(news.started)))


def _fitting(parties: list[str]) -> list[str]:
    room = MOST_BYTES_OF_PARTIES
    for count, code in enumerate(parties):
        if (room := room - len(json.dumps(code)) - 1) < 0:
            return parties[: max(count, 1)]
    return parties


def _listed(title: str, items: Iterable[str]) -> Iterator[str]:
    if lines := "".join(f"\n- {item}" for item in items):
        yield f"**{title}:**{lines}"


@lru_cache(maxsize=4096)
def _escaped(text: str) -> str:
    """Markdown takes an underscore within a word as it is."""
    return re.sub(r"[\\`*\[\]<>|~&]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", " ".join(text.split()))


@lru_cache(maxsize=4096)
def _verbatim(text: str) -> str:
    """For a line that may quote a member. In a code span nothing is markup, and no address becomes a link."""
    fence = "`" * (1 + max(map(len, re.findall(r"`+", text)), default=0))
    return f"{fence} {' '.join(text.split())} {fence}"


def _workflows() -> str:
    return f"/namespaces/{quote(workflow.info().namespace, safe='')}/workflows"


def _link(process: str) -> str:
    return f"[{_escaped(process)}]({_workflows()}/{quote(process, safe='')})"
