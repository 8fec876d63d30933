#!/bin/sh
# Spreads a sweep or a sample over a Slurm job array, one shard a task, and merges the shards in a
# last job. Run it on a login node, from a folder that the compute nodes share.
#
# Usage: slurm-array.sh SHARDS OUTPUT sweep|sample STUDY [OPTION...]
#   e.g. slurm-array.sh 8 walls.csv sweep iss-module --vary "shield.whipple.spacing=2 in..12 in:100000"
#
# Set STANDOFF if the binary is not on the PATH, and the SBATCH_* variables for the partition, the
# account and the time limit. Running it again resumes the shards that did not finish.
set -eu

standoff=${STANDOFF:-standoff}

# Exit statuses 1 and 3 are verdicts, not failures of the job.
ran() {
    "$@" || case $? in 1 | 3) ;; *) exit 2 ;; esac
}

case ${1:-} in
--task)
    shards=$2 output=$3
    shift 3
    ran "$standoff" "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$SLURM_ARRAY_TASK_ID/$shards" \
        --resume --output "$output.shards/$SLURM_ARRAY_TASK_ID.${output##*.}"
    ;;
--merge)
    output=$2
    ran "$standoff" merge "$output.shards"/*."${output##*.}" --output "$output"
    ;;
*)
    [ $# -ge 4 ] || { sed -n '2,9s/^# \{0,1\}//p' "$0" >&2; exit 2; }
    mkdir -p "$2.shards"
    array=$(sbatch --parsable --job-name=standoff --array="1-$1" --output="$2.shards/%a.log" "$0" --task "$@")
    # A point that fails is a row of the result, so the merge runs however the tasks ended. It
    # refuses a shard that is missing or unfinished.
    sbatch --job-name=standoff-merge --dependency="afterany:${array%%;*}" --output="$2.shards/merge.log" "$0" --merge "$2"
    ;;
esac
