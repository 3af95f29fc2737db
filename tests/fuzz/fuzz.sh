#!/usr/bin/env bash
# usage: fuzz.sh FUZZER WORK_FOLDER SECONDS [TARGET...]
# Corpora grow in the work folder from run to run. An input that finds a fault is left there too;
# once that is fixed, keep it in faults/TARGET/, where the tests find it.
set -euo pipefail
fuzzer=$1
work=$2
seconds=$3
targets=("${@:4}")
((${#targets[@]} > 0)) || mapfile -t targets < <("$fuzzer")

fuzz_one() {
  local log=$work/$1.log
  mkdir -p "$work/$1"
  if ! "$fuzzer" --target="$1" "$work/$1" -max_total_time="$seconds" -timeout=10 \
    -malloc_limit_mb=1024 -rss_limit_mb=3072 -artifact_prefix="$work/$1-" 2>"$log"; then
    echo "$1: FAULT; see $log"
    return 1
  fi
  awk -v name="$1" '/DONE/ { print name ": no fault in " substr($1, 2) " inputs, over " $4 " edges" }' "$log"
}

export -f fuzz_one
export fuzzer work seconds UBSAN_OPTIONS=print_stacktrace=1
# shellcheck disable=SC2016
printf '%s\n' "${targets[@]}" | xargs -n 1 -P "$(nproc)" bash -c 'fuzz_one "$1"' _
