// SPIHT beside lossy WebP at equal bytes, as whole processes on one thread, and its encoder's memory.
// usage: node webp.mjs BUILD_FOLDER
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const ROUNDS = 11;
const IMAGES = [
  "products/Avocado/Avocado_baseColor.png",
  "products/MaterialsVariantsShoe/diffuseMidnight.jpg",
  "products/MaterialsVariantsShoe/normal.jpg",
  "products/MaterialsVariantsShoe/diffuseStreet.jpg",
  "products/LightsPunctualLamp/material0_basecolor.jpeg",
  "products/LightsPunctualLamp/material0_metallic_roughness.jpeg",
  "products/ToyCar/ToyCar_occlusion_roughness_metallic.png",
  "products/SheenChair/chair_fabric_normal.png",
];

const tool = (name) => path.resolve(process.argv[2], name);
const work = fs.mkdtempSync(path.join(os.tmpdir(), "ptm-webp-"));
const run = (...words) => execFileSync(words[0], words.slice(1), { cwd: work, stdio: "ignore" });
const read = (name) => fs.readFileSync(path.join(work, name));

function readPpm(name) {
  const file = read(name);
  const [header, width, height] = /^P6\s(\d+) (\d+)\s255\s/.exec(file.toString("latin1", 0, 30));
  return { width: Number(width), height: Number(height), samples: file.subarray(header.length) };
}

function psnr(a, b) {
  const error = a.samples.reduce((sum, sample, i) => sum + (sample - b.samples[i]) ** 2, 0);
  return (10 * Math.log10((255 ** 2 * a.samples.length) / error)).toFixed(1);
}

/// In milliseconds. They take turns.
function bestTimes(commands) {
  const best = commands.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    commands.forEach((words, i) => {
      const start = performance.now();
      run(...words);
      best[i] = Math.min(best[i], performance.now() - start);
    });
  }
  return best;
}

function compare(name, quality) {
  run(tool("ptm-encode"), path.resolve(process.env.PTM_TEST_DATA, name), "-o", "source.ptm");
  run(tool("ptm-decode"), "source.ptm", "-o", "source.ppm");
  const source = readPpm("source.ppm");
  run("cwebp", "-q", quality, "source.ppm", "-o", "a.webp");
  const size = read("a.webp").length;
  run(tool("ptm-spiht"), "source.ppm", "--bpp", `${(8 * size) / (source.width * source.height)}`, "-o", "a.spiht");
  const [theirs, ours] = bestTimes([
    ["dwebp", "a.webp", "-ppm", "-o", "theirs.ppm"],
    [tool("ptm-decode"), "-j1", "a.spiht", "-o", "ours.ppm"],
  ]);
  const cells = [
    name.replace("products/", ""), source.width, quality, Math.round(size / 1000),
    psnr(source, readPpm("theirs.ppm")), psnr(source, readPpm("ours.ppm")),
    theirs.toFixed(0), ours.toFixed(0), `${(ours / theirs).toFixed(2)}x`,
  ];
  console.log(`| ${cells.join(" | ")} |`);
}

/// Of the last source, repeated.
function encodersPeak() {
  const SIDE = 8192;
  const { width, height, samples } = readPpm("source.ppm");
  const large = Buffer.alloc(3 * SIDE * SIDE);
  for (let y = 0; y < SIDE; y++)
    large.fill(samples.subarray(3 * width * (y % height), 3 * width * ((y % height) + 1)), 3 * SIDE * y, 3 * SIDE * (y + 1));
  fs.writeFileSync(path.join(work, "large.ppm"), `P6\n${SIDE} ${SIDE}\n255\n`);
  fs.appendFileSync(path.join(work, "large.ppm"), large);
  run("/usr/bin/time", "-f", "%M", "-o", "peak", tool("ptm-spiht"), "large.ppm", "-o", "large.spiht");
  const ratio = (1024 * Number(read("peak").toString())) / large.length;
  console.log(`\n${SIDE}² to ${(read("large.spiht").length / 1e6).toFixed(1)} MB peaks at ${ratio.toFixed(2)}x the raw image`);
}

console.log("| Image | Side | `cwebp -q` | kB | WebP, dB | SPIHT, dB | `dwebp`, ms | `ptm-decode`, ms | Ratio |");
console.log("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
try {
  compare(IMAGES[2], "95");
  for (const name of IMAGES) compare(name, "80");
  encodersPeak();
} finally {
  fs.rmSync(work, { recursive: true });
}
