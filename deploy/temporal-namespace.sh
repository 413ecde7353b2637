#!/bin/sh
# Creates the namespace, or sets its retention. The tool reads TEMPORAL_ADDRESS from the environment.
set -eu
for _ in $(seq 60); do
  if temporal operator namespace update --namespace default --retention "$RETENTION"; then exit 0; fi
  temporal operator namespace create --namespace default --retention "$RETENTION" || true
  sleep 2
done
echo "Temporal did not take the namespace." >&2
exit 1
