#!/bin/bash
# Any case on a Slurm cluster:  sbatch job.slurm runway.toml [further options of wetmodes run]
# Activate the environment that has wetmodes first. docs/clusters.md says how many ranks and how much memory to ask for.
#SBATCH --job-name=wetmodes
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=4
#SBATCH --cpus-per-task=2
#SBATCH --mem=32G
#SBATCH --time=02:00:00
#SBATCH --output=%x-%j.log
# A job that is requeued, or submitted again after its time ran out, goes on from its checkpoint.
#SBATCH --requeue
#SBATCH --open-mode=append

set -euo pipefail
case_file=${1:?Name a case: sbatch job.slurm CASE.toml}
shift

# Load the MPI that PETSc and mpi4py were built with, if your cluster needs it:
# module load openmpi

export OMP_NUM_THREADS=$SLURM_CPUS_PER_TASK OPENBLAS_NUM_THREADS=$SLURM_CPUS_PER_TASK

# `srun --mpi=list` shows the choices; MPICH and Intel MPI usually take pmi2.
srun --mpi="${SLURM_MPI_TYPE:-pmix}" --cpus-per-task="$SLURM_CPUS_PER_TASK" --kill-on-bad-exit \
    wetmodes run "$case_file" "$@"
