"""What a market's rules say about changing them."""

from engine.rules.sections import Cited, Section


class Publishing(Section, Cited):
    """What it takes to publish another edition. A draft cannot waive this for itself."""

    key = "publishing"

    second_person: bool = False
    """Whether one member of staff must approve what another has submitted."""
    every_rule_fires: bool = False
    """Whether the scenarios must break each of an edition's checks, and make each of its conditions hold."""
