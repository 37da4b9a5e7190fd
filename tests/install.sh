#!/usr/bin/env bash
# Installs castin from a wheel and from a git URL, away from the checkout, and runs the demo and the page with each.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$checkout/.venv/bin/python" -m build --outdir "$scratch/dist" "$checkout" >"$scratch/build.log" 2>&1 ||
  { cat "$scratch/build.log"; exit 1; }

for source in "$scratch"/dist/*.whl "git+file://$checkout@$(git -C "$checkout" rev-parse HEAD)"; do
  home=$(mktemp -d "$scratch/user.XXXX")
  cd "$home"
  "$checkout/.venv/bin/python" -m venv env
  env/bin/pip install -q "$source"
  env/bin/castin demo >demo.log
  grep -q FAIL demo.log
  test -s castin-demo/building.html
  test -s castin-demo/building.checked.ifc
  env/bin/python "$checkout/tests/installed_page.py" castin-demo
  echo "castin demo and castin view work when installed from ${source##*/}"
done
