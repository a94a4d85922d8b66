#!/usr/bin/env bash
# Lints all Python and the release workflow, and type-checks the package with its generated functions.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
source "$root/.ci/python-tools.sh"
FITWAVE=${FITWAVE:-$root/src/FitWave.Cli/bin/Release/net10.0/fitwave}
PATH=$python_tools/bin:$PATH
cd "$root"

ruff check . .ci
ruff format --check python benchmarks .ci
actionlint .github/workflows/*.yml

cd python
"$FITWAVE" worker --describe | python building/generate.py > src/fitwave/_commands.py
mypy
