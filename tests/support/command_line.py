"""Runs the `tradehall` command in the test's own process, which is quicker than starting a program."""

import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from io import StringIO
from unittest.mock import patch

from cli.main import main


@dataclass
class Ran:
    status: int
    out: str
    err: str


def run(*arguments):
    out, err, status = StringIO(), StringIO(), 0
    with (
        patch.object(sys, "argv", ["tradehall", *map(str, arguments)]),
        patch("cli.main.set_up_logs"),
        redirect_stdout(out),
        redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as ended:
            status = ended.code or 0
    if isinstance(status, str):
        return Ran(1, out.getvalue(), f"{err.getvalue()}{status}\n")
    return Ran(status, out.getvalue(), err.getvalue())
