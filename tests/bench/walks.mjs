// The three policies over each scene's walk, on three links.
// usage: node walks.mjs TOOL_FOLDER
import { rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { ensureBuilt, mean, row, scenes, table, view, work } from "./scene_support.mjs";

const RATES = (process.env.PTM_BENCH_RATES ?? "56kbit 256kbit 2Mbit").split(" ");
const POLICIES = ["best", "paper", "distance"];
/** Beyond this nothing shows, and frames that are exact would swamp the mean. */
const MOST_PSNR = 60;

/** Time is simulated, so runs may share the machine. */
async function inParallel(jobs) {
  const results = [];
  let next = 0;
  const worker = async () => {
    for (let i = next++; i < jobs.length; i = next++) results[i] = await jobs[i]();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, worker));
  return results;
}

function report(name, psnrs, holes = "") {
  row(name, ...RATES.map((_, i) => psnrs.slice(i * POLICIES.length, (i + 1) * POLICIES.length).map((x) => x.toFixed(1)).join(" / ")), holes);
}

table(POLICIES.join(" / "), ...RATES, "Most holes after 5 s");
const rows = [];
for (const scene of await scenes()) {
  await ensureBuilt(scene);
  const reference = `${work}/reference`;
  await view(scene.folder, scene.walk, ["--reference", "--frames", reference]);
  let holes = 0;
  const walk = async (rate, policy) => {
    const link = ["--bandwidth", rate, "--latency", "50ms"];
    const frames = await view(scene.folder, scene.walk, ["--policy", policy, ...link, "--compare", reference], { LP_NUM_THREADS: "0" });
    if (policy === "best" && rate === RATES[0]) holes = Math.max(...frames.filter(({ t }) => t >= 5).map((frame) => frame.holes));
    return mean(frames.map(({ psnr }) => Math.min(psnr, MOST_PSNR)));
  };
  rows.push(await inParallel(RATES.flatMap((rate) => POLICIES.map((policy) => () => walk(rate, policy)))));
  report(scene.name, rows.at(-1), `${(100 * holes).toFixed(1)}%`);
  rmSync(reference, { recursive: true });
}
report("**Mean**", rows[0].map((_, i) => mean(rows.map((psnrs) => psnrs[i]))));
