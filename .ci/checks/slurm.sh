#!/bin/bash
# Sends sweeps through a real one-node Slurm, and compares their tables with those of local runs.
set -euo pipefail
ci=$(cd "$(dirname "$0")/.." && pwd)
FITWAVE=$(realpath "${FITWAVE:-$ci/../src/FitWave.Cli/bin/Release/net10.0/fitwave}")
export FITWAVE

if [ "${1:-}" != --on-cluster ]; then
    if ! { command -v slurmctld && command -v slurmd && command -v munged && command -v ip; } >/dev/null; then
        apt-get update -qq
        DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends slurm-wlm munge iproute2
    fi
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    cd "$work"
    timeout 600 bash "$ci/slurm-cluster.sh" bash "$ci/checks/slurm.sh" --on-cluster
    exit
fi

fail() {
    echo "slurm: $*" >&2
    squeue --states=all --array >&2
    tail -n 30 "$(dirname "$SLURM_CONF")"/slurm*.log >&2
    find . -name '*.log' -exec tail -v -n 15 {} + >&2
    exit 1
}
await() {
    for _ in $(seq 1200); do
        "$@" && return
        sleep 0.2
    done
    fail "waited in vain for: $*"
}
has() { grep -qF -- "$1" <<<"$2" || fail "expected $1 in: $2"; }
same() { cmp "$1/results.csv" "$2/results.csv" || fail "the table in $2 differs from the local one"; }
status() { "$FITWAVE" status "$1" --json 2>/dev/null; }
idle() { [ -z "$(squeue --noheader)" ]; }
array() { squeue --noheader --format='%F %K' | awk '$2 != "N/A" { print $1; exit }'; }
saving() { [ "$(find "$1/checkpoints" -name '*.checkpoint' -printf '%f\n' 2>/dev/null | cut -d. -f1 | sort -u | wc -l)" -ge "$2" ]; }

# A user's defaults must neither hide the jobs nor displace the sweep's own options.
fitwave() { SQUEUE_PARTITION=none SBATCH_ARRAY_INX=0-1 SBATCH_JOB_NAME=mine SBATCH_ERROR=diverted.log "$FITWAVE" "$@"; }

echo "slurm: one task is cancelled, and another runs out of time"
long=(sweep -N 500 -s 0.03 -U 2e-3 --engine reference --burn-in 100 --seed 3 --vary generations=40000,100,200 r=0.1,0.11)
out='it'\''s "50%j" $(touch ran) `touch ran` #1'
fitwave "${long[@]}" --out local >/dev/null 2>&1
fitwave "${long[@]}" --out "$out" --checkpoint-interval 0.05 --slurm --tasks 6 --max-running 2 \
    --partition other --account 'my lab' --time-limit 30 --mem 500M --sbatch-option=--comment='a b'
job=$(array)
shown=$(scontrol show job "$job")
for fact in Partition=other 'Account=my lab' TimeLimit=00:30:00 MinMemoryNode=500M 'Comment=a b' Requeue=1; do has "$fact" "$shown"; done
has "#SBATCH --array=0-3%2" "$(cat "$out/slurm/tasks.sh")"

# Tasks 0 and 1 have the two long points. USR1 is what Slurm sends before the time limit.
await saving "$out" 2
# This cluster's scancel would signal every process. The usual proctrack/cgroup signals only the batch shell, as --batch does.
# scancel can deliver a signal, report the task busy and retry for many seconds, so the two are sent at once, before either task ends.
# The log and the count of restarts below show that they arrived.
timeout 3 scancel --batch --signal=TERM "${job}_0" &
timeout 3 scancel --batch --signal=USR1 "${job}_1" || true
wait $! || true
has "still has jobs" "$(fitwave "${long[@]}" --vary s=0.03,0.04 --out "$out" 2>&1 || true)"
await idle
scontrol show job "${job}_1" | grep 'Restarts=[1-9]' >/dev/null || fail "task 1 was not requeued"
has 'The work so far is saved' "$(cat "$out/slurm/task-0.log")"
has '"state": "unfinished"' "$(status "$out")"
has '"pending": 1,' "$(status "$out")"
has ',pending,' "$(cat "$out/results.csv")"

fitwave resume "$out"
has "#SBATCH --array=0%2" "$(cat "$out/slurm/tasks.sh")"
await idle
has '"state": "finished"' "$(status "$out")"
same local "$out"

echo "slurm: a task is cancelled and resumed while the others wait"
quick=(sweep -N 1e6 -s 0.01 -U 1e-6 --vary r=0.1..1:9 --theory-only)
out='back\slash %a'
fitwave "${quick[@]}" --out theory >/dev/null
scontrol update PartitionName=main State=DOWN
fitwave "${quick[@]}" --out "$out" --slurm --tasks 3
scancel "$(array)_1"
scontrol hold "$(array)_2"
has 'scontrol release' "$(status "$out")"
scontrol release "$(array)"
has '"queued_tasks": 2' "$(status "$out")"
has '"queued_tasks": 3' "$(fitwave resume "$out" --json)"
has '"state": "queued"' "$(status "$out")"
[ "$(squeue --noheader --array | wc -l)" = 4 ] || fail "expected three tasks and one merge"
scontrol update PartitionName=main State=UP
has '"completed": 9' "$(fitwave sweep --out "$out" --slurm --wait --json)"
same theory "$out"
has "Wrote to" "$(cat "$out/slurm/merge.log")"

echo "slurm: the script of a dry run is submitted by hand"
out='by "hand" \ #%A $HOME'
fitwave "${quick[@]}" --out "$out" --slurm --dry-run >/dev/null
idle || fail "a dry run submitted a job"
sbatch "$out/slurm/tasks.sh"
await idle
has "9 of 9" "$(cat "$out/slurm/tasks.log")"

echo "slurm: a refusal is passed on"
code=0
said=$(fitwave "${quick[@]}" --out refused --slurm --partition none 2>&1) || code=$?
has "invalid partition" "$said"
[ "$code" = 3 ] || fail "a refused job gave status $code"

[ ! -e diverted.log ] || fail "SBATCH_ERROR diverted a task's messages"
[ -z "$(find . -name ran)" ] || fail "a path was run as a command"
echo "slurm: all checks passed"
