import assert from "node:assert/strict";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { decode, encode, inspect, JfifError, optimize, readHeader, reencode, ssimulacra2, StreamDecoder, transform } from "jfif";
import { assertSameBytes, photo, sample } from "./support.mjs";

// Before the module is loaded, and then after.
for (const when of ["first", "later"]) {
  const frame = { data: new Uint8Array(64), width: 8, height: 8, format: "gray" };
  const files = await Promise.all([10, 120, 240].map((level) => encode({ ...frame, data: frame.data.fill(level) })));
  test(`a buffer may be used again as soon as a ${when} call returns`, async () => {
    assert.deepEqual(await Promise.all(files.map(async (each) => (await decode(each)).data[0])), [10, 120, 240]);
  });
}

const image = photo(120, 90);
const file = await encode(image);
const { data: pixels } = await decode(file);

test("decode gives what ImageData takes", async () => {
  const { data, ...rest } = await decode(file, { fit: [60, 60] });
  assert.ok(data instanceof Uint8ClampedArray);
  assert.equal(data.buffer.byteLength, 4 * 60 * 45);
  assert.ok(data.every((byte, i) => i % 4 !== 3 || byte === 255));
  assert.deepEqual(rest, { width: 60, height: 45, format: "rgba", orientation: 1, warnings: [], iccProfile: new Uint8Array() });
});

test("a file comes in any form", async () => {
  const padded = Buffer.concat([Buffer.alloc(7), file, Buffer.alloc(5)]);
  const shared = new Uint8Array(new SharedArrayBuffer(file.length));
  shared.set(file);
  const foreign = runInNewContext("Uint8Array.from(file)", { file });
  for (const form of [file.buffer, padded.subarray(7, -5), new Blob([file]), new File([file], "a.jpg"), shared, foreign]) {
    assertSameBytes((await decode(form)).data, pixels);
  }
});

test("every pixel format encodes to the same file", async () => {
  const expected = await encode(await decode(file));
  for (const format of ["rgb", "bgr", "bgra", "argb", "abgr"]) assertSameBytes(await encode(await decode(file, { format })), expected, format);
});

test("metadata goes in and comes out", async () => {
  const metadata = {
    ...(await readHeader(sample)).metadata,
    density: { unit: "inch", x: 300, y: 300 },
    xmp: "<x:xmpmeta xmlns:x='adobe:ns:meta/'>é</x:xmpmeta>",
    comments: [Uint8Array.of(0xe9, 0, 1)],
    otherSegments: [{ number: 9, payload: Uint8Array.of(1, 2, 3) }],
  };
  assert.deepEqual((await readHeader(await encode(image, { metadata }))).metadata, metadata);
});

test("the orientation is applied on request, and reported otherwise", async () => {
  const exif = Buffer.from("4d4d002a00000008000101120003000000010006000000000000", "hex");
  const turned = await encode(photo(32, 16), { metadata: { exif } });
  const facts = ({ width, orientation }) => [width, orientation];
  assert.deepEqual(facts(await decode(turned)), [32, 6]);
  assert.deepEqual(facts(await decode(turned, { orient: true })), [16, 1]);
  assert.deepEqual(facts(await readHeader(await transform(turned, { autoOrient: true }))), [16, 1]);
});

test("edits give bytes that say what was done", async () => {
  const cropped = await transform(sample, { crop: [0, 0, 64, 32] });
  assert.deepEqual(cropped, Uint8Array.from(cropped));
  assert.deepEqual([cropped.width, cropped.height, cropped.warnings], [64, 32, []]);
  assert.match(cropped.notes[0].message, /thumbnail/);
  assert.equal((await optimize(file)).ssimulacra2, null);
  assert.ok((await optimize(sample, { targetSsimulacra2: 60 })).ssimulacra2 >= 60);
  const shares = [];
  await reencode(sample, { onProgress: (share) => shares.push(share) });
  assert.equal(shares.at(-1), 1);
  assert.equal(await ssimulacra2(photo(7, 9), photo(7, 9)), null);
});

test("damage is a warning, a finding or an error", async () => {
  const cut = file.subarray(0, file.length / 2);
  assert.ok((await decode(cut)).warnings.some(({ lostRows }) => lostRows > 0));
  assert.equal((await inspect(cut)).verdict, "damaged");
  await assert.rejects(decode(cut, { failOnDamage: true }), { code: "corrupt" });
});

for (const [what, call, expected] of [
  ["no JPEG", () => decode(new File(["hello"], "a\n.txt")), { code: "not-jpeg", message: /^"a\\n.txt": / }],
  ["a limit", () => decode(file, { limits: { maxPixels: 99 } }), { code: "limit-exceeded", id: "too-many-pixels" }],
  ["a limit on memory", () => decode(file, { limits: { maxMemoryBytes: 4 * 120 * 90 - 1 } }), { id: "too-much-memory" }],
  ["partial blocks", () => transform(file, { rotate: 90 }), { code: "not-lossless" }],
  ["a target", () => encode(image, { targetSize: 10 }), { code: "unreachable-target" }],
  ["a deadline", () => encode(photo(600, 400), { targetSsimulacra2: 80, timeout: 1 }), { code: "cancelled" }],
  ["a path", () => decode("photo.jpg"), { code: "invalid-argument", message: /Uint8Array/ }],
  ["a misspelt option", () => encode(image, { qualty: 5 }), { id: "unknown-option", message: /"qualty".* quality,/ }],
  ["a misspelt limit", () => decode(file, { limits: { pixels: 1 } }), { id: "unknown-option", message: /maxPixels/ }],
  ["a quality in place of options", () => encode(image, 90), { message: "the options must be an object" }],
  ["a canvas's quality", () => encode(image, { quality: 0.8 }), { message: /^quality must be a whole number/ }],
  ["a number that would wrap round", () => encode(image, { restartInterval: 65536 }), { message: /at most 65535/ }],
  ["NaN", () => decode(file, { size: [NaN, 5] }), { code: "invalid-argument" }],
  ["an unknown word", () => encode(image, { tune: "best" }), { message: /one of "none", "psnr", "visual"/ }],
  ["RGB for RGBA", () => encode({ ...image, data: new Uint8Array(3 * 120 * 90) }), { message: /width \* height \* 4/ }],
  ["floats", () => encode({ ...image, data: new Float32Array(120 * 90) }), { code: "invalid-argument" }],
  ["wide colours", () => encode({ ...image, colorSpace: "display-p3" }), { message: /display-p3/ }],
  ["a timeout of NaN", () => decode(file, { timeout: NaN }), { message: "timeout must be a number" }],
  ["one picture of two", () => ssimulacra2(image), { message: /^the image must be/ }],
  ["no image", () => encode(), { code: "invalid-argument" }],
]) {
  test(`an error names its cause: ${what}`, async () => {
    await assert.rejects(call, JfifError);
    await assert.rejects(call, expected);
  });
}

test("a caller's exception passes through the module, which goes on working", async () => {
  await assert.rejects(reencode(file, { onProgress() { throw new URIError(); } }), URIError);
  assertSameBytes((await decode(file)).data, pixels);
});

test("a stream gives decode()'s pixels, in pieces of any size", async () => {
  for (const [bytes, size] of [[file, 1], [file, 700], [sample, 4096], [sample, 1e6], [file.subarray(0, 2000), 300]]) {
    const expected = await decode(bytes);
    const stream = await StreamDecoder.create();
    assert.equal(stream.image, null);
    for (let at = 0; at < bytes.length; at += size) {
      stream.feed(bytes.subarray(at, at + size));
      if (bytes !== file || stream.rows === 0) continue;
      assertSameBytes(...[stream.image, expected].map(({ data }) => data.subarray(0, 4 * 120 * stream.rows)));
    }
    stream.close();
    assertSameBytes(stream.image.data, expected.data);
    assert.deepEqual([stream.done, stream.rows, stream.warnings], [true, expected.height, expected.warnings]);
  }
});

test("a stream shows each scan, stops at EOI, and keeps an error", async () => {
  const [stream, other] = [await StreamDecoder.create({ format: "gray" }), await StreamDecoder.create()];
  const scores = [];
  const { data: final } = await decode(sample, { format: "gray" });
  for (let at = 0; at < 60_000; at += 20_000) {
    if (stream.image) structuredClone(stream.image, { transfer: [stream.image.data.buffer] });
    stream.feed(sample.subarray(at, at + 20_000));
    scores.push(await ssimulacra2({ ...stream.image, data: final }, stream.image));
  }
  assert.ok(scores[0] < scores[2] && scores[2] < 100, String(scores));
  assert.equal(stream.feed(Buffer.concat([sample.subarray(60_000), file])), sample.length - 60_000);
  assert.deepEqual([stream.scans, stream.size, stream.header.progressive], [10, sample.length, true]);
  assert.throws(() => other.feed("text"), { code: "invalid-argument" });
  assert.throws(() => { other.feed(new Uint8Array(5000).fill(65)); other.close(); }, { code: "not-jpeg" });
  assert.throws(() => other.image, { code: "not-jpeg" });
});
