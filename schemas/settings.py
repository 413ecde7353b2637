"""Settings. Each is read from the environment as TRADEHALL_<NAME>."""

from pathlib import Path

from pydantic import Field, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict

SHIPPED_RULES = Path(__file__).resolve().parent.parent / "rules"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="TRADEHALL_", env_ignore_empty=True)

    data: Path = Path("tradehall-data")
    database_url: SecretStr | None = None
    rules: Path = SHIPPED_RULES

    temporal_address: str = "127.0.0.1:7233"
    temporal_namespace: str = "default"
    task_queue: str = "tradehall"
    temporal_binary: Path | None = None
    test_server_binary: Path | None = None

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=1, le=65535)
    answer_timeout_seconds: float = Field(15, gt=0)
    warm_processes: int = Field(2000, ge=0)

    @property
    def database(self) -> str:
        if self.database_url:
            return self.database_url.get_secret_value()
        return f"sqlite:///{self.data.resolve() / 'tradehall.db'}"
