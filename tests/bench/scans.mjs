// The scanned courtyard from several places, and generated terrains of growing size.
// usage: node scans.mjs TOOL_FOLDER [EARLIER_TOOL_FOLDER]
// With the tools of an earlier release too, those are measured on the courtyard in the same run.
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { row, run, table, tool, tools, view, work, writeJson } from "./scene_support.mjs";

const LINK = ["--bandwidth", "2Mbit", "--latency", "50ms"];
const TIMES = [0.2, 0.3, 0.4, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 10, 15, 20, 30];
/** The policy's weights were fitted to the first four. */
const PLACES = [
  ["First viewpoint", [5.14745, 1.895367, 7.194806], [5.479104, 1.895367, 5.527471], 70],
  ["Behind the fence", [11.6, 1.7, -4], [11.4, 1.7, -10], 70],
  ["Before a wall", [2, 1.6, 3], [5, 2.2, 9], 70],
  ["From outside", [-22, 18, 14], [6, 3, -8], 45],
  ["At the arch, set aside", [3, 1.7, -8], [10, 4, -8], 70],
  ["The far colonnade, set aside", [1, 1.7, -19], [8, 2, -25], 70],
  ["Across the yard, set aside", [0, 1.7, -21], [8, 2, 0], 60],
  ["From above, set aside", [-8, 26, -30], [7, 2, -8], 50],
];

const kB = (bytes) => (bytes === undefined ? "-" : (bytes / 1000).toFixed(0));
const MiB = (bytes) => (bytes / 2 ** 20).toFixed(0);
const frameName = (i) => `${String(i).padStart(5, "0")}.png`;

/** Gives its JSON, seconds and peak memory. */
async function timed(program, words) {
  const { stdout, stderr } = await run("time", ["-f", "%e %M", program, ...words, "--quiet", "--json"]);
  const [seconds, kibibytes] = stderr.trim().split("\n").pop().split(" ").map(Number);
  return { json: JSON.parse(stdout), seconds, memory: 1024 * kibibytes };
}

/** Draws each distinct camera once, and links that for each of its frames. */
async function referencesFor(source, paths) {
  const folders = [];
  for (const [i, { fov, frames }] of paths.entries()) {
    const distinct = frames.filter(({ eye }, k) => k === 0 || eye !== frames[k - 1].eye);
    await view(source, writeJson("path.json", { fov, frames: distinct }), ["--reference", "--frames", `${work}/drawn`]);
    folders.push(`${work}/reference-${i}`);
    rmSync(folders[i], { recursive: true, force: true });
    mkdirSync(folders[i]);
    for (const [k, { eye }] of frames.entries())
      linkSync(`${work}/drawn/${frameName(distinct.findIndex((frame) => frame.eye === eye))}`, `${folders[i]}/${frameName(k)}`);
  }
  return folders;
}

async function stream(folderOfTools, scene, path, reference) {
  const words = [scene, "--headless", "--path", writeJson("path.json", path), ...LINK, "--compare", reference];
  const { json, memory } = await timed(`${folderOfTools}/ptm-view`, words);
  return { frames: json.frames, memory };
}

/** The bytes and seconds from which on it stays at that PSNR, between the two frames around them. */
function reaching(frames, psnr) {
  const last = frames.findLastIndex((frame) => frame.psnr < psnr);
  const [before, after] = [frames[last] ?? frames[0], frames[last + 1]];
  if (!after) return "-";
  const share = before === after ? 0 : (psnr - before.psnr) / (after.psnr - before.psnr);
  const mix = (key) => before[key] + share * (after[key] - before[key]);
  return `${kB(mix("bytes"))} (${mix("t").toFixed(1)})`;
}

const whole = (frames) => frames[frames.findLastIndex(({ holes = 1 }) => holes >= 0.02) + 1];
const standing = ([, eye, target, fov], times = TIMES) => ({ fov, frames: times.map((t) => ({ t, eye, target })) });

/** Half a minute round the yard, and five seconds at rest. */
function walking() {
  const at = (t) => [3.5 + 4 * Math.sin((t / 30) * 2 * Math.PI), 1.7, -8 + 13 * Math.cos((t / 30) * 2 * Math.PI)];
  const frames = Array.from({ length: 31 }, (_, t) => ({ t, eye: at(t), target: at(t + 2) })).slice(1);
  return { fov: 70, frames: [...frames, { ...frames.at(-1), t: 35 }] };
}

async function reportCourtyard(source) {
  const editions = [tools, ...process.argv.slice(3).map((folder) => resolve(folder))];
  const both = (results, text) => results.map(text).join(" / ");
  table("Built by", "Build, s", "Peak, MiB", "Folder, kB");
  for (const [i, folder] of editions.entries()) {
    if (existsSync(`${work}/courtyard-${i}`)) continue;
    const { json, seconds, memory } = await timed(`${folder}/ptm-build`, [source, "-o", `${work}/courtyard-${i}`]);
    row(folder, seconds.toFixed(0), MiB(memory), kB(json.files[0].bytes));
  }
  await tool("ptm-verify", [source, `${work}/courtyard-0`]);

  const paths = [...PLACES.map((place) => standing(place)), walking()];
  const references = await referencesFor(source, paths);
  table("Place", "Under 2% holes, kB (s)", "25 dB, kB (s)", "30 dB, kB (s)", "dB at the end", "Process, MiB", "Textures, MiB");
  for (const [i, path] of paths.entries()) {
    const results = [];
    for (const [k, folder] of editions.entries()) results.push(await stream(folder, `${work}/courtyard-${k}`, path, references[i]));
    const first = whole(results[0].frames);
    row(PLACES[i]?.[0] ?? "A walk, set aside", `${kB(first?.bytes)} (${first?.t})`,
      ...[25, 30].map((psnr) => both(results, ({ frames }) => reaching(frames, psnr))),
      both(results, ({ frames }) => frames.at(-1).psnr.toFixed(1)), both(results, ({ memory }) => MiB(memory)),
      both(results, ({ frames }) => MiB(Math.max(...frames.map((frame) => frame.texture_bytes)))));
  }
}

async function reportTerrain(tiles, atlas, format) {
  const [source, folder] = [`${work}/terrain`, `${work}/terrain.scene`];
  rmSync(source, { recursive: true, force: true });
  await run(`${tools}/tests/bench/make_terrain`, [source, tiles, atlas, format].map(String));
  const { json, seconds, memory } = await timed(`${tools}/ptm-build`, [source, "--join", "-o", folder, "--force"]);
  const { fov, ...first } = JSON.parse(readFileSync(`${folder}/scene.json`)).viewpoints[0];
  const path = standing(["", first.eye, first.target, fov], [0.2, 0.3, 0.4, 0.5, 1, 2, 5, 30]);
  const { frames, memory: viewer } = await stream(tools, folder, path, (await referencesFor(folder, [path]))[0]);
  const { triangles, bytes: size } = json.files[0];
  row(`${tiles ** 2} of ${atlas}², ${format}`, triangles, seconds.toFixed(0), MiB(memory), kB(size), kB(whole(frames)?.bytes),
    kB(frames.at(-1).bytes), frames.at(-1).psnr.toFixed(1), MiB(viewer));
}

const { PTM_TEST_DATA: data, PTM_BENCH_ONLY: only = "courtyard terrain" } = process.env;
if (!data) console.error("Skipping the courtyard: PTM_TEST_DATA is not set.");
if (data && only.includes("courtyard")) await reportCourtyard(`${data}/scenes/courtyard-scan/courtyard.gltf`);
if (only.includes("terrain")) {
  table("Tiles and their atlases", "Triangles", "Build, s", "Peak, MiB", "Folder, kB", "First picture, kB", "After 30 s: kB", "dB", "Viewer, MiB");
  for (const terrain of [[2, 2048, "jpeg"], [5, 2048, "jpeg"], [1, 16384, "png"]]) await reportTerrain(...terrain);
}
