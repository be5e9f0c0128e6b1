import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";

function withImports(path, found = new Set()) {
  if (found.has(path)) return found;
  found.add(path);
  for (const [, name] of readFileSync(path, "utf8").matchAll(/from "(\..*?)"/g)) withImports(join(dirname(path), name), found);
  return found;
}

/** For each module: its gzipped bytes, and those of its entry point's JavaScript, joined as a bundler would but not minified. */
export function downloadSizes(dist) {
  const gzipped = (paths) => gzipSync(Buffer.concat([...paths].map((path) => readFileSync(path))), { level: 9 }).length;
  const size = (entry, module) => gzipped(withImports(join(dist, `${entry}.js`))) + gzipped([join(dist, `${module}.wasm`)]);
  return { jfif: size("index", "jfif"), inspect: size("index", "inspect"), decode: size("decode", "decode") };
}
