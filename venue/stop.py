"""How a tool tells the person who runs it that it cannot go on."""

from pydantic import ValidationError


class Stop(Exception):
    """Ends the command with this message and exit status 1."""


def worded(error: ValidationError) -> str:
    return "; ".join(f"{'.'.join(map(str, each['loc']))}: {each['msg']}" for each in error.errors())
