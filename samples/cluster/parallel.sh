#!/usr/bin/env bash
# Runs a batch as N shards with GNU parallel. Options for that go in PARALLEL: with
# PARALLEL='--sshlogin a,b --workdir . --jobs 1', machines that share this folder take turns at them.
# usage: parallel.sh N TOOL ARGUMENT...
set -euo pipefail
shards=$1
shift
# Each line is a whole command, so that parallel finds no {} to replace in a file's name.
for ((shard = 1; shard <= shards; ++shard)); do
  printf '%q ' "$@" --shard "$shard/$shards"
  echo
done | PARALLEL_SHELL=bash parallel
