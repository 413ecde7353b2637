#!/bin/sh
# Creates Temporal's tables, or brings them up to date. The tool reads SQL_* from the environment.
set -eu
schemas=/etc/temporal/schema/postgresql/v12
for pair in temporal:temporal temporal_visibility:visibility; do
  temporal-sql-tool --db "${pair%:*}" update-schema --schema-dir "$schemas/${pair#*:}/versioned" || {
    temporal-sql-tool --db "${pair%:*}" setup-schema --version 0.0
    temporal-sql-tool --db "${pair%:*}" update-schema --schema-dir "$schemas/${pair#*:}/versioned"
  }
done
