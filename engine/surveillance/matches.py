"""Turns a match that a scan reports into a sighting, once the rules in force confirm it."""

from engine.decision import Decision
from engine.rules.expressions import shown
from engine.rules.facts import GROUP
from engine.surveillance.patterns import Sighting
from engine.surveillance.rules import Surveillance
from engine.surveillance.sequences import OrderSequence, SequenceFacts
from schemas.oversight.sequences import Match, OrderEvent, OrderScan, SequenceSighting


def confirming(match: Match, decision: Decision) -> OrderSequence | None:
    """The sequence that it shows, if it does, and if the sightings that fed it are on record."""
    sequence = next((each for each in decision.rules[Surveillance].sequences if each.id == match.pattern), None)
    if sequence is None or not sequence.is_shown_by(match.events):
        return None
    fed = zip(sequence.sources, match.events, strict=True)
    return sequence if all(source is None or on_record(source, event, decision) for source, event in fed) else None


def on_record(pattern: str, last: OrderEvent, decision: Decision) -> SequenceSighting | None:
    return decision.find(SequenceSighting, decision.market, pattern, last.id)


def recorded(match: Match, sequence: OrderSequence, scan: OrderScan, alert: str | None) -> SequenceSighting:
    return SequenceSighting(
        market=scan.market,
        pattern=sequence.id,
        last_event=match.events[-1].id,
        at=match.events[-1].at,
        events=match.events,
        sources=sequence.sources,
        scan=scan.number,
        alert=alert,
    )


def worded(match: Match, sequence: OrderSequence, decision: Decision) -> Sighting | None:
    """None if the sequence only feeds others."""
    if sequence.message is None:
        return None
    facts, zone = SequenceFacts.of(*match.events), decision.rules.zone
    read = [fact for step in sequence.steps.values() if step.when for fact in step.when.reads if fact.kind != GROUP]
    events = _all_behind(match.events, sequence.sources, decision)
    return Sighting(
        pattern=sequence.id,
        clause=sequence.clause,
        product=", ".join(sorted({event.product for event in events})),
        members=tuple(sorted({event.member for event in events})),
        text=sequence.message.filled(facts, zone),
        values={fact.name: shown(fact.read(facts), zone) for fact in read},
        trades=[event.id for event in events if event.kind == "traded"],
    )


def _all_behind(events: list[OrderEvent], sources: list[str | None], decision: Decision) -> list[OrderEvent]:
    behind = []
    for event, source in zip(events, sources, strict=True):
        feeder = on_record(source, event, decision) if source else None
        behind += _all_behind(feeder.events, feeder.sources, decision) if feeder else [event]
    return behind
