#!/bin/sh
# Runs once, when PostgreSQL's volume is new. Tradehall and Temporal each get a role that owns only its own databases.
set -eu
psql --set ON_ERROR_STOP=1 --username postgres \
  --set tradehall="$TRADEHALL_DB_PASSWORD" --set temporal="$TEMPORAL_DB_PASSWORD" <<'SQL'
CREATE ROLE tradehall LOGIN PASSWORD :'tradehall';
CREATE ROLE temporal LOGIN PASSWORD :'temporal';
CREATE DATABASE tradehall OWNER tradehall;
CREATE DATABASE temporal OWNER temporal;
CREATE DATABASE temporal_visibility OWNER temporal;
REVOKE CONNECT ON DATABASE tradehall, temporal, temporal_visibility FROM PUBLIC;
SQL
