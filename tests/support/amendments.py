"""An amendment to a shipped market with a story under it, and three that 0.1.0 accepted and then decided wrongly."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from engine.rules.edition import editions_in
from engine.vetting import vet
from scenarios.file import read_scenario
from simulator.playing import play
from tests.support.allowances import amendment
from tests.support.programs import ROOT
from venue.rulebooks import read_rule_files

DAY = "2026-03-01"


@dataclass
class Amended:
    market: str
    extends: str
    changes: str
    story: str

    def written(self, folder, rules=ROOT / "rules", more=""):
        """The rules and the scenario, as files."""
        files = read_rule_files(rules, [self.market])
        files[f"{self.market}/{DAY}/edition.yaml"] = amendment(DAY, self.changes, self.extends)
        for path, text in files.items():
            (file := folder / "rules" / path).parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text)
        (story := folder / "story.yaml").write_text(f"name: A story\nmarket: {self.market}\n{self.story}{more}\n")
        return folder / "rules", story

    def played(self, more=""):
        with TemporaryDirectory() as folder:
            rules, story = self.written(Path(folder), more=more)
            editions = editions_in(read_rule_files(rules))
            vet(editions[-1:], editions)
            result = play(read_scenario(story), rules)
        assert not result["failures"], "\n".join(result["failures"])
        return result


_WHEAT = """
start: 2026-03-02 09:00
until: 2026-03-04 12:00
members: {AGRO: {client: yes}, A: {}, B: {}}
steps:
- {as: AGRO, do: propose, ref: w, commodity: wheat, side: sell, date: 2026-03-04, from: 11:00, to: 11:10,
   lots: 10, lot_size: 100, opening_price: 15000, price_step: 50}
- {at: 2026-03-04 11:01, as: A, do: bid, auction: w, ref: a, lots: 6, price: 15200}"""

UNFILLED_PART = Amended(
    "namex",
    "2026-02-11",
    "best_orders: {price: first losing price}",
    _WHEAT + "\n- {as: B, do: bid, auction: w, ref: b, lots: 6, price: 15100}",
)
SEALED_PRICE = Amended(
    "namex",
    "2026-02-11",
    """visibility: {others_see: nothing}
bids:
  checks:
    - {id: beats, clause: 99, when: best_price is given, require: bid.price > best_price,
       message: 'Beat {best_price}.'}""",
    _WHEAT + "\n- {as: B, do: bid, auction: w, ref: b, lots: 6, price: 15100, refused: '99'}",
)
LOT_WITHOUT_A_STEP = Amended(
    "urb",
    "2024-02-26",
    "lot_bidding: {checks: [{id: beats-last-bid, remove: yes}]}",
    """
start: 2026-05-04 09:00
until: 2026-05-12 19:00
members: {F: {}, A: {cash: 90000}, B: {cash: 90000}}
steps:
- {as: F, do: announce, ref: m, category: untreated_timber, side: sell, date: 2026-05-12, from: 11:00, step: 500,
   lots: [{ref: a, quantity: 100, unit_price: 2000}]}
- {at: 2026-05-11 12:00, as: A, do: apply, auction: m, lots: [a]}
- {as: B, do: apply, auction: m, lots: [a]}
- {do: bid, auction: m, lot: a, at: 2026-05-12 11:04, as: A, price: 250000}
- {do: bid, auction: m, lot: a, at: 11:05, as: B, price: 200000}""",
)
