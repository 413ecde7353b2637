"""What the exchange tells people, and what it waits for from them."""

from typing import Literal

from schemas.records import Record
from schemas.values import Exact, Moment

PUBLIC = "@public"
STAFF = "@staff"


def publications_process(market: str) -> str:
    """What stands for the writer of the notices of new editions, which come from no decision."""
    return f"{market}/publications/notices"


class Notice(Record):
    register_name = "notices"
    key_fields = ("market", "process", "entry", "line")
    indexes = (("market", "to", "at"),)

    process: str
    entry: int
    line: int
    at: Moment
    to: str
    """A member's code, @public or @staff."""
    topic: str
    """A word or two that a program can act on, such as margin-call."""
    clause: str
    text: str


class Duty(Record):
    """Something that a member, or staff, must do by a deadline."""

    register_name = "duties"
    key_fields = ("market", "process", "name", "member")
    indexes = (("market", "member", "status"),)

    process: str
    name: str
    """What is to be done, in a word or two, such as sign-certificate."""
    member: str
    """A member's code, or @staff."""
    clause: str
    text: str
    due_at: Moment
    status: Literal["open", "done", "lapsed"]
    amount: Exact | None = None
    """The balance of a debt when the duty was imposed; negative if it is the exchange that must pay."""
    overdue: bool = False
    """Whether staff have been told that its time has passed."""
