#!/usr/bin/env bash
# Runs a batch as a Slurm job array, a shard for each task. The nodes must share the folders.
# usage: sbatch --array=1-N slurm.sh N TOOL ARGUMENT...
# N is given again so that failed tasks can be sent alone, as with --array=3,7.
#SBATCH --job-name=ptm
#SBATCH --output=ptm-%A-%a.log
set -euo pipefail
shards=$1
shift
limits=(--jobs "${SLURM_CPUS_PER_TASK:-1}")
[[ ${SLURM_MEM_PER_NODE:-0} == 0 ]] || limits+=(--max-memory "$((SLURM_MEM_PER_NODE * 3 / 4))M")
exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" "${limits[@]}"
