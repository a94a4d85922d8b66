#!/usr/bin/env bash
# Builds archives of fitwave that need no .NET, into artifacts/archives.
# Usage: packaging/archives.sh [PLATFORM...]    With none, it builds them all.
set -euo pipefail
cd "$(dirname "$0")/.."

known=(linux-x64 linux-arm64 osx-arm64 osx-x64 win-x64 win-arm64)
platforms=("$@")
[ $# -gt 0 ] || platforms=("${known[@]}")
for platform in "${platforms[@]}"; do
  if [[ " ${known[*]} " != *" $platform "* ]]; then
    echo "The platform is $platform, but must be one of: ${known[*]}." >&2
    exit 2
  fi
  if [[ $platform == win-* ]] && ! command -v zip > /dev/null; then
    echo "The archive for $platform needs the program zip." >&2
    exit 2
  fi
done

version=$(dotnet msbuild src/FitWave.Cli -getProperty:Version | tr -d '\r')
out=$PWD/artifacts/archives
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$out"

for platform in "${platforms[@]}"; do
  name=fitwave-$version-$platform
  dotnet publish src/FitWave.Cli @packaging/publish.rsp -r "$platform" -o "$work/$name/bin" --artifacts-path "$work/build"
  cp -R LICENSE THIRD-PARTY-NOTICES.md CITATION.cff README.md docs examples "$work/$name/"
  mv "$work/$name/bin/licenses" "$work/$name/"

  if [[ $platform == win-* ]]; then
    archive=$name.zip
    (cd "$work" && zip -qr "$archive" "$name")
  else
    archive=$name.tar.gz
    tar -czf "$work/$archive" -C "$work" "$name"
  fi
  mv "$work/$archive" "$out/"
  rm -rf "${work:?}/$name"
  echo "$out/$archive"
done
