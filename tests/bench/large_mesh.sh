#!/usr/bin/env bash
# Time and peak memory of ptm-mesh and ptm-decode on 200,000 and two million triangles: a bumpy
# torus with UVs and normals, read from OBJ.
# usage: large_mesh.sh TOOL_FOLDER
set -euo pipefail
tools=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

torus() {
  awk -v n="$1" 'BEGIN {
    turn = 8 * atan2(1, 1) / n
    for (i = 0; i <= n; i++) for (j = 0; j <= n; j++) {
      u = i % n * turn; v = j % n * turn
      r = 0.4 + 0.03 * sin(7 * u + 3 * cos(5 * v)) + 0.004 * sin(41 * v) * cos(59 * u)
      printf "v %f %f %f\nvt %f %f\nvn %.4f %.4f %.4f\n", (1 + r * cos(v)) * cos(u), r * sin(v),
        (1 + r * cos(v)) * sin(u), i / n, j / n, cos(v) * cos(u), sin(v), cos(v) * sin(u)
    }
    for (i = 0; i < n; i++) for (j = 0; j < n; j++) {
      a = i * (n + 1) + j + 1; b = a + 1; c = b + n + 1; d = c - 1
      printf "f %d/%d/%d %d/%d/%d %d/%d/%d %d/%d/%d\n", a, a, a, b, b, b, c, c, c, d, d, d
    }
  }'
}

for side in 316 1000; do
  torus "$side" >"$work/torus.obj"
  echo "$((2 * side * side)) triangles"
  command time -f '  ptm-mesh    %e s, %M KiB' "$tools/ptm-mesh" -q "$work/torus.obj" -o "$work/torus.pmesh"
  command time -f '  ptm-decode  %e s, %M KiB' "$tools/ptm-decode" -q "$work/torus.pmesh" -o "$work/torus.glb"
done
