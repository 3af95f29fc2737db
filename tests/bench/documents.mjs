// Packs whole glTF models, by default and losslessly. Prints their sizes, when the first picture is
// whole, and their clips' bytes beside gltfpack's. Fails if one does not verify, leaves something
// out, or has a prefix for which the Khronos validator reports what it does not for the source.
// usage: node documents.mjs TOOL_FOLDER
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import { gzipSync } from "node:zlib";

const { PTM_TEST_DATA: data, PTM_NODE_MODULES: modules } = process.env;
if (!data || !modules) {
  console.error("Skipping the documents: they need PTM_TEST_DATA and PTM_NODE_MODULES.");
  process.exit();
}
const validator = createRequire(import.meta.url)(resolve(modules, "gltf-validator"));
const work = mkdtempSync(join(tmpdir(), "ptm-documents-"));
process.on("exit", () => rmSync(work, { recursive: true }));

const run = (tool, ...words) =>
  JSON.parse(execFileSync(resolve(process.argv[2], tool), [...words, "-q", "--json"], { maxBuffer: 1 << 28 }));

const modelsIn = (folder) =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    return entry.isDirectory() ? modelsIn(path) : /\.gl(b|tf)$/.test(path) ? [path] : [];
  });

/** The JSON of a .gltf or .glb file, and a GLB's binary chunk. */
function open(path) {
  const file = readFileSync(path);
  if (!path.endsWith(".glb")) return { json: JSON.parse(file) };
  const end = 20 + file.readUInt32LE(12);
  return { json: JSON.parse(file.subarray(20, end)), binary: file.subarray(end + 8) };
}

function compressedDocument(path) {
  const withoutData = (key, value) => (key === "uri" ? undefined : value);
  return gzipSync(JSON.stringify(open(path).json, withoutData), { level: 9 }).length;
}

/** The codes of its errors and warnings. */
async function issuesOf(path) {
  const { issues } = await validator.validateBytes(new Uint8Array(readFileSync(path)), {
    maxIssues: 0,
    externalResourceFunction: async (uri) =>
      new Uint8Array(readFileSync(join(dirname(path), decodeURIComponent(uri)))),
  });
  return new Set(issues.messages.filter((issue) => issue.severity <= 1).map((issue) => issue.code));
}

/** As it stores them, and gzipped, which is what -cc is meant for. */
function gltfpackClips(source) {
  const packed = join(work, "gltfpack.glb");
  execFileSync("gltfpack", ["-i", source, "-o", packed, "-cc"], { stdio: "ignore" });
  const { json, binary } = open(packed);
  const accessors = json.animations.flatMap((clip) => clip.samplers).flatMap((s) => [s.input, s.output]);
  const bytes = Buffer.concat(
    [...new Set(accessors.map((index) => json.accessors[index].bufferView))].map((index) => {
      const view = json.bufferViews[index];
      const { byteOffset = 0, byteLength } = view.extensions?.EXT_meshopt_compression ?? view;
      return binary.subarray(byteOffset, byteOffset + byteLength);
    }),
  );
  return `${bytes.length} (${gzipSync(bytes, { level: 9 }).length})`;
}

function firstPicture(report) {
  let meshBytes = 0;
  return report.units.findIndex((unit) => (meshBytes += unit.mesh_bytes) >= report.base_bytes);
}

let prefixes = 0;
function fail(source, fault) {
  console.log(`${source}: ${fault}`);
  process.exitCode = 1;
}

async function packAndCheck(source, lossless) {
  const packed = join(work, "model.ptmodel");
  const glb = join(work, "model.glb");
  const report = run("ptm-pack", source, "-o", packed, ...(lossless ? ["--lossless"] : []));
  const verdict = run("ptm-verify", source, packed, "--strict").files[0];
  if (lossless && !verdict.exact) fail(source, "is not exact");
  const known = await issuesOf(source);
  const ends = report.units.slice(firstPicture(report)).map((unit) => unit.end);
  for (const end of ends.filter((_, i) => (i & (i + 1)) === 0 || i === ends.length - 1)) {
    run("ptm-decode", packed, "-o", glb, "--bytes", String(end));
    prefixes += 1;
    for (const code of await issuesOf(glb)) {
      if (!known.has(code)) fail(source, `${code} after ${end} bytes`);
    }
  }
  return report;
}

console.log("| Model | Source | Default | Lossless | First picture | Document | Clips | gltfpack's |");
console.log("|---|--:|--:|--:|--:|--:|--:|--:|");
let mostBeyond = 0;
for (const folder of ["products", "animated", "tangents", "gltf-conformance"]) {
  for (const source of modelsIn(join(data, folder))) {
    const plain = await packAndCheck(source, false);
    const exact = await packAndCheck(source, true);
    const first = plain.units[firstPicture(plain)].end;
    const document = compressedDocument(source);
    mostBeyond = Math.max(mostBeyond, first - document);
    if (folder === "gltf-conformance") continue;
    const clips = open(source).json.animations ? [plain.block_bytes, gltfpackClips(source)] : ["", ""];
    const sizes = [plain.files[0].input_bytes, plain.bytes, exact.bytes, first, document];
    console.log(`| ${[relative(data, dirname(source)), ...sizes, ...clips].join(" | ")} |`);
  }
}
console.log(`\n${prefixes} prefixes validated. A first picture is at most ${mostBeyond} bytes beyond its document.`);
