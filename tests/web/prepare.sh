#!/usr/bin/env bash
# usage: prepare.sh TOOLS_FOLDER FOLDER
# Makes what the tests in web/test load, and beside each, as NAME.glb or NAME.png, what ptm-decode
# makes of it.
set -euo pipefail
PATH=$1:$1/tests:$PATH
golden=$(dirname "$(readlink -f "$0")")/../golden/v1
rm -rf "$2"
mkdir -p "$2/data"
cd "$2/data"

make_web_sources ../sources
ptm-pack -q ../sources/whole.glb -o whole.ptmodel --mdu 1024
ptm-pack -q ../sources/whole.glb -o exact.ptmodel --lossless
ptm-pack -q ../sources/globe.glb -o globe.ptmodel
ptm-pack -q ../sources/floors.glb -o floors.ptmodel
ptm-build -q ../sources/rooms.obj -o rooms --samples 2
ptm-build -q ../sources/rooms.obj -o lossy-rooms --textures spiht --max-cells 24 --samples 2
ptm-build -q ../sources/whole.glb -o whole --max-cells 2 --samples 1
ptm-build -q ../sources/scan.glb -o scan --max-cells 16 --samples 1
cp -r "$golden" v1
cp ../sources/finishes.glb .
echo '{"fov": 20, "frames": [{"t": 0, "eye": [4, 5, 19], "target": [0, 0, 0]}]}' >finishes.json
ptm-view -q finishes.glb --headless --size 256x256 --path finishes.json --frames ../frames
mv ../frames/*.png finishes.png
for pattern in marble wood granite; do
  ptm-pack -q ../sources/ball.glb -o $pattern.ptmodel --solid "*=$pattern,scale=0.7"
done

for name in {whole,exact,globe}.ptmodel rooms lossy-rooms scan v1/*.{ptmodel,pmesh,scene}; do
  ptm-decode -q "$name" -o "$name.glb"
done
for name in v1/*.{ptm,spiht}; do ptm-decode -q "$name" -o "$name.pam"; done
