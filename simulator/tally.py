"""How much a market's runs did, and how deep they got."""

from collections import Counter
from dataclasses import dataclass, field

from schemas.commands import Envelope
from simulator.trial import Trial


@dataclass
class Tally:
    runs: int = 0
    days: int = 0
    decisions: int = 0
    seconds: float = 0
    """Of processor time."""
    sent: Counter[str] = field(default_factory=Counter)
    """People's commands."""
    accepted: Counter[str] = field(default_factory=Counter)
    reached: Counter[str] = field(default_factory=Counter)
    """How often a record was made or took a status, by register and status."""

    def add(self, trial: Trial) -> None:
        self.runs += 1
        self.days += (trial.now - trial.scenario.start).days
        self.decisions += len(trial.journal)
        for decided in trial.journal:
            if isinstance(decided.cause, Envelope) and decided.by.role != "process":
                self.sent[decided.cause.do] += 1
                self.accepted[decided.cause.do] += decided.did is not None
            for kind, changes in decided.changes.items():
                for earlier, record in changes:
                    status = vars(record).get("status", "")
                    if earlier is None or status != vars(earlier).get("status", ""):
                        self.reached[f"{kind.register_name} {status}".strip()] += 1

    def summary(self) -> str:
        share = self.accepted.total() / max(self.sent.total(), 1)
        return (
            f"{self.runs} runs, {self.days:,} days, {self.sent.total():,} commands ({share:.0%} accepted), "
            f"{self.decisions:,} decisions, {self.seconds:.1f} s"
        )

    def depth(self) -> list[str]:
        commands = ", ".join(f"{do} {self.accepted[do]}/{count}" for do, count in sorted(self.sent.items()))
        records = ", ".join(f"{name} {count}" for name, count in sorted(self.reached.items()))
        return [f"Accepted: {commands}", f"Reached: {records}"]
