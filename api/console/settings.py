from pydantic import Field
from pydantic_settings import BaseSettings, SettingsConfigDict


class ConsoleSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="TRADEHALL_", env_ignore_empty=True)

    console_session_hours: float = Field(12, gt=0, le=24 * 365)
    console_most_streams: int = Field(500, ge=0)
    """For each API process: so many for people who have signed in, and as many again for guests."""
