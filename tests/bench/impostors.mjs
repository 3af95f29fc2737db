// Impostor streaming at 1280x720: picture quality, bytes, the server's time and the client's load.
// usage: node impostors.mjs TOOL_FOLDER [SCENE...]
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { mean, readJson, row, run, scenes, table, tool, tools, view, work, writeJson } from "./scene_support.mjs";

const VIEWS = 6;
const percent = (share) => `${(100 * share).toFixed(0)}%`;
const median = (numbers) => [...numbers].sort((a, b) => a - b)[numbers.length >> 1];
const withWorst = (numbers) => `${mean(numbers).toFixed(1)} (${Math.min(...numbers).toFixed(1)})`;

async function serving(source, job) {
  const words = ["--impostors", source, "--port", "0", "--quiet"];
  const server = spawn(`${tools}/ptm-serve`, words, { stdio: ["ignore", "pipe", "inherit"] });
  try {
    return await job(String(await once(server.stdout, "data")).trim());
  } finally {
    server.kill();
  }
}

function poses(scene) {
  const { fov, frames } = readJson(scene.views);
  return Array.from({ length: VIEWS }, (_, i) => {
    const { eye, target } = frames[Math.floor((i * frames.length) / VIEWS)];
    const [x, y, z] = target.map((c, axis) => c - eye[axis]);
    const [cos, sin] = [Math.cos((8 * Math.PI) / 180), Math.sin((8 * Math.PI) / 180)];
    const aside = (point) => [point[0] - (0.5 * z) / Math.hypot(x, z), point[1], point[2] + (0.5 * x) / Math.hypot(x, z)];
    return {
      fov,
      still: { eye, target },
      turned: { eye, target: [eye[0] + x * cos + z * sin, eye[1] + y, eye[2] - x * sin + z * cos] },
      aside: { eye: aside(eye), target: aside(target) },
    };
  });
}

/** The frames' stats, each with its `pixels`. */
async function shoot(target, fov, frames, words = []) {
  const path = writeJson("path.json", { fov, frames: frames.map((frame, i) => ({ t: 100 * i, ...frame })) });
  const stats = await view(target, path, ["--frames", `${work}/frames`, ...words]);
  await tool("ptm-encode", [`${work}/frames`, "--raw", "-o", `${work}/raw`]);
  await tool("ptm-decode", [`${work}/raw`, "--format", "ppm", "-o", `${work}/ppm`]);
  const pixels = (i) => readFileSync(`${work}/ppm/${String(i).padStart(5, "0")}.png.ppm`).subarray(-1280 * 720 * 3);
  return stats.map((frame, i) => ({ ...frame, pixels: pixels(i) }));
}

function compare({ pixels }, { pixels: truth }) {
  let [squares, inHoles, holes] = [0, 0, 0];
  for (let at = 0; at < pixels.length; at += 3) {
    const error = (pixels[at] - truth[at]) ** 2 + (pixels[at + 1] - truth[at + 1]) ** 2 + (pixels[at + 2] - truth[at + 2]) ** 2;
    squares += error;
    if (pixels[at] !== 255 || pixels[at + 1] !== 0 || pixels[at + 2] !== 255) continue;
    holes += 1;
    inHoles += error;
  }
  const psnr = (sum, count) => Math.min(99, 10 * Math.log10((255 * 255 * count) / sum));
  return { psnr: psnr(squares, pixels.length), holes, elsewhere: psnr(squares - inHoles, pixels.length - 3 * holes) };
}

async function quality(scene, url) {
  const all = poses(scene);
  const truths = await shoot(scene.source, all[0].fov, all.flatMap((pose) => [pose.still, pose.turned, pose.aside]));
  for (const budget of ["75000", "5400"]) {
    const results = [];
    for (const [i, { fov, still, turned, aside }] of all.entries()) {
      const words = ["--triangle-budget", budget, "--show-holes"];
      const [first, again, turn] = await shoot(url, fov, [still, still, turned], [...words, "--settle"]);
      const [, early, late] = await shoot(url, fov, [still, aside, aside], [...words, "--latency", "5s"]);
      const [, plain] = await shoot(url, fov, [still, aside], ["--triangle-budget", budget, "--latency", "5s"]);
      if (again.bytes !== first.bytes) throw new Error("standing still cost bytes");
      if (Math.max(first.triangles, turn.triangles, late.triangles) > budget) throw new Error("over the budget");
      results.push({
        bytes: first.bytes,
        triangles: first.triangles,
        turnCost: turn.bytes / first.bytes - 1,
        rest: compare(first, truths[3 * i]),
        turn: compare(turn, truths[3 * i + 1]),
        early: compare(early, truths[3 * i + 2]),
        plain: compare(plain, truths[3 * i + 2]),
        late: compare(late, truths[3 * i + 2]),
      });
    }
    const each = (pick) => results.map(pick);
    row(scene.name, budget, mean(each((r) => r.triangles)).toFixed(0), (mean(each((r) => r.bytes)) / 1024).toFixed(0),
      withWorst(each((r) => r.rest.psnr)),
      `${percent(mean(each((r) => r.turnCost)))} (${percent(Math.max(...each((r) => r.turnCost)))})`,
      withWorst(each((r) => r.turn.psnr)),
      `${mean(each((r) => r.plain.psnr)).toFixed(1)}, ${mean(each((r) => r.early.elsewhere)).toFixed(1)}`,
      `${(mean(each((r) => r.early.holes)) / 1280 / 7.2).toFixed(2)}%`,
      withWorst(each((r) => r.late.psnr)),
      Math.max(...results.flatMap((r) => [r.rest.holes, r.turn.holes, r.late.holes])));
  }
}

/** Milliseconds from each query to the end of its reply. */
async function answerTimes(url, client, fov, frames) {
  const times = [];
  for (const [after, { eye, target }] of frames.entries()) {
    const query = new URLSearchParams({ version: 1, client, after, eye, target, fov, size: "1280x720", triangles: 75000 });
    const start = performance.now();
    const reply = await fetch(`${url}update?${query}`);
    await reply.arrayBuffer();
    if (!reply.ok) throw new Error(`the server answers ${reply.status}`);
    times.push(performance.now() - start);
  }
  return times;
}

async function serverTime(scene, url) {
  const times = { plain: [], whole: [], turned: [], aside: [] };
  for (const [i, { fov, still, turned, aside }] of poses(scene).entries()) {
    const path = writeJson("path.json", { fov, frames: [0, 1, 2, 3].map((t) => ({ t, ...still })) });
    times.plain.push(median((await view(scene.source, path, [])).slice(1).map((frame) => frame.ms)));
    const [whole, turn] = await answerTimes(url, 2 * i, fov, [still, turned]);
    times.whole.push(whole);
    times.turned.push(turn);
    times.aside.push((await answerTimes(url, 2 * i + 1, fov, [still, aside]))[1]);
  }
  const plain = mean(times.plain);
  const cell = (all) => `${mean(all).toFixed(0)} (${(mean(all) / plain).toFixed(1)}x)`;
  return [scene.name, plain.toFixed(0), cell(times.turned), cell(times.aside), cell(times.whole)];
}

async function walks(scene, url) {
  const { fov, frames } = readJson(scene.walk);
  const path = writeJson("walk.json", { fov, frames: frames.filter(({ t }) => t <= 10) });
  await view(scene.source, path, ["--frames", `${work}/truth`]);
  const cells = [];
  for (const [rate, budget] of [["256kbit", 75000], ["1Mbit", 75000], ["8Mbit", 75000], ["8Mbit", 5400], ["8Mbit", 500]]) {
    const words = ["--bandwidth", rate, "--latency", "20ms", "--triangle-budget", `${budget}`];
    const stats = await view(url, path, [...words, "--compare", `${work}/truth`]);
    cells.push(mean(stats.slice(1).map((frame) => frame.psnr)).toFixed(1));
  }
  return [scene.name, ...cells];
}

/** The same OBJ, with each triangle cut into ten. */
async function tenfold(scene) {
  const text = readFileSync(scene.source, "utf8");
  const listed = (key) => [...text.matchAll(new RegExp(`^${key} (.*)`, "gm"))].map((m) => m[1].split(" ").map(Number));
  const [positions, uvs] = [listed("v"), listed("vt")];
  const blend = (a, b, share) => a.map((c, i) => c + (b[i] - c) * share).join(" ");
  const cut = (_, corners) => {
    const [a, b, c] = corners.split(" ").map((corner) => corner.split("/")).map(([v, vt]) => [positions[v - 1], uvs[vt - 1]]);
    const point = (p, q, share) => `v ${blend(p[0], q[0], share)}\nvt ${blend(p[1], q[1], share)}\n`;
    const strip = (i) => `${point(a, a, 0)}${point(b, c, i / 10)}${point(b, c, (i + 1) / 10)}f -3/-3 -2/-2 -1/-1`;
    return Array.from({ length: 10 }, (__, i) => strip(i)).join("\n");
  };
  const library = `mtllib ${scene.source.replace(/obj$/, "mtl")}`;
  writeFileSync(`${work}/tenfold.obj`, text.replace(/^f (.*)/gm, cut).replace(/^mtllib .*/m, library));
  return `${work}/tenfold.obj`;
}

async function clientLoad(scene, url, budget) {
  const all = poses(scene);
  const frames = all.flatMap(({ still }) => Array(8).fill(still)).map((frame, t) => ({ t, ...frame }));
  const words = [url, "--headless", "--settle", "--json", "--quiet", "--triangle-budget", budget];
  const path = writeJson("path.json", { fov: all[0].fov, frames });
  const { stdout, stderr } = await run("time", ["-f", "%M", `${tools}/ptm-view`, ...words, "--path", path]);
  const times = JSON.parse(stdout).frames.map((frame) => frame.ms);
  return [mean(all.map((_, i) => median(times.slice(8 * i, 8 * i + 8)))).toFixed(1), (Number(stderr) / 1024).toFixed(0)];
}

const names = process.argv.slice(3);
const chosen = (await scenes()).filter(({ name, reference }) => (names.length ? names.includes(name) : reference || name === "sponza"));
const rows = { time: [], walk: [], load: [] };
const addLoad = async (name, scene, url) =>
  rows.load.push([name, ...(await clientLoad(scene, url, "75000")), ...(await clientLoad(scene, url, "5400"))]);
table("Scene", "Budget", "Triangles", "First frame, KiB", "dB at rest", "Bytes of a turn", "dB after it", "dB aside: all, and but for holes", "Holes aside", "dB once updated", "Holes at rest");
for (const scene of chosen) {
  await serving(scene.source, async (url) => {
    await quality(scene, url);
    rows.time.push(await serverTime(scene, url));
    rows.walk.push(await walks(scene, url));
    await addLoad(scene.name, scene, url);
  });
  if (scene.reference && scene === chosen[0])
    await serving(await tenfold(scene), (url) => addLoad(`${scene.name}, each triangle cut in ten`, scene, url));
}
table("Scene", "Plain frame, ms", "Increment for a turn", "For half a metre", "Whole picture");
for (const cells of rows.time) row(...cells);
table("Scene", "256 kbit/s", "1 Mbit/s", "8 Mbit/s", "8 Mbit/s, 5,400 triangles", "8 Mbit/s, 500 triangles");
for (const cells of rows.walk) row(...cells);
table("Scene", "75,000 triangles: ms", "MiB", "5,400 triangles: ms", "MiB");
for (const cells of rows.load) row(...cells);
