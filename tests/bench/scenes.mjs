// Builds real scenes, and measures their visibility, their size beside the peers, and the first frame.
// usage: node scenes.mjs TOOL_FOLDER
import { cpSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { build, mean, readJson, row, run, scenes, standing, table, tool, view, work, writeJson } from "./scene_support.mjs";

function turned(level, degrees) {
  const [cos, sin] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
  const turn = ([x, y, z]) => [cos * x + sin * z, y, cos * z - sin * x];
  const name = `${level.name}, turned ${degrees}°`;
  cpSync(dirname(level.source), `${work}/turned`, { recursive: true });
  const source = `${work}/turned/level.obj`;
  const turnLine = (_, kind, numbers) => `${kind} ${turn(numbers.trim().split(/\s+/).map(Number)).join(" ")}`;
  writeFileSync(source, readFileSync(level.source, "utf8").replace(/^(vn?) (.*)$/gm, turnLine));
  const { fov, frames } = readJson(level.views);
  const views = writeJson("turned.json", { fov, frames: frames.map(({ t, eye, target }) => ({ t, eye: turn(eye), target: turn(target) })) });
  return { ...level, name, source, views, folder: `${work}/turned.scene` };
}

/** Three by three, with the original in the middle. */
async function ninefold(scene) {
  const { cells } = await tool("ptm-info", [scene.folder]);
  const pitch = (axis) => 1.05 * (Math.max(...cells.map((c) => c.max[axis])) - Math.min(...cells.map((c) => c.min[axis])));
  cpSync(dirname(scene.source), `${work}/nine`, { recursive: true });
  const gltf = readJson(scene.source);
  const { nodes } = gltf;
  const copy = (index) => nodes.push({ ...nodes[index], children: nodes[index].children?.map(copy) }) - 1;
  const top = gltf.scenes[gltf.scene ?? 0];
  const places = [-1, 0, 1].flatMap((x) => [-1, 0, 1].map((z) => [x * pitch(0), 0, z * pitch(2)]));
  top.nodes = places.map((translation) => nodes.push({ translation, children: top.nodes.map(copy) }) - 1);
  return { ...scene, name: `nine ${scene.name}s`, source: writeJson("nine/nine.gltf", gltf), folder: `${work}/nine.scene` };
}

async function reportVisibility(scene) {
  const { seconds, memory } = await build(scene);
  const { given, random } = (await tool("ptm-verify", [scene.source, scene.folder, "--path", scene.views])).files[0].pvs;
  const ratio = scene.reference ? `${(given.pvs_fraction / scene.reference).toFixed(2)}x` : "";
  row(scene.name, seconds.toFixed(0), memory.toFixed(0), given.pvs_fraction.toFixed(3), ratio,
    ...[given.wrong_pixels, random.wrong_pixels, Math.max(given.worst.wrong_pixels, random.worst.wrong_pixels)].map((x) => x.toExponential(1)));
}

async function gltfpackGeometry(source) {
  await run("gltfpack", ["-cc", "-i", source, "-o", `${work}/peer.glb`]);
  const glb = readFileSync(`${work}/peer.glb`);
  const { bufferViews } = JSON.parse(glb.subarray(20, 20 + glb.readUInt32LE(12)));
  return bufferViews.reduce((sum, v) => sum + (v.extensions?.EXT_meshopt_compression?.byteLength ?? 0), 0);
}

/** It reads only glTF, so gltfpack converts an OBJ file first, without loss. */
async function gltfTransform(source) {
  const input = source.endsWith(".obj") ? `${work}/plain.glb` : source;
  if (input !== source) await run("gltfpack", ["-noq", "-i", source, "-o", input]);
  await run(`${process.env.PTM_NODE_MODULES}/.bin/gltf-transform`,
    ["optimize", input, `${work}/peer.glb`, "--compress", "draco", "--texture-compress", "webp"]);
  return statSync(`${work}/peer.glb`).size;
}

/** For each pixel of a frame, whether it is the background. The first frame given must be empty. */
async function backgroundOf(png) {
  await tool("ptm-encode", [png, "-o", `${work}/frame.ptm`]);
  await tool("ptm-decode", [`${work}/frame.ptm`, "-o", `${work}/frame.ppm`]);
  const samples = readFileSync(`${work}/frame.ppm`).subarray(-3 * 1280 * 720);
  backgroundOf.colour ??= samples.readUIntLE(0, 3);
  return Array.from({ length: samples.length / 3 }, (_, i) => samples.readUIntLE(3 * i, 3) === backgroundOf.colour);
}

/** With a latency of a second, frame n shows what n round trips have brought. */
async function firstFrame({ folder, walk }) {
  const frames = await view(folder, standing(walk, [0, 1.01, 2.01, 3.01, 4.01]), ["--latency", "1s", "--frames", `${work}/first`]);
  await view(folder, standing(walk, [0]), ["--reference", "--frames", `${work}/whole`]);
  await backgroundOf(`${work}/first/00000.png`);
  const whole = await backgroundOf(`${work}/whole/00000.png`);
  const holes = mean((await backgroundOf(`${work}/first/00004.png`)).map((empty, i) => Number(empty && !whole[i])));
  return { bytes: frames[4].bytes, holes };
}

async function reportSizes(scene) {
  const ours = await tool("ptm-info", [scene.folder]);
  const peer = { geometry: await gltfpackGeometry(scene.source), whole: await gltfTransform(scene.source) };
  const first = await firstFrame(scene);
  const kB = (bytes) => (bytes / 1000).toFixed(0);
  row(scene.name, kB(ours.geometry_bytes), kB(peer.geometry), kB(ours.page_bytes), statSync(`${scene.folder}/scene.json`).size,
    kB(first.bytes), `${((100 * first.bytes) / peer.whole).toFixed(2)}%`, first.holes.toExponential(1));
}

const all = await scenes();
table("Scene", "Build, s", "Peak, MiB", "PVS share", "Of the level compiler's", "Wrong pixels: given", "Random", "Worst view");
for (const scene of all) await reportVisibility(scene);
if (all[0].reference) await reportVisibility(turned(all[0], 30));
const hospital = all.find(({ name }) => name === "hospital");
if (hospital) all.push(await ninefold(hospital));
if (hospital) await reportVisibility(all.at(-1));

table("Scene", "Geometry, kB", "gltfpack's", "Pages, kB", "Root, bytes", "First frame, kB", "Of glTF-Transform's GLB", "Holes");
for (const scene of all) await reportSizes(scene);
