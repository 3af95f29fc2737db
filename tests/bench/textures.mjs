// PTM beside lossless WebP, JPEG XL and libpng, on the half of each set that it was not tuned on.
// usage: node textures.mjs TOOL_FOLDER
// It downloads the game textures from Debian, and leaves each set's mosaic in PTM_BENCH_WORK.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { readJson, row, table, tools, work } from "./scene_support.mjs";

const GAMES = [
  ["nexuiz-textures", "nexuiz/data/textures.pk3", 150],
  ["openarena-081-textures", "openarena/baseoa/pak4-textures.pk3", 60],
];
const CELL = 512;
const ROUNDS = 7;

const exec = (program, ...words) => execFileSync(program, words, { cwd: work, maxBuffer: 1 << 30, stdio: "pipe" });
const ptm = (name, ...words) => exec(`${tools}/ptm-${name}`, ...words, "--quiet");
const hash = (text) => createHash("sha1").update(text).digest();
const isSetAside = (file) => hash(basename(file))[0] % 2 === 1;
const size = (file) => statSync(file.startsWith("/") ? file : `${work}/${file}`).size;
const pngsIn = (folder) =>
  readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".png")).map((name) => `${folder}/${name}`);

/** A sample of each game's TGA files, chosen by their names' hashes, as PNG. */
function gameTextures() {
  if (existsSync(`${work}/game`)) return pngsIn(`${work}/game`);
  mkdirSync(`${work}/game`);
  for (const [name, archive, count] of GAMES) {
    exec("apt-get", "download", name);
    exec("dpkg", "-x", readdirSync(work).find((file) => file.startsWith(`${name}_`)), "games");
    const zip = `games/usr/share/games/${archive}`;
    const listed = [...String(exec("unzip", "-l", zip)).matchAll(/^ *(\d+) +\S+ +\S+ +(.*\.tga)$/gim)];
    const names = listed.filter(([, bytes]) => bytes > 4000).map(([, , file]) => file);
    for (const file of names.sort((a, b) => Buffer.compare(hash(a).subarray(1), hash(b).subarray(1))).slice(0, count)) {
      writeFileSync(`${work}/one.tga`, exec("unzip", "-p", zip, file));
      exec(`${tools}/tests/bench/png_peer`, "one.tga", `game/${file.replaceAll("/", "_").slice(9, -4)}.png`);
    }
  }
  return pngsIn(`${work}/game`);
}

/** Adds the RGB of the middle of `one.ptm` to the cells, if it is large enough. */
function addCell(cells) {
  ptm("decode", "one.ptm", "-o", "one.pam");
  const pam = readFileSync(`${work}/one.pam`);
  const [width, height, depth, most] = String(pam.subarray(0, 100)).match(/(?<=^[A-Z]+ )\d+$/gm).map(Number);
  if (width < CELL || height < CELL || most > 255) return;
  const pixels = pam.subarray(pam.length - width * height * depth);
  const at = (x, y) => ((((height - CELL) >> 1) + y) * width + ((width - CELL) >> 1) + x) * depth;
  const sample = (_, i) => pixels[at(Math.floor(i / 3) % CELL, Math.floor(i / 3 / CELL)) + (depth > 2 ? i % 3 : 0)];
  cells.push(Buffer.from(Uint8Array.from({ length: 3 * CELL * CELL }, sample)));
}

function reportSizes(name, files) {
  const cells = [];
  const sizes = files.map((file) => {
    exec("cwebp", "-lossless", "-exact", file, "-o", "one.webp");
    exec("cjxl", "-d", "0", "-e", "7", file, "one.jxl");
    ptm("encode", file, "-o", "one.ptm", "--force");
    ptm("encode", file, "-o", "quick.ptm", "--force", "--effort", "0");
    ptm("verify", file, "one.ptm");
    addCell(cells);
    return { file, png: size(file), webp: size("one.webp"), jxl: size("one.jxl"), ours: size("one.ptm"), quick: size("quick.ptm") };
  });
  const total = (key) => sizes.reduce((sum, each) => sum + each[key], 0);
  const over = (key) => sizes.filter((each) => each[key] > 1.35 * each.webp + 2000);
  const worst = (key) => Math.max(...sizes.map((each) => (each[key] - 2000) / each.webp)).toFixed(2);
  const share = (key) => (total(key) / total("webp")).toFixed(3);
  row(name, files.length, (total("webp") / 1e6).toFixed(2), share("png"), share("jxl"),
    ...["ours", "quick"].flatMap((key) => [share(key), `${over(key).length}, ${worst(key)}`]));
  for (const { file, ours, webp } of over("ours")) console.error(`${basename(file)}: ${ours} against ${webp}`);
  // Small enough that no cell comes twice, since PTM would find that and libpng would not.
  const across = 4;
  const rows = Array.from({ length: CELL * Math.floor(cells.length / across) }, (_, y) =>
    cells.slice(across * Math.floor(y / CELL)).slice(0, across).map((cell) => cell.subarray(3 * CELL * (y % CELL)).subarray(0, 3 * CELL)));
  writeFileSync(`${work}/${name}.ppm`, Buffer.concat([Buffer.from(`P6 ${across * CELL} ${rows.length} 255\n`), ...rows.flat()]));
}

function reportSpeeds(name) {
  const peer = (from, to) => `${tools}/tests/bench/png_peer ${from} ${to}`;
  const both = (file, effort) => [
    `${tools}/ptm-encode ${name}.ppm -o ${file} -j1 --quiet --force --effort ${effort}`,
    `${tools}/ptm-decode ${file} -o back.ppm -j1 --quiet`,
  ];
  const jobs = [peer(`${name}.ppm`, `${name}.png`), peer(`${name}.png`, "back.ppm"), ...both(`${name}.ptm`, 1), ...both(`${name}.quick.ptm`, 0)];
  let best = jobs.map(() => Infinity);
  // They take turns, since the machine's speed drifts.
  for (let round = 0; round < ROUNDS; ++round) {
    exec("hyperfine", "--shell=none", "--runs", "1", "--export-json", "times.json", ...jobs);
    best = readJson(`${work}/times.json`).results.map(({ min }, i) => Math.min(best[i], 1e3 * min));
  }
  const speed = (ms, i) => `${(size(`${name}.ppm`) / ms / 1e3).toFixed(0)}${i < 2 ? "" : ` (${(best[i % 2] / ms).toFixed(1)}x)`}`;
  row(name, (size(`${name}.ppm`) / 1e6).toFixed(0), ...best.map(speed));
}

const data = process.env.PTM_TEST_DATA;
if (!data) {
  console.error("Skipped: PTM_TEST_DATA is not set.");
  process.exit(0);
}
const sets = {
  games: gameTextures(),
  pbr: ["products", "models/WaterBottle", "tangents"].flatMap((folder) => pngsIn(`${data}/${folder}`)),
  scenes: pngsIn(`${data}/scenes`),
  photographs: pngsIn(`${data}/images/kodak`),
};
table("Over WebP's size", "Files", "WebP, MB", "PNG", "JPEG XL 7", "PTM", "Files over, worst", "`--effort 0`", "Files over, worst");
for (const [name, files] of Object.entries(sets)) reportSizes(name, files.filter(isSetAside).sort());
table("MB/s", "Mosaic, MB", "libpng: encode", "Decode", "PTM: encode", "Decode", "`--effort 0`: encode", "Decode");
for (const name of Object.keys(sets)) reportSpeeds(name);
