// Drives both of the page's jobs in Chromium. libjpeg-turbo judges the downloads.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { encode, inspect, ssimulacra2 } from "jfif";
import { launch, serve } from "./browser.mjs";
import { assertSameBytes, native, photo, readPng, root, run, sample, samplePath, samplesOfPpm, temporaryFolder } from "./support.mjs";

const url = await serve(join(root, "build/page"));
const browser = await launch();
const upload = (name, bytes) => ({ name, mimeType: "application/octet-stream", buffer: Buffer.from(bytes) });
const fromTestdata = (name) => upload(name, readFileSync(join(root, "testdata", name)));
const cut = upload("cut.jpg", sample.subarray(0, 30_000));

/** A test with a page, which may ask only for its own files, and may neither fail nor run anything from a file. */
function pageTest(name, body, options = {}) {
  test(name, async () => {
    const page = await browser.newPage(options);
    const faults = [];
    page.on("pageerror", (error) => faults.push(error));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("dialog", () => faults.push("a dialog"));
    page.on("request", (request) => {
      const isOwn = request.method() === "GET" && (request.url().startsWith(url) || /^(blob|data):/.test(request.url()));
      if (!isOwn) faults.push(request.url());
    });
    await page.goto(url);
    await body(page);
    await page.close();
    assert.deepEqual(faults, []);
  });
}

const idle = (page) => page.locator("#status").waitFor({ state: "hidden", timeout: 200_000 });

async function give(page, ...files) {
  await page.setInputFiles("#picker", files);
  await idle(page);
}

async function download(page, link) {
  const [started] = await Promise.all([page.waitForEvent("download"), link.click()]);
  return readFileSync(await started.path());
}

const result = (page, name) => download(page, page.getByRole("link", { name: `Download ${name}` }));

/** djpeg fails at any warning. */
function judged(file) {
  const ppm = run("djpeg", ["-strict", "-rgb"], { input: file });
  const [width, height] = ppm.toString("latin1", 0, 30).split(/\s/).slice(1, 3).map(Number);
  return { data: samplesOfPpm(ppm), width, height, format: "rgb" };
}

pageTest("the sample's report is that of jfif-dump, with scans to step through", async (page) => {
  await page.getByRole("button", { name: "Open a sample" }).click();
  await page.locator("#scan").waitFor();
  const text = await page.locator("#report").innerText();
  assert.match(text, /This is a valid JPEG file.*where it was taken: 45\.43410 N, 12\.33780 E.*Artist.*exif-thumbnail\.jpg.*Segments.*Quantization/s);

  const folder = temporaryFolder();
  run(join(root, "build/release/bin/jfif-dump"), ["sample.jpg", "--html", join(folder, "report.html")], { cwd: join(root, "testdata") });
  assertSameBytes(await download(page, page.getByRole("link", { name: "This report" })), readFileSync(join(folder, "report.html")));
  assert.equal(judged(await download(page, page.getByRole("link", { name: "exif-thumbnail.jpg" }))).width, 160);

  await page.locator("summary", { hasText: "Exif" }).click();
  assert.match(await page.locator("details[open] .hex").innerText(), /ff e1 .* 45 78 69 66 .*Exif/);
  await page.getByLabel("Show the bits").uncheck();
  assert.ok(await page.locator(".bits").isHidden());

  const pictures = new Set();
  for (let scan = 1; scan <= 10; ++scan) {
    assert.match(await page.locator(".scans output").innerText(), new RegExp(`^Scan ${scan} of 10`));
    pictures.add(await page.locator(".scans img").evaluate(async (image) => {
      await image.decode();
      const context = new OffscreenCanvas(600, 400).getContext("2d");
      context.drawImage(image, 0, 0);
      return context.getImageData(0, 0, 600, 400).data.reduce((sum, byte) => (31 * sum + byte) | 0);
    }));
    await page.locator("#scan").press("ArrowRight");
  }
  assert.equal(pictures.size, 10);
});

pageTest("wrong and damaged files are named, and a file's text stays text", async (page) => {
  const markup = "<img src=x onerror=alert(1)><b id=injected>";
  const xmp = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
    <rdf:Description xmlns:exif="http://ns.adobe.com/exif/1.0/" exif:GPSLatitude="1,2.3N"/></rdf:RDF><!-- ${markup} --></x:xmpmeta>`;
  const hostile = upload(`${markup}.jpg`, await encode(photo(16, 16), { metadata: { comments: [markup], xmp } }));
  await give(page, hostile, cut, fromTestdata("coffee.png"), upload("empty.jpg", []));
  assert.deepEqual(await page.locator("#inspected .verdict").allInnerTexts(), ["valid", "damaged", "unreadable", "unreadable"]);
  const text = await page.locator("#report").innerText();
  assert.ok(text.startsWith(hostile.name) && text.includes(`Comment\t${markup}`) && text.includes("It may tell where it was taken"));
  assert.equal(await page.locator("#injected").count(), 0);
  await page.getByRole("button", { name: "cut.jpg" }).click();
  await page.getByText("This file is damaged").waitFor();
  await page.getByRole("button", { name: "coffee.png" }).click();
  assert.match(await page.getByRole("alert").innerText(), /^coffee\.png cannot be inspected: it is not a JPEG file/);

  await page.getByRole("button", { name: "Shrink" }).first().click();
  await give(page, hostile, cut, upload("notes.png", Buffer.from("hello")), upload("half.png", fromTestdata("coffee.png").buffer.subarray(0, 2e5)));
  const problems = await page.locator("#results .problem").allInnerTexts();
  assert.deepEqual(problems.map((each) => /^(\S+) cannot be shrunk: .*damaged/.exec(each)?.[1]), ["cut.jpg", "notes.png", "half.png"]);
  assert.equal(await page.locator("#injected").count(), 0);
});

pageTest("shrinking: lossless, a look and a size, with and without metadata", async (page) => {
  const original = judged(sample);
  const coffee = readPng(join(root, "testdata/coffee.png"));
  await page.locator("#to-shrink").click();
  await give(page, upload("sample.jpg", sample), fromTestdata("coffee.png"), fromTestdata("blocks-alpha.webp"));
  for (const [row, [name, before]] of [["sample.jpg", original], ["coffee.png", coffee]].entries()) {
    const file = await result(page, name);
    const score = await ssimulacra2(before, judged(file));
    assert.ok(score >= 80 && score < 83 && file.length < 0.8 * sample.length, `${name}: ${score}, ${file.length}`);
    const figures = await page.locator(".figures").nth(row).innerText();
    assert.ok(figures.includes(`${(file.length / 1000).toFixed(1)} kB`) && figures.endsWith((Math.floor(10 * score) / 10).toFixed(1)), figures);
  }
  assert.ok((await inspect(await result(page, "sample.jpg"))).exif.has_location);
  assert.ok(judged(await result(page, "blocks-alpha.webp")).data.subarray(-3).every((level) => level > 190));
  await page.getByText("What was transparent is now white").waitFor();

  const names = [];
  const all = new Promise((resolve) => page.on("download", (each) => names.push(each.suggestedFilename()) === 3 && resolve()));
  await page.getByRole("button", { name: "Download all" }).click();
  await all;
  assert.deepEqual(names.sort(), ["blocks-alpha-small.jpg", "coffee-small.jpg", "sample-small.jpg"]);

  await page.getByLabel("Metadata").selectOption("location");
  await page.getByLabel("The size in kilobytes").fill("20");
  await page.getByLabel("The size in kilobytes").press("Enter");
  await idle(page);
  for (const name of ["sample.jpg", "coffee.png"]) {
    const file = await result(page, name);
    assert.ok(file.length <= 20_000 && file.length > 19_000 && judged(file).width === 600, `${name}: ${file.length}`);
  }
  assert.equal((await inspect(await result(page, "sample.jpg"))).exif.has_location, false);

  await page.getByLabel("The size in kilobytes").fill("");
  await page.getByLabel("Metadata").selectOption("strip");
  assert.equal(await page.locator("#results a").count(), 0, "a result of other settings stays");
  await page.getByLabel("Lossless").check();
  await idle(page);
  const lossless = await result(page, "sample.jpg");
  assertSameBytes(judged(lossless).data, original.data);
  assert.ok(lossless.length < sample.length && !("exif" in await inspect(lossless)));
  assert.match(await page.locator("#results .problem").first().innerText(), /^coffee\.png .*choose a look or a size/);
});

pageTest("by keyboard, with a drop, at a phone's width and in the dark", async (page) => {
  const fits = () => page.evaluate(() => document.documentElement.scrollWidth <= innerWidth);
  const tabTo = async (id) => {
    for (let presses = 0; !await page.locator(`#${id}:focus`).count(); ++presses) {
      assert.ok(presses < 25, `Tab does not reach #${id}`);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo("to-shrink");
  await page.keyboard.press("Enter");
  await tabTo("sample");
  await page.keyboard.press("Enter");
  await page.locator("#comparison").waitFor();
  await tabTo("zoom");
  await page.keyboard.press("End");
  await page.waitForFunction(() => document.querySelector("#after").width === 4 * 600);
  await tabTo("split");
  const clip = () => page.locator("#after").evaluate(({ style }) => parseFloat(style.clipPath.split(" ").at(-1)));
  const middle = await clip();
  await page.keyboard.press("PageUp");
  assert.ok(await clip() > middle + 20);
  assert.ok(await fits());

  await page.locator("#to-inspect").click();
  await page.evaluate((bytes) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], `${"long".repeat(40)}.jpg`));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, [...cut.buffer]);
  await page.getByText("This file is damaged").waitFor();
  await page.locator("summary").last().click();
  assert.ok(await fits());
  assert.match(await page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor), /^rgb\(\d\d, \d\d, \d\d\)/);
}, { viewport: { width: 340, height: 700 }, colorScheme: "dark" });

pageTest("a photo of 50 megapixels, and cancelling", async (page) => {
  const path = join(temporaryFolder(), "large.jpg");
  native("jfif", ["encode", samplePath, "--fill", "8660x5774", "-q", "95", "-o", path]);
  await give(page, path);
  assert.match(await page.locator("#report").innerText(), /valid JPEG file.*8660x5774/s);

  await page.locator("#to-shrink").click();
  await page.getByText("Searching for the smallest file").waitFor();
  await page.getByRole("button", { name: "Cancel" }).click();
  assert.equal(await page.locator(".pending").innerText(), "Cancelled");
  await page.getByLabel("Lossless").check();
  await idle(page);
  assertSameBytes(judged(await result(page, "large.jpg")).data, judged(readFileSync(path)).data);
});
