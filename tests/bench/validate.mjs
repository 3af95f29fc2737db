// Runs the Khronos validator on every GLB file below a folder, and fails if any has an error.
// usage: node validate.mjs NODE_MODULES FOLDER
import { readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";

const [modules, root] = process.argv.slice(2);
const validator = createRequire(import.meta.url)(resolve(modules, "gltf-validator"));
const glbsIn = (folder) =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    return entry.isDirectory() ? glbsIn(path) : path.endsWith(".glb") ? [path] : [];
  });

const files = glbsIn(root);
let invalid = 0;
for (const file of files) {
  const { issues } = await validator.validateBytes(new Uint8Array(readFileSync(file)));
  if (issues.numErrors === 0) continue;
  invalid += 1;
  console.log(`${file}: ${issues.messages.find((m) => m.severity === 0).message}`);
}
console.log(`${files.length} GLB files, ${invalid} with errors`);
process.exitCode = invalid > 0 || files.length === 0 ? 1 : 0;
