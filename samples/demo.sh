#!/usr/bin/env bash
# usage: demo.sh TOOLS_FOLDER OUTPUT_FOLDER
set -euo pipefail
tools=$1
out=$2

step() { printf '\n== %s\n' "$1"; }

step "Generating the museum"
"$tools/make-museum" -o "$out"

step "Building it into a scene folder"
"$tools/ptm-build" "$out/museum.glb" --solid marble=marble,scale=0.6 -o "$out/scene"

step "Verifying it against the source"
"$tools/ptm-verify" "$out/museum.glb" "$out/scene" | sed -n 1p

step "Drawing the tour with everything loaded, to compare with"
"$tools/ptm-view" "$out/scene" --reference --headless --path "$out/tour.json" \
  --frames "$out/reference" --quiet

step "Touring it over HTTP at 2 Mbit/s"
exec {server_output}< <(exec "$tools/ptm-serve" "$out/scene" --port 0)
server=$!
trap 'kill "$server"' EXIT
read -r -u "$server_output" url
"$tools/ptm-view" "${url}scene.json" --headless --path "$out/tour.json" \
  --bandwidth 2Mbit --latency 50ms --frames "$out/frames" --compare "$out/reference"

printf '\nThe frames are in %q. To walk through it in a window:\n\n' "$(readlink -f "$out/frames")"
printf '  %q %q --bandwidth 2Mbit\n' "$tools/ptm-view" "$out/scene"
printf '\nTo walk through it in a browser, run this and open the address that it prints:\n\n'
printf '  %q %q\n' "$tools/ptm-serve" "$out/scene"
