"""One file per long-lived process. Workflows keep timers and sequence; activities decide."""
