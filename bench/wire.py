"""A bare HTTP/1.1 client. A full one would cost more than the server that it measures."""

import asyncio
import json
from typing import Any


class Connection:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, key: str) -> None:
        self._reader, self._writer = reader, writer
        self._headers = f"Host: bench\r\nAuthorization: Bearer {key}\r\nContent-Type: application/json\r\n"

    def avoid_fast_path(self) -> None:
        """The API leaves any other spelling of the type to FastAPI's own routing."""
        self._headers = self._headers.replace("application/json", "application/json; charset=utf-8")

    @classmethod
    async def open(cls, port: int, key: str) -> "Connection":
        return cls(*await asyncio.open_connection("127.0.0.1", port, limit=2**22), key)

    async def post(self, path: str, body: Any) -> bytes:
        """The answer's body. Anything but a 2xx is an error, so that only acknowledged work counts."""
        content = json.dumps(body).encode()
        self._writer.write(
            f"POST {path} HTTP/1.1\r\n{self._headers}Content-Length: {len(content)}\r\n\r\n".encode() + content
        )
        head = await self._reader.readuntil(b"\r\n\r\n")
        answer = await self._reader.readexactly(int(head.lower().partition(b"content-length:")[2].split(b"\r", 1)[0]))
        if head[9:10] != b"2":
            raise RuntimeError(f"{path}: {head[9:12].decode()} {answer.decode()}")
        return answer

    def close(self) -> None:
        self._writer.close()
