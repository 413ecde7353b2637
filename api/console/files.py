"""The console's own script and styles, and downloads from the API."""

from importlib.resources import files
from pathlib import Path
from typing import Literal

from fastapi import Response
from fastapi.responses import FileResponse

from api.console.pages import console_router
from api.console.visit import TheVisit
from api.problems import not_found

router = console_router()

_STATIC = Path(__file__).with_name("static")


@router.get("/static/{name}")
def static(name: Literal["console.css", "console.js", "forms.js", "live.js", "signing.js", "icon.svg"]) -> Response:
    return FileResponse(_STATIC / name, headers={"Cache-Control": "max-age=300"})


@router.get("/fonts/Roboto-{weight}.ttf")
def font(weight: Literal["Regular", "Medium"]) -> Response:
    path = files("font_roboto") / "files" / f"Roboto-{weight}.ttf"
    return FileResponse(str(path), media_type="font/ttf", headers={"Cache-Control": "max-age=2592000"})


@router.get("/markets/{market}/files/{path:path}")
async def download(path: str, visit: TheVisit) -> Response:
    """Always as an attachment, so that nothing which a member uploaded is opened as a page of the console."""
    if not visit.operation(f"/{path}").gives_a_file:
        raise not_found("such file")
    asked = {name: value for name, value in visit.request.query_params.items() if value}
    file = await visit.call("GET", f"/{path}", asked)
    named = file.headers.get("content-disposition", "").partition(";")[2]
    headers = {"Content-Disposition": f"attachment;{named}".rstrip(";"), "Content-Type": file.headers["content-type"]}
    return Response(file.content, headers=headers)
