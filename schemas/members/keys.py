"""API keys."""

from typing import Literal

from pydantic import ConfigDict

from schemas.values import Code, Model, Moment

KeyRole = Literal["trading", "viewing", "staff", "auditor", "registry"]


class KeyRequest(Model):
    model_config = ConfigDict(json_schema_extra={"examples": [{"holder": "AGRO", "role": "trading"}]})

    holder: Code
    """A member's code for a trading or viewing key; otherwise the name of a person or registry."""
    role: KeyRole


class KeyFacts(KeyRequest):
    id: str
    """The key's public identifier, which registers and histories show."""
    issued_at: Moment
    issued_by: str
    revoked_at: Moment | None = None
    revoked_by: str | None = None


class IssuedKey(KeyFacts):
    key: str
    """The secret. It is shown once, and only its hash is stored."""
