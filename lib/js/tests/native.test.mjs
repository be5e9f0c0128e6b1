// Pixels, files and reports are the native library's, to the bit.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as jfif from "jfif";
import * as small from "jfif/decode";
import { assertSameBytes, corpus, native, photo, root, run, sample, samplePath, samplesOfPpm, temporaryFolder } from "./support.mjs";

const folder = temporaryFolder();
const image = photo(403, 251);
const ppm = Buffer.concat([Buffer.from("P6\n403 251\n255\n"), Buffer.from(image.data.filter((_, i) => i % 4 !== 3))]);
const words = (text) => text.split(" ").filter(Boolean);
const nativePixels = (file, flags = "--no-orient") =>
  samplesOfPpm(native("jfif", ["decode", "-", "--format", "ppm", "-o", "-", ...words(flags)], file));

test("each WebAssembly kernel matches its scalar reference", () => {
  const lines = run(process.execPath, [join(root, "build/wasm/kernels.cjs")]).toString().trim().split("\n");
  assert.ok(lines.length > 20);
  for (const line of lines) assert.match(line, /scalar ok +wasm ok$/);
});

for (const [flags, options] of [
  ["", {}],
  ["-q 100 --subsampling 444", { quality: 100, subsampling: "4:4:4" }],
  ["-q 5 --subsampling 422 --optimize", { quality: 5, subsampling: "4:2:2", optimize: true }],
  ["--subsampling 440 --restart 3", { subsampling: "4:4:0", restartInterval: 3 }],
  ["--subsampling 411 --progressive", { subsampling: "4:1:1", progressive: true }],
  ["--gray --fit 100x100 --comment né", { gray: true, fit: [100, 100], metadata: { comments: ["né"] } }],
  ["--tune visual", { tune: "visual" }],
  ["--tune visual -q 40 --progressive", { tune: "visual", quality: 40, progressive: true }],
  ["--tune psnr --target-psnr 33", { tune: "psnr", targetPsnr: 33 }],
  ["--tune visual --target-size 9000", { tune: "visual", targetSize: 9000 }],
  ["--target-ssimulacra2 75", { targetSsimulacra2: 75 }],
]) {
  test(`encode ${flags}, and decode that`, async () => {
    const file = await jfif.encode(image, options);
    assertSameBytes(file, native("jfif", ["encode", "-", "-o", "-", ...words(flags)], ppm));
    for (const { decode } of [jfif, small]) assertSameBytes((await decode(file, { format: "rgb" })).data, nativePixels(file));
  });
}

test("tuning keeps fine colour, as the program's does", async () => {
  const stripes = Uint8Array.from({ length: 3 * 128 * 128 }, (_, i) => [255, 0, 0, 255, 0, 0, 0, 90, 255][i % (3 * 128) % 9]);
  const file = await jfif.encode({ data: stripes, width: 128, height: 128, format: "rgb" }, { targetSsimulacra2: 80 });
  assert.equal((await jfif.readHeader(file)).subsampling, "4:4:4");
  assertSameBytes(file, native("jfif", words("encode - -o - --target-ssimulacra2 80"), Buffer.concat([Buffer.from("P6\n128 128\n255\n"), stripes])));
  assert.equal((await jfif.reencode(file, { targetSsimulacra2: 75 }).then(jfif.readHeader)).subsampling, "4:4:4");
});

for (const [flags, options] of [
  ["--scale 1/2", { scale: 1 / 2 }],
  ["--scale 1/8", { scale: 1 / 8 }],
  ["--crop 101x57+33+9", { crop: [33, 9, 101, 57] }],
  ["--fit 217x999", { fit: [217, null] }],
]) {
  test(`decode ${flags}`, async () => {
    for (const { decode } of [jfif, small]) {
      assertSameBytes((await decode(sample, { ...options, format: "rgb" })).data, nativePixels(sample, flags));
    }
  });
}

for (const [command, call, flags, options] of [
  ["transform", "transform", "--rotate 90 --trim", { rotate: 90, trim: true }],
  ["transform", "transform", "--crop 200x100+16+32 --gray --progressive", { crop: [16, 32, 200, 100], gray: true, progressive: true }],
  ["transform", "transform", "--flip vertical --strip --keep rights", { flip: "vertical", strip: true, keepRights: true }],
  ["encode", "reencode", "--fill 120x120 -q 70 --strip-location", { fill: [120, 120], quality: 70, stripLocation: true, orient: true }],
]) {
  test(`${call} ${flags}`, async () => {
    assertSameBytes(await jfif[call](sample, options), native("jfif", [command, samplePath, "-o", "-", ...words(flags)]));
  });
}

for (const [flags, options] of [
  ["--progressive --strip-location", { progressive: true, stripLocation: true }],
  ["--target-ssimulacra2 70", { targetSsimulacra2: 70 }],
]) {
  test(`optimize ${flags}`, async () => {
    const path = join(folder, "optimized.jpg");
    writeFileSync(path, sample);
    native("jfif", ["optimize", path, "--force", ...words(flags)]);
    assertSameBytes(await jfif.optimize(sample, options), readFileSync(path));
  });
}

test("inspect and ssimulacra2", async () => {
  const report = JSON.parse(native("jfif-dump", ["--check", "--fingerprint", "--json", samplePath]));
  assert.deepEqual(await jfif.inspect(sample, { name: samplePath, fingerprint: true }), report);
  const copy = await jfif.encode(image, { quality: 60 });
  writeFileSync(join(folder, "copy.jpg"), copy);
  const { ssimulacra2 } = JSON.parse(native("jfif", ["compare", "-", join(folder, "copy.jpg"), "--json"], ppm));
  assert.equal(await jfif.ssimulacra2(image, copy), ssimulacra2);
  assert.equal(await jfif.ssimulacra2(image, await jfif.decode(copy)), ssimulacra2);
});

test("arithmetic coding needs the full entry point", async () => {
  const file = run("jpegtran", ["-arithmetic", samplePath]);
  assertSameBytes((await jfif.decode(file)).data, (await jfif.decode(sample)).data);
  await assert.rejects(small.decode(file), { code: "unsupported", id: "needs-full-decoder" });
});

test("the corpus's files, damaged ones too", { skip: !existsSync(corpus) && "there is no corpus" }, async () => {
  const paths = ["jpeg", "faults"].flatMap((part) => readdirSync(join(corpus, part), { recursive: true })
    .filter((name) => name.endsWith(".jpg")).map((name) => join(corpus, part, name)));
  const outputOf = (work) => {
    try {
      return work();
    } catch (error) {
      return error.stdout;
    }
  };
  let decoded = 0;
  for (const path of paths) {
    const file = readFileSync(path);
    const report = JSON.parse(outputOf(() => native("jfif-dump", ["--check", "--json", path])));
    const ours = await jfif.inspect(file, { name: path }).catch(({ id, code }) => code === "not-jpeg" ? code : id);
    assert.deepEqual(ours, report.error_id ?? report, path);
    // The program keeps deep samples, and converts CMYK by its profile.
    const header = await jfif.readHeader(file).catch(() => null);
    if (header?.precision !== 8 || header.components % 2 === 0 || header.width * header.height > 2e7) continue;
    const pixels = await jfif.decode(file, { format: "rgb" }).catch(() => null);
    if (!pixels) {
      assert.throws(() => nativePixels(file), path);
      continue;
    }
    const expected = outputOf(() => native("jfif", ["decode", path, "--no-orient", "--format", "ppm", "-o", "-"]));
    assertSameBytes(pixels.data, samplesOfPpm(expected), path);
    ++decoded;
  }
  assert.ok(decoded > paths.length / 2);
});
