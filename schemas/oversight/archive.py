"""The archive of workflow histories, which outlasts Temporal's retention."""

from typing import Literal

from pydantic import Field
from pydantic_settings import BaseSettings, SettingsConfigDict

from schemas.values import Model, Moment

ARCHIVER = "archiver"
"""The type and the id of the workflow that fills the archive."""
SWEEP = "archive_closed_runs"

RunStatus = Literal["running", "completed", "continued", "failed", "cancelled", "terminated", "timed_out"]


class ArchiveSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="TRADEHALL_", env_ignore_empty=True)

    archive_every_seconds: float = Field(600, gt=0, le=6 * 3600)
    archive_years: int = Field(5, ge=5, le=1000)


class Run(Model):
    workflow_id: str
    """A process's id, or the name of standing work."""
    run_id: str


class ArchivedRun(Run):
    workflow_type: str
    status: RunStatus
    """Only a kept scenario has runs that were archived while they were running."""
    started_at: Moment
    """On Temporal's clock."""
    closed_at: Moment | None
    removed_at: Moment | None = None
    """When its history was removed, at the end of the years for which it had to be kept."""


class Sweep(Model):
    closed_since: Moment | None = None
    """None looks at every run that Temporal or the journal knows."""


class Swept(Model):
    archived: int
    failed: int
    next_in_seconds: float
