// Figures 2 and 3 of Marvie and Bouatouch, for the museum.
// usage: node figures.mjs TOOL_FOLDER OUTPUT_FOLDER
import { mkdirSync, writeFileSync } from "node:fs";
import { ensureBuilt, mean, scenes, standing, view } from "./scene_support.mjs";

const COLOURS = ["#000", "#d55e00", "#0072b2"];
const [LEFT, WIDTH, HEIGHT] = [50, 640, 200];

/** `lines` maps a name to its frames. */
function plot(top, title, lines, valueOf, most) {
  const end = Object.values(lines)[0].at(-1).t;
  const x = (t) => (LEFT + (WIDTH * t) / end).toFixed(0);
  const y = (value) => (top + HEIGHT * (1 - Math.min(1, value / most))).toFixed(0);
  const text = (at, anchor, words) => `<text x="${at[0]}" y="${at[1]}" text-anchor="${anchor}">${words}</text>`;
  const parts = [text([LEFT, top - 12], "start", title)];
  for (let value = 0; value <= most; value += most / 4)
    parts.push(`<path stroke="#ddd" d="M${LEFT} ${y(value)}h${WIDTH}"/>`, text([LEFT - 8, +y(value) + 5], "end", value));
  for (let t = 0; t <= end; t += 10) parts.push(text([x(t), top + HEIGHT + 20], "middle", `${t} s`));
  Object.entries(lines).forEach(([name, frames], i) => {
    const points = frames.map((frame) => `${x(frame.t)} ${y(valueOf(frame))}`).join("L");
    const key = top + 10 + 22 * i;
    parts.push(`<path fill="none" stroke="${COLOURS[i]}" stroke-width="1.6" d="M${points}M${LEFT + WIDTH + 12} ${key}h24"/>`,
      text([LEFT + WIDTH + 42, key + 5], "start", name));
  });
  return parts.join("\n");
}

const output = process.argv[3];
mkdirSync(output, { recursive: true });
const museum = (await scenes()).at(-1);
await ensureBuilt(museum);
const paper = ["--policy", "paper", "--size", "1280x1024"];
const slow = (rate) => ["--bandwidth", rate, "--latency", "50ms"];
const tour = (words) => view(museum.folder, museum.walk, words);

const links = { "no limit": await tour(paper), "2Mbit": await tour([...paper, ...slow("2Mbit")]), "56kbit": await tour([...paper, ...slow("56kbit")]) };
const memories = { "all resident": await tour(["--reference", "--size", "1280x1024"]), "4M, 12M at rest": await tour([...paper, "--memory", "4M", "--memory-static", "12M"]) };
for (const [name, frames] of Object.entries(memories)) {
  const most = Math.max(...frames.map((frame) => frame.texture_bytes)) / 2 ** 20;
  console.log(`${name}: ${mean(frames.map(({ ms }) => ms)).toFixed(1)} ms a frame, at most ${most.toFixed(1)} MiB of texture`);
}
writeFileSync(`${output}/museum-tour.svg`, `<svg xmlns="http://www.w3.org/2000/svg" width="860" height="540" font-family="sans-serif" font-size="14">
<rect width="100%" height="100%" fill="#fff"/>
${plot(34, "Levels downloaded, % of those of the PVS's textures", links, ({ quality }) => 100 * quality, 100)}
${plot(304, "Frames a second", memories, ({ ms }) => 1000 / ms, 80)}
</svg>
`);

for (const policy of ["paper", "best"]) {
  await view(museum.folder, standing(museum.walk, [10, 35, 80]), ["--policy", policy, ...slow("56kbit"), "--frames", `${output}/${policy}`]);
}
await view(museum.folder, standing(museum.walk, [3]), ["--policy", "paper", "--frames", `${output}/local`]);
