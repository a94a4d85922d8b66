#!/bin/bash
# Runs a command beside a real one-node Slurm cluster: slurm-cluster.sh COMMAND [ARGUMENT...]
# The cluster has network, process and host-name namespaces of its own. Nothing outside can reach it, and the
# kernel ends its daemons and jobs when the command ends, however that happens. Needs root.
set -euo pipefail

if [ "${1:-}" != --inside ]; then
    state=$(mktemp -d)
    trap 'rm -rf "$state"' EXIT
    unshare --net --uts --pid --fork --kill-child --mount-proc bash "$0" --inside "$state" "$@"
    exit
fi
state=$2
shift 2

hostname localhost
ip link set lo up
# Slurm resolves names with AI_ADDRCONFIG, which finds nothing while 127.0.0.1 is the only address.
ip address add 127.0.0.2/8 dev lo

chmod 755 "$state"
mkdir "$state/controller" "$state/node"
(umask 077 && head -c 1024 /dev/urandom >"$state/munge.key")
munged --force --socket="$state/munge.socket" --key-file="$state/munge.key" \
    --pid-file="$state/munge.pid" --log-file="$state/munge.log" --seed-file="$state/munge.seed"

export SLURM_CONF=$state/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$state/munge.socket,cred_expire=5
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
SlurmctldLogFile=$state/slurmctld.log
SlurmdLogFile=$state/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerType=sched/builtin
SchedulerParameters=sched_interval=1,batch_sched_delay=0
MaxArraySize=4
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=4096
PartitionName=main Nodes=localhost Default=YES State=UP
PartitionName=other Nodes=localhost State=UP
CONF
slurmctld
slurmd -N localhost

for _ in $(seq 100); do
    [ "$(sinfo --noheader --partition=main --format=%T 2>/dev/null)" = idle ] && ready=1 && break
    sleep 0.3
done
if [ -z "${ready:-}" ]; then
    echo "Slurm did not start." >&2
    tail -n 20 "$state"/*.log >&2
    exit 1
fi
"$@"
