"""The console's own script and styles, and downloads from the API."""

from importlib.resources import files
from pathlib import Path
from typing import Literal

from fastapi import Response
from fastapi.responses import FileResponse

from api.console.pages import console_router

router = console_router()

_STATIC = Path(__file__).with_name("static")


@router.get("/static/{name}")
def static(name: Literal["console.css", "console.js", "forms.js", "live.js", "icon.svg"]) -> Response:
    return FileResponse(_STATIC / name, headers={"Cache-Control": "max-age=300"})


@router.get("/fonts/Roboto-{weight}.ttf")
def font(weight: Literal["Regular", "Medium"]) -> Response:
    path = files("font_roboto") / "files" / f"Roboto-{weight}.ttf"
    return FileResponse(str(path), media_type="font/ttf", headers={"Cache-Control": "max-age=2592000"})
