"""Settings. Each is read from the environment as TRADEHALL_<NAME>; docs/operations.md describes them."""

import base64
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, FilePath, SecretBytes, SecretStr, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

SHIPPED_RULES = Path(__file__).resolve().parent.parent / "rules"


def _listed(given: object) -> object:
    return [part.strip() for part in given.split(",") if part.strip()] if isinstance(given, str) else given


def _key(given: object) -> object:
    key = base64.b64decode(given, validate=True) if isinstance(given, str) else given
    if isinstance(key, bytes) and len(key) != 32:
        raise ValueError("a key is 32 random bytes in base64, as 'openssl rand -base64 32' prints them")
    return key


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="TRADEHALL_", env_ignore_empty=True, hide_input_in_errors=True)

    data: Path = Path("tradehall-data")
    database_url: SecretStr | None = None
    rules: Path = SHIPPED_RULES

    temporal_address: str = "127.0.0.1:7233"
    temporal_namespace: str = "default"
    temporal_tls: bool | None = None
    temporal_tls_ca: FilePath | None = None
    temporal_tls_cert: FilePath | None = None
    temporal_tls_key: FilePath | None = None
    temporal_tls_server_name: str | None = None
    temporal_api_key: SecretStr | None = None
    temporal_ui: str = "http://127.0.0.1:8233"
    temporal_binary: Path | None = None
    test_server_binary: Path | None = None
    payload_keys: Annotated[
        list[Annotated[SecretBytes, BeforeValidator(_key)]], NoDecode, BeforeValidator(_listed)
    ] = []

    task_queue: str = "tradehall"
    own_queues: Annotated[list[str], NoDecode, BeforeValidator(_listed)] = []
    worker_queues: Annotated[list[str], NoDecode, BeforeValidator(_listed)] = []
    warm_processes: int = Field(2000, ge=0)
    worker_metrics_port: int | None = Field(None, ge=1, le=65535)

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=1, le=65535)
    answer_timeout_seconds: float = Field(15, gt=0)
    most_waiting_requests: int = Field(5000, ge=1)
    requests_per_second: float = Field(200, gt=0)
    request_burst: int = Field(1000, ge=1)
    failed_sign_ins_per_minute: int = Field(30, ge=1)

    log_format: Literal["text", "json"] = "text"
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "WARNING"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if bool(self.temporal_tls_cert) != bool(self.temporal_tls_key):
            raise ValueError("TRADEHALL_TEMPORAL_TLS_CERT and TRADEHALL_TEMPORAL_TLS_KEY go together")
        if unknown := set(self.worker_queues) - set(self.all_queues):
            raise ValueError(f"TRADEHALL_WORKER_QUEUES has {min(unknown)}; the queues are {', '.join(self.all_queues)}")
        return self

    @property
    def database(self) -> str:
        if self.database_url:
            return self.database_url.get_secret_value()
        return f"sqlite:///{self.data.resolve() / 'tradehall.db'}"

    def queue_of(self, market: str) -> str:
        return f"{self.task_queue}-{market}" if market in self.own_queues else self.task_queue

    @property
    def all_queues(self) -> list[str]:
        return [self.task_queue, *map(self.queue_of, self.own_queues)]
