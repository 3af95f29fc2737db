// What the benchmarks of scenes share.
import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { resolve } from "node:path";
import { promisify } from "node:util";

export const tools = resolve(process.argv[2]);
/** PTM_BENCH_WORK keeps the built scenes from one benchmark for the next. */
export const work = process.env.PTM_BENCH_WORK ?? mkdtempSync(`${tmpdir()}/ptm-bench-`);
if (!process.env.PTM_BENCH_WORK) process.on("exit", () => rmSync(work, { recursive: true }));

export const run = (program, words, env = {}) =>
  promisify(execFile)(program, words, { maxBuffer: 1 << 30, env: { ...process.env, ...env } });
export const tool = async (name, words, env) =>
  JSON.parse((await run(`${tools}/${name}`, [...words, "--quiet", "--json"], env)).stdout);
export const view = async (target, path, words, env) =>
  (await tool("ptm-view", [target, "--headless", "--path", path, ...words], env)).frames;

export const readJson = (file) => JSON.parse(readFileSync(file));
export function writeJson(name, json) {
  writeFileSync(`${work}/${name}`, JSON.stringify(json));
  return `${work}/${name}`;
}
export const mean = (numbers) => numbers.reduce((a, b) => a + b) / numbers.length;
export const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
export function table(...names) {
  console.log();
  row(...names);
  console.log(`|---|${"--:|".repeat(names.length - 1)}`);
}

/** A camera path that stays at the start of `walk`. */
export function standing(walk, times) {
  const { fov, frames } = readJson(walk);
  return writeJson("standing.json", { fov, frames: times.map((t) => ({ ...frames[0], t })) });
}

/** Each with a `name`, `source`, `views`, `walk` and `folder`; a level also with its `reference`. */
export async function scenes() {
  const { PTM_TEST_CORPUS: corpus, PTM_TEST_DATA: data } = process.env;
  if (!corpus) console.error("Skipping the game levels: PTM_TEST_CORPUS is not set.");
  if (!data) console.error("Skipping the hospital and Sponza: PTM_TEST_DATA is not set.");
  const all = (corpus ? readdirSync(`${corpus}/levels`) : []).map((name) => {
    const at = `${corpus}/levels/${name}`;
    const reference = readJson(`${at}/reference.json`).mean_pvs_fraction;
    return { name, source: `${at}/${name}.obj`, views: `${at}/views.json`, walk: `${at}/walk.json`, reference };
  });
  for (const [name, file] of data ? [["hospital", "hospital.gltf"], ["sponza", "Sponza.gltf"]] : [])
    all.push({ name, source: `${data}/scenes/${name}/${file}`, walk: `tests/bench/${name}-walk.json` });
  if (!existsSync(`${work}/museum.glb`)) await tool("make-museum", ["-o", work]);
  all.push({ name: "museum", source: `${work}/museum.glb`, walk: `${work}/tour.json` });
  return all.map((scene) => ({ views: scene.walk, folder: `${work}/${scene.name}.scene`, ...scene }));
}

/** Gives its seconds, and its peak memory in MiB. */
export async function build({ source, folder }) {
  const { stderr } = await run("time", ["-f", "%e %M", `${tools}/ptm-build`, source, "-o", folder, "--quiet", "--force"]);
  const [seconds, kibibytes] = stderr.trim().split("\n").pop().split(" ").map(Number);
  return { seconds, memory: kibibytes / 1024 };
}

export async function ensureBuilt(scene) {
  if (!existsSync(scene.folder)) await build(scene);
}
