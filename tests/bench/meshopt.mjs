// Simplifies the mesh in FOLDER with npm's meshoptimizer, which is newer than Debian's.
// usage: node meshopt.mjs NODE_MODULES FOLDER TRIANGLES...
// For each count and each setting below it writes the indices to FOLDER/COUNT-SETTING.
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [modules, folder, ...counts] = process.argv.slice(2);
const { MeshoptSimplifier } = await import(pathToFileURL(`${modules}/meshoptimizer/meshopt_simplifier.js`));
await MeshoptSimplifier.ready;

const read = (name, Type) => new Type(new Uint8Array(readFileSync(`${folder}/${name}`)).buffer);
const indices = read("indices", Uint32Array);
const positions = read("positions", Float32Array);
const attributes = read("attributes", Float32Array); // A normal and a UV.
const seams = read("seams", Uint8Array); // 2 ("protect") where UVs or materials meet.

const settings = [
  { normal: 0.5, uv: 1, flags: [] },
  { normal: 0, uv: 0, flags: [] },
  { normal: 0.1, uv: 10, flags: [] },
  { normal: 0.5, uv: 1, flags: ["Permissive", "Prune"] },
];
for (const count of counts) {
  settings.forEach(({ normal, uv, flags }, setting) => {
    const weights = [normal, normal, normal, uv, uv];
    const locks = flags.includes("Permissive") ? seams : null;
    const [result] = MeshoptSimplifier.simplifyWithAttributes(
      indices, positions, 3, attributes, 5, weights, locks, 3 * count, 1, flags);
    writeFileSync(`${folder}/${count}-${setting}`, result);
  });
}
