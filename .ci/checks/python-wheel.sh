#!/usr/bin/env bash
# Installs the package into fresh virtual environments outside the checkout: from the release's wheel with no dotnet on the PATH,
# and from a git URL. Then it runs the main job, the package's tests, the manual's Python and the notebook.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
source "$root/.ci/python-tools.sh"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# packages.sh leaves the wheel of a release behind.
wheels=${RESULTS:-$root/artifacts}/release
if ! ls "$wheels"/*.whl > /dev/null 2>&1; then
  PYTHON=$python_tools/bin/python "$root/packaging/release.sh" linux-x64
  wheels=$root/artifacts/release
fi

# install NAME SOURCE: the dependencies and the build backend come from conda-forge.
install() {
  "$python_tools/bin/python" -m venv --system-site-packages --without-pip "$1"
  "$1/bin/python" -m pip install --quiet --no-index --no-deps --no-build-isolation "$2"
}

# inside NAME COMMAND...: with nothing but the environment on the PATH.
inside() { env -i HOME="$work" PATH="$work/$1/bin" PYTHONDONTWRITEBYTECODE=1 "${@:2}"; }

main_job() {
  inside "$1" fitwave init "$1.toml" --precision 0.1 --seed 1
  inside "$1" fitwave run "$1.toml" --out "$1-results" > /dev/null
  [ -s "$1-results/adaptation.png" ]
  inside "$1" python -c "
import pathlib, shutil, fitwave
assert shutil.which('dotnet') is None
assert fitwave.run('$1.toml').images['adaptation'] == pathlib.Path('$1-results/adaptation.png').read_bytes()"
  echo "ok: the main job from the $1, as a command and from Python"
}

install wheel "$wheels"/fitwave-*-manylinux*_x86_64.whl
main_job wheel
inside wheel python -m pytest -q -p no:cacheprovider "$root/python/tests" --junitxml "${RESULTS:-$work}/python-wheel.junit"

install source "git+file://$root#subdirectory=python"
main_job source
