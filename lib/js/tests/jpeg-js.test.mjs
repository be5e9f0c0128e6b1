// The stand-in, against the package that it stands in for.
import assert from "node:assert/strict";
import { test } from "node:test";
import { readHeader } from "jfif";
import ours, { decode, encode } from "jfif/jpeg-js";
import theirs from "jpeg-js";
import { assertSameBytes, claiming, photo, run, sample } from "./support.mjs";

const image = photo(75, 50);
const file = theirs.encode({ ...image, comments: ["one", "café"] }, 90).data;

function assertAlike({ data, ...rest }, { data: expected, ...expectedRest }) {
  assert.deepEqual(rest, expectedRest);
  assert.equal(data.constructor, expected.constructor);
  assert.equal(data.length, expected.length);
  // It truncates where libjpeg rounds.
  const mean = data.reduce((sum, byte, i) => sum + Math.abs(byte - expected[i]), 0) / data.length;
  assert.ok(mean < 1.5, `the mean difference is ${mean}`);
}

test("decoding takes the same options, and gives the same shape", () => {
  const pixels = run("djpeg", [], { input: file });
  const gray = run("cjpeg", ["-grayscale"], { input: pixels });
  const rgb = run("cjpeg", ["-rgb"], { input: pixels });
  for (const [bytes, options] of [
    [file, undefined], [file, { useTArray: true }], [file, { formatAsRGBA: false }], [file, { tolerantDecoding: false }],
    [file, { colorTransform: false }], [file, { colorTransform: true }], [rgb, { colorTransform: false }], [rgb, { colorTransform: true }],
    [gray, {}], [gray, { formatAsRGBA: false, colorTransform: true }], [[...file], {}], [new Uint8Array(file).buffer, {}],
  ]) assertAlike(ours.decode(bytes, options), theirs.decode(bytes, options));
  assert.deepEqual(decode(sample).exifBuffer, theirs.decode(sample).exifBuffer);
});

test("encoding keeps comments and Exif, and scales the quality alike", async () => {
  const { exifBuffer } = theirs.decode(sample);
  for (const quality of [undefined, 0, -5, 30, 85, 200]) {
    const given = { ...image, data: [...image.data], comments: ["café"], exifBuffer };
    const [made, expected] = [encode(given, quality), theirs.encode(given, quality)];
    assert.ok(Buffer.isBuffer(made.data));
    assert.deepEqual([made.width, made.height, (await readHeader(made.data)).subsampling], [75, 50, "4:4:4"]);
    assertAlike(theirs.decode(made.data), theirs.decode(expected.data));
  }
  const withPrefix = Buffer.concat([Buffer.from("Exif\0"), exifBuffer]);
  assertSameBytes(encode({ ...image, exifBuffer: withPrefix }).data, encode({ ...image, exifBuffer }).data);
});

test("both refuse what is past the limits, or cut off", () => {
  for (const { decode } of [ours, theirs]) {
    assert.throws(() => decode(claiming(file, 10001, 10000)), /maxResolutionInMP limit exceeded/);
    assert.throws(() => decode(file, { maxResolutionInMP: 0.003 }), /maxResolutionInMP limit exceeded/);
    assert.throws(() => decode(sample, { maxMemoryUsageInMB: 0.5 }), /maxMemoryUsageInMB limit exceeded/);
    assert.throws(() => decode(file.subarray(0, file.length - 100)));
    assert.equal(decode(file, { maxResolutionInMP: Infinity, maxMemoryUsageInMB: 8192 }).width, 75);
  }
});
