# Sourced by the checks that need Python. It sets python_tools to a conda-forge environment, which it makes once.
python_tools=${TOOLS:-$root/artifacts/tools}/python
packages=(python=3.12 pip hatchling pandas pandas-stubs pyarrow tskit msprime ruff mypy pytest nbclient ipykernel actionlint shellcheck)
if [ "$(cat "$python_tools/packages" 2> /dev/null)" != "${packages[*]}" ]; then
  rm -rf "$python_tools"
  micromamba create -q -y -p "$python_tools" -c conda-forge "${packages[@]}"
  echo "${packages[*]}" > "$python_tools/packages"
fi
