#!/usr/bin/env bash
# Packs and verifies real models, and validates the GLB files of their first unit and their whole.
# usage: round_trips.sh TOOL_FOLDER
set -euo pipefail
tools=$1
if [[ -z ${PTM_TEST_DATA:-} || -z ${PTM_TEST_CORPUS:-} || -z ${PTM_NODE_MODULES:-} ]]; then
  echo "Skipping the round trips: they need PTM_TEST_DATA, PTM_TEST_CORPUS and PTM_NODE_MODULES." >&2
  exit
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for sources in "$PTM_TEST_DATA/models" "$PTM_TEST_DATA/gltf-conformance" "$PTM_TEST_CORPUS/furniture"; do
  name=$(basename "$sources")
  echo "$name"
  # Some of the furniture names textures that it does not come with.
  "$tools/ptm-pack" "$sources" -o "$work/$name" --allow-missing 2>&1 | tail -n 1
  "$tools/ptm-verify" "$sources" "$work/$name" --allow-missing 2>/dev/null | tail -n 1
  "$tools/ptm-decode" -q "$work/$name" -o "$work/glb/$name"
  "$tools/ptm-decode" -q "$work/$name" -o "$work/glb/first unit/$name" --bytes 8k
done
node "$(dirname "$0")/validate.mjs" "$PTM_NODE_MODULES" "$work/glb"
