"""Faults of the product that are not mended yet. Each is one case, so that any other still fails a run."""

from simulator.trial import Fault

KNOWN = {
    ("ncc", Fault("nothing-is-spent-twice", "the venue has paid out more than it received")): (
        "A member may withdraw gains that its counterparty has not paid."
    ),
    ("ncc", Fault("no-close-out-makes-a-debtor", "by its prices and fees")): (
        "A close-out does not count its own prices and fees when it plans."
    ),
    ("ncc", Fault("no-trade-while-closed", "after the last day")): (
        "If a contract's last day becomes a holiday, a close-out may trade it before the clearing that ends it."
    ),
    ("moex", Fault("no-trade-while-closed", "on a day off in offering")): (
        "An open offering keeps its edition, and so does not know of a holiday that a later one declares."
    ),
    ("moex", Fault("dark-orders-stay-hidden", "'entry' in an answer")): (
        "The entry number in an answer counts the block orders before it."
    ),
}
