#!/usr/bin/env bash
# Installs a wheel and a git URL outside the checkout, and uses each as a newcomer would: `make test-install`.
set -euo pipefail
uv=$(realpath "$1")
root=$(realpath "$(dirname "$0")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"$uv" build --quiet --wheel --out-dir dist "$root"
for source in dist/*.whl "git+file://$root"; do
  rm -rf venv
  "$uv" venv --quiet --python "$root/.venv/bin/python" venv
  "$uv" pip install --quiet --compile-bytecode --python venv/bin/python --constraint "$root/constraints.txt" "$source"
  (cd "$root" && INSTALLED_TRADEHALL="$scratch/venv/bin/tradehall" .venv/bin/pytest -q tests/cli/test_up.py -k newcomer)
done
