import typer

from cli.rules import drafting, impact, publishing, reading

app = typer.Typer(name="rules", help="Write, try and publish rule files.", no_args_is_help=True)

for command in (
    drafting.init,
    drafting.check,
    reading.show,
    reading.facts,
    reading.diff,
    drafting.coverage,
    impact.impact,
    publishing.publish,
    publishing.approve,
    publishing.reject,
    publishing.history,
    reading.schema,
    reading.reference,
):
    app.command()(command)
