import sys

import typer
from sqlalchemy.exc import ArgumentError, OperationalError

from cli.options import settings_with
from engine.rules.documents import Mistakes
from schemas.discovery import modules_of
from schemas.process import Mismatch
from venue.stop import Stop
from venue.telemetry import set_up_logs


def application() -> typer.Typer:
    app = typer.Typer(
        help="Runs an exchange from its rulebook.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    for module in modules_of("cli.commands"):
        app.add_typer(module.app)
    return app


def main() -> None:
    try:
        set_up_logs(settings_with())
        application()()
    except (Stop, Mismatch, Mistakes) as error:
        sys.exit(str(error))
    except (OperationalError, ArgumentError) as error:
        sys.exit(f"Cannot use the database: {getattr(error, 'orig', error)}")
    except OSError as error:
        sys.exit(f"{error.strerror}: {error.filename}" if error.filename else str(error))


if __name__ == "__main__":
    main()
