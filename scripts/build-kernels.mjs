// Compiles assembly/ to WebAssembly and embeds it in a TypeScript module, so that nothing is fetched at run time.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const root = fileURLToPath(new URL("..", import.meta.url));
const HEADER = "// Written by scripts/build-kernels.mjs.\n";

async function compile(real, relaxed) {
  let binary;
  const features = relaxed ? "simd,relaxed-simd" : "simd";
  const options = ["-O3", "--noAssert", "--runtime", "stub", "--enable", features, "--outFile", "kernels.wasm"];
  const { error, stderr } = await asc.main(["assembly/index.ts", "--baseDir", root, ...options], {
    readFile(name) {
      if (name === "assembly/variant.ts") return `export type Real = ${real}; export const RELAXED: bool = ${relaxed};`;
      return name.startsWith("assembly/") ? readFileSync(join(root, name), "utf8") : null;
    },
    writeFile(_name, contents) {
      binary = contents;
    },
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return Buffer.from(binary).toString("base64");
}

const kernels = {
  double: { standard: await compile("f64", false), relaxed: await compile("f64", true) },
  single: { standard: await compile("f32", false), relaxed: await compile("f32", true) },
};
writeFileSync(
  join(root, "src/linalg/wasm/kernels.generated.ts"),
  `${HEADER}export const BINARIES = ${JSON.stringify(kernels, null, 2)};\n`,
);
