#!/bin/bash
# Opens the reports of `run` and `paper` in a real browser.
set -euo pipefail
cd "$(dirname "$0")/../.."

if ! command -v chromium >/dev/null; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium >/dev/null
fi

# The tests skip where there is no browser, which here would be a failure.
command -v chromium
dotnet test tests/FitWave.BrowserTests -c Release --no-build \
  --logger 'trx;LogFileName=browser.trx' --results-directory "${RESULTS:-$(mktemp -d)}"
