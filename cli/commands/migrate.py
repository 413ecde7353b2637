import typer

from cli.options import Data, Rules, settings_with
from venue import Venue

app = typer.Typer()


@app.command()
def migrate(data: Data = None, rules: Rules = None) -> None:
    """Bring the database's schema up to date, and publish the markets that have no rules yet."""
    Venue.open_for_trading(settings_with(data=data, rules=rules)).database.close()
    typer.echo("The database is up to date.")
