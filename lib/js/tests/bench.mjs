// Speed against jSquash and jpeg-js in one process, with the copies in and out: ./run bench js [ROW...]
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import squashDecode, { init as initDecoder } from "@jsquash/jpeg/decode.js";
import squashEncode, { init as initEncoder } from "@jsquash/jpeg/encode.js";
import { decode, encode } from "jfif";
import standIn from "jfif/jpeg-js";
import jpegJs from "jpeg-js";
import { downloadSizes } from "./sizes.mjs";
import { corpus, readPng, root } from "./support.mjs";

const rounds = 12;
const quality = 85;

function picturesIn(folder, step) {
  return readdirSync(folder).filter((name) => name.endsWith(".png")).filter((_, i) => i % step === 0)
    .map((name) => readPng(join(folder, name)));
}

const sets = existsSync(corpus)
  ? { photos: picturesIn(join(corpus, "photos"), 3), large: picturesIn(join(corpus, "large"), 2) }
  : { testdata: picturesIn(join(root, "testdata"), 1) };

const compiled = (path) => WebAssembly.compile(readFileSync(new URL(import.meta.resolve(`@jsquash/jpeg/codec/${path}.wasm`))));
await initDecoder(await compiled("dec/mozjpeg_dec"));
await initEncoder(await compiled("enc/mozjpeg_enc"));

// The name, what makes an input of a picture, ours, and the peer's.
const same = (image) => image;
const baseline = (image) => encode(image, { quality });
const rows = [
  ["decode, against jSquash", baseline, decode, squashDecode],
  ["decode progressive, against jSquash", (image) => encode(image, { quality, progressive: true }), decode, squashDecode],
  ["decode, against jpeg-js", baseline, standIn.decode, jpegJs.decode],
  ["encode, against jpeg-js", same, baseline, (image) => jpegJs.encode(image, quality)],
  ["encode 4:4:4, against jpeg-js", same, (image) => standIn.encode(image, quality), (image) => jpegJs.encode(image, quality)],
  ["tune visual, against jSquash", same, (image) => encode(image, { quality: 75, tune: "visual" }), squashEncode],
];

async function milliseconds(work, input) {
  const start = performance.now();
  await work(input);
  return performance.now() - start;
}

const wanted = process.argv.slice(2);
console.log(`Node ${process.version}. Nanoseconds a pixel, from each picture's best of ${rounds} turns.`);
console.log(`${"".padEnd(48)}     ours     peer  ratio`);
for (const [name, prepare, ...sides] of rows) {
  if (wanted.length !== 0 && !wanted.some((word) => name.includes(word))) continue;
  for (const [set, images] of Object.entries(sets)) {
    const inputs = await Promise.all(images.map(prepare));
    const best = sides.map(() => inputs.map(() => Infinity));
    for (let round = 0; round < rounds; ++round) {
      for (const [i, input] of inputs.entries()) {
        for (const [side, work] of sides.entries()) best[side][i] = Math.min(best[side][i], await milliseconds(work, input));
      }
    }
    const pixels = images.reduce((sum, { width, height }) => sum + width * height, 0);
    const [ours, peer] = best.map((times) => 1e6 * times.reduce((sum, time) => sum + time) / pixels);
    console.log(`${name}, ${set}`.padEnd(48), ...[ours, peer].map((time) => time.toFixed(2).padStart(8)), (peer / ours).toFixed(1).padStart(6));
  }
}
console.log("Gzipped bytes, with the JavaScript:", downloadSizes(join(root, "lib/js/dist")));
