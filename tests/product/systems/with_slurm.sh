#!/bin/sh
# Runs a command beside a one-node Slurm of its own, which listens on the loopback address of a private network.
set -eu

if [ -z "${IN_PRIVATE_NETWORK:-}" ]; then
    exec "$(dirname "$0")/../../../scripts/without-network" sh "$0" "$@"
fi
PATH=$PATH:/usr/sbin:/sbin
# Slurm's name look-up fails where 127.0.0.1 is the only address.
ip addr add 127.0.0.2/8 dev lo

dir=$(mktemp -d)
chmod 755 "$dir"
mkdir "$dir/munge" "$dir/state" "$dir/spool"
export SLURM_CONF="$dir/slurm.conf"
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
SlurmUser=root
AuthInfo=socket=$dir/munge/socket
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/controller.pid
SlurmdPidFile=$dir/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=node Default=YES State=UP
END

daemons=
stop() {
    status=$?
    for id in $daemons; do
        kill "$id" && wait "$id" || true
    done
    [ "$status" = 0 ] || tail -n 20 "$dir"/*.log >&2
    rm -rf "$dir"
    exit "$status"
}
trap stop EXIT

# Each is put first in the list, so that munged is stopped last.
start() {
    "$@" >"$dir/$1.log" 2>&1 &
    daemons="$! $daemons"
}
wait_for() {
    for _ in $(seq 120); do
        eval "$1" 2>/dev/null && return
        sleep 0.5
    done
    echo "gave up waiting for: $1" >&2
    exit 1
}

mungekey --create --keyfile "$dir/munge/key"
start munged --foreground --force --socket "$dir/munge/socket" --key-file "$dir/munge/key" --pid-file "$dir/munge/pid" --seed-file "$dir/munge/seed"
wait_for "test -S '$dir/munge/socket'"
start slurmctld -D
start slurmd -D -N node
wait_for 'sinfo --noheader --format %t | grep -qx idle'
timeout 300 "$@"
