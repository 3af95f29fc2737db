#!/usr/bin/env bash
# Builds each real scene with lossless textures, and compares settled frames with the source's.
# usage: scenes.sh TOOLS_FOLDER
set -euo pipefail
tools=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The last number under that key, in the JSON on stdin.
number() { grep -o "\"$1\":[0-9.e+-]*" | tail -1 | cut -d: -f2; }

measure() {
  local name=$1 source=$2 start=$SECONDS report seconds frames
  shift 2
  report=$("$tools/ptm-build" "$source" -o "$work/scene" --textures ptm --quiet --json)
  seconds=$((SECONDS - start))
  "$tools/ptm-verify" "$source" "$work/scene" --quiet
  "$tools/ptm-view" "$source" --reference --headless --quiet --frames "$work/reference" "$@"
  frames=$("$tools/ptm-view" "$work/scene" --headless --settle --quiet --compare "$work/reference" "$@")
  printf '| %s | %d | %d | %.2f | %s |\n' "$name" "$(number triangles <<<"$report")" "$seconds" \
    "$(number mean_pvs_fraction <<<"$report")" "$(tail -1 <<<"$frames")"
}

printf '\n| Scene | Triangles | Build, s | Mean PVS share | Settled frames against the source |\n'
printf '|---|--:|--:|--:|---|\n'
if [[ -n ${PTM_TEST_CORPUS:-} ]]; then
  for level in "$PTM_TEST_CORPUS"/levels/*; do
    measure "${level##*/}" "$level/${level##*/}.obj" --path "$level/views.json"
  done
else
  echo "Skipping the game levels: PTM_TEST_CORPUS is not set." >&2
fi
if [[ -n ${PTM_TEST_DATA:-} ]]; then
  measure hospital "$PTM_TEST_DATA/scenes/hospital/hospital.gltf" --path tests/bench/hospital-walk.json
  measure sponza "$PTM_TEST_DATA/scenes/sponza/Sponza.gltf" --path tests/bench/sponza-walk.json
else
  echo "Skipping the hospital and Sponza: PTM_TEST_DATA is not set." >&2
fi
"$tools/make-museum" -o "$work" --quiet
measure museum "$work/museum.glb" --path "$work/tour.json"
