#!/usr/bin/env bash
# Times reruns over 5,000 real textures, beside Make, which goes by file times alone, and of a scene.
# usage: reruns.sh TOOL_FOLDER
set -euo pipefail
PATH=$(readlink -f "$1"):$PATH
if [[ -z ${PTM_TEST_DATA:-} ]]; then
  echo "Skipping the reruns: they need PTM_TEST_DATA." >&2
  exit
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mapfile -t textures < <(find "$(readlink -f "$PTM_TEST_DATA")/images/game-textures" -name '*.png')
cp -r --no-preserve=mode "$PTM_TEST_DATA/scenes/sponza" "$work"
cd "$work"

row() {
  local TIMEFORMAT="| $1 | %2R |"
  { time "${@:2}"; } 2>&1
}

mkdir -p in/{0..49}
for ((i = 0; i < 5000; ++i)); do
  cp "${textures[i % ${#textures[@]}]}" "in/$((i % 50))/$i.png"
done
cat >Makefile <<'END'
all: $(patsubst in/%,out/%.ptm,$(wildcard in/*/*))
out/%.ptm: in/% ; ptm-encode $< -o $@
END
printf '| Run | Seconds |\n|---|---|\n'
row "5,000 textures, $(du -sm --apparent-size in | cut -f1) MiB: first run" ptm-encode -q in -o out
row "Nothing changed" ptm-encode -q in -o out
row "Nothing changed, by Make" make --silent --no-builtin-rules
find in -type f -exec touch {} +
row "All touched, so all are read" ptm-encode -q in -o out

scene=$(find sponza -name '*.gltf' -o -name '*.glb')
mapfile -t maps < <(find sponza -name '*.jpg' | sort)
row "Sponza: first build" ptm-build -q "$scene" -o scene
row "Nothing changed" ptm-build -q "$scene" -o scene
ptm-encode -q "${maps[1]}" -o - | ptm-decode -q - -o - >"${maps[0]}"
row "One texture changed" ptm-build -q "$scene" -o scene
