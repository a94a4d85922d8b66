#!/usr/bin/env bash
# Follows docs/install.md in a fresh clone of HEAD, then runs the main job from each kind of install, outside any checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
source "$root/.ci/blocks.sh"
source "$root/.ci/python-tools.sh"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cache=$(dotnet nuget locals global-packages --list | sed 's/^[^/]*//')
export DOTNET_NOLOGO=1 MSBUILDDISABLENODEREUSE=1 UseSharedCompilation=false RunAnalyzers=false PYTHON=$python_tools/bin/python

git clone --quiet "file://$root" "$work/clone"
mkdir "$work/home" "$work/jobs"
cd "$work/clone"

require_results() {
  for file in result.json trajectory.csv report.html '*.png' '*.svg' '*.pdf'; do
    [ -n "$(find "$1" -name "$file" -size +0)" ] || { echo "$1 has no $file" >&2; exit 1; }
  done
}

# main_job NAME COMMAND...
main_job() {
  local name=$1
  shift
  (cd "$work/jobs" && "$@" init "$name.toml" --precision 0.1 --seed 1 && "$@" run "$name.toml" --out "$name" > /dev/null)
  require_results "$work/jobs/$name"
  cmp "$work/jobs/$name/trajectory.csv" "$work/jobs/clone/trajectory.csv"
  echo "ok: the main job from the $name"
}

dotnet build src/FitWave.Cli -c Release -v quiet
main_job clone dotnet run --project "$work/clone/src/FitWave.Cli" -c Release --no-build --

# The manual installs into the home folder, so it gets a scratch one, with the same package sources.
# FitWave's own package must not outlive this check in the machine's cache, where it would hide a newer build.
[ ! -d "$HOME/.nuget/NuGet" ] || { mkdir "$work/home/.nuget" && ln -s "$HOME/.nuget/NuGet" "$work/home/.nuget/"; }
export HOME=$work/home DOTNET_CLI_HOME=$work/home NUGET_PACKAGES=$work/cache
mkdir "$work/cache"
find "$cache" -mindepth 1 -maxdepth 1 ! -name 'fitwave*' -exec ln -s {} "$work/cache/" \;
commands=$(blocks docs/install.md sh packages.sh)
bash -euc "$commands"
git diff --exit-code --stat
(cd artifacts/release && sha256sum --check --quiet SHA256SUMS && [ "$(wc -l < SHA256SUMS)" = "$(ls | grep -vc SHA256SUMS)" ])
[ -z "${RESULTS:-}" ] || cp -R artifacts/release "$RESULTS/"

main_job tool "$HOME/.dotnet/tools/fitwave"

# An empty environment has no PATH. The host's trace shows that it did not fall back on an installed .NET either.
archive=$(echo "$HOME"/fitwave-*-linux-x64)
main_job archive env -i COREHOST_TRACE=1 COREHOST_TRACEFILE="$work/trace" "$archive/bin/fitwave"
grep -q "CoreCLR path = '$archive/bin/" "$work/trace"
ls "$archive"/licenses/{DejaVu,Skia,dotnet}.txt "$archive"/{LICENSE,THIRD-PARTY-NOTICES.md,examples,docs} > /dev/null
(cd "$work/jobs" && env -i "$archive/bin/fitwave" init --example all > /dev/null && diff -r examples "$work/clone/examples")

ls artifacts/release/FitWave.[0-9]*.snupkg "$work"/cache/fitwave/*/lib/net10.0/FitWave.Core.xml > /dev/null
blocks docs/install.md csharp > ../my-analysis/Program.cs
(cd ../my-analysis && dotnet run -c Release)
require_results ../my-analysis/results
echo "ok: the main job from a new project that uses the library's package"
echo "Not run: Linux on Arm, macOS and Windows."
