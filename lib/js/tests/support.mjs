import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PNG } from "pngjs";

export const root = join(import.meta.dirname, "../../..");
export const corpus = process.env.JFIF_CORPUS ?? join(root, "../shared/corpus");
export const samplePath = join(root, "testdata/sample.jpg");
export const sample = new Uint8Array(readFileSync(samplePath));

export function readPng(path) {
  const { data, width, height } = PNG.sync.read(readFileSync(path));
  return { data: new Uint8ClampedArray(data), width, height };
}

/** The top left of the coffee photo, which repeats past its edges. */
export function photo(width, height) {
  const whole = readPng(join(root, "testdata/coffee.png"));
  const from = new Uint32Array(whole.data.buffer);
  const to = new Uint32Array(width * height);
  for (let y = 0; y < height; ++y) {
    for (let x = 0; x < width; ++x) to[y * width + x] = from[y % whole.height * whole.width + x % whole.width];
  }
  return { data: new Uint8ClampedArray(to.buffer), width, height };
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "jfif-js-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A program's output. It throws if the program fails. */
export function run(program, args, options = {}) {
  return execFileSync(program, args, { maxBuffer: 1 << 30, stdio: "pipe", ...options });
}

export function native(program, args, input) {
  return run(join(root, "build/release/bin", program), args, { input });
}

export function samplesOfPpm(ppm) {
  return ppm.subarray(/^P6\s\d+\s\d+\s255\s/.exec(ppm.toString("latin1", 0, 30))[0].length);
}

export function assertSameBytes(actual, expected, what = "the bytes") {
  const [a, b] = [actual, expected].map((each) => Buffer.from(each.buffer, each.byteOffset, each.byteLength));
  assert.ok(a.equals(b), `${what} differ: ${a.length} and ${b.length} bytes`);
}

/** A copy whose frame header claims another size. The file must have no thumbnail. */
export function claiming(file, width, height) {
  const copy = Buffer.from(file);
  const at = copy.findIndex((byte, i) => byte === 0xff && (copy[i + 1] === 0xc0 || copy[i + 1] === 0xc2));
  copy.writeUInt16BE(height, at + 5);
  copy.writeUInt16BE(width, at + 7);
  return copy;
}
