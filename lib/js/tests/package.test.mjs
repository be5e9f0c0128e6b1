// The tarball, installed elsewhere.
import assert from "node:assert/strict";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { decode, encode } from "jfif";
import { build, createServer } from "vite";
import { launch, serve } from "./browser.mjs";
import { downloadSizes } from "./sizes.mjs";
import { root, run, sample, samplePath, temporaryFolder } from "./support.mjs";

const app = temporaryFolder();
const installed = join(app, "node_modules/jfif");
const version = /project\(jfif VERSION (\S+)/.exec(readFileSync(join(root, "CMakeLists.txt"), "utf8"))[1];
const write = (name, text) => writeFileSync(join(app, name), text);
write("package.json", '{ "type": "module" }');
run("npm", ["install", "--offline", "--no-audit", join(root, `build/js/jfif-${version}.tgz`)], { cwd: app });
copyFileSync(samplePath, join(app, "sample.jpg"));

const expected = [(await encode(await decode(sample))).length, "valid", 600, 600];
const browser = await launch();

/** The same work in a page and in a worker, with the package under the names that `path` gives. */
function writeApp(path) {
  write("work.js", `
    import { decode, encode, inspect } from "${path("")}";
    import * as small from "${path("/decode")}";
    import jpeg from "${path("/jpeg-js")}";
    export async function work() {
      const blob = await (await fetch(new URL("./sample.jpg", import.meta.url))).blob();
      const { data, width, height } = await decode(blob);
      return [(await encode(new ImageData(data, width, height))).length, (await inspect(blob)).verdict,
        (await small.decode(blob)).width, jpeg.decode(await blob.arrayBuffer()).width];
    }`);
  write("worker.js", 'import { work } from "./work.js"; work().then(postMessage);');
  write("main.js", `
    import { work } from "./work.js";
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    const inWorker = new Promise((resolve) => { worker.onmessage = ({ data }) => resolve(data); });
    window.results = await Promise.all([work(), inWorker]);`);
  write("index.html", '<!doctype html><script type="module" src="./main.js"></script>');
}

async function assertWorksAt(url) {
  const page = await browser.newPage();
  const failure = new Promise((_, reject) => page.on("pageerror", reject));
  await page.goto(url);
  const results = await Promise.race([page.waitForFunction(() => window.results), failure]);
  assert.deepEqual(await results.jsonValue(), [expected, expected]);
  await page.close();
}

test("it has no dependency and no script, and is small", () => {
  const manifest = JSON.parse(readFileSync(join(installed, "package.json")));
  assert.deepEqual(Object.keys(manifest).filter((key) => /ependencies|scripts/.test(key)), []);
  assert.deepEqual(readdirSync(installed).sort(), ["LICENSE", "README.md", "dist", "package.json"]);
  const sizes = downloadSizes(join(installed, "dist"));
  assert.ok(sizes.jfif <= 300_000 && sizes.inspect <= 300_000 && sizes.decode <= 120_000, JSON.stringify(sizes));
});

test("in Node, by import and by require", () => {
  const node = (...args) => run(process.execPath, args, { cwd: app }).toString().trim();
  assert.equal(node("--input-type=module", "-e", `import { decode, encode } from "jfif"; import fs from "node:fs";
    console.log((await encode(await decode(fs.readFileSync("sample.jpg")))).length + "")`), String(expected[0]));
  assert.equal(node("-e", 'console.log(require("jfif/jpeg-js").decode(fs.readFileSync("sample.jpg")).width + "")'), "600");
});

test("its types hold without Node's or the DOM's, and the manual's examples fit them", () => {
  const examples = [...readFileSync(join(root, "docs/javascript.md"), "utf8").matchAll(/```js\n(.*?)```/gs)];
  assert.ok(examples.length >= 3);
  const given = "declare const bytes: Uint8Array, context: CanvasRenderingContext2D, response: { body: AsyncIterable<Uint8Array> };\n";
  for (const [i, [, code]] of examples.entries()) write(`example-${i}.ts`, given + code);
  write("wrong.ts", 'import { encode } from "jfif";\n// @ts-expect-error\nawait encode(new ImageData(1, 1), { tune: "best" });');
  write("tsconfig.json", JSON.stringify({ compilerOptions: { strict: true, noEmit: true, module: "nodenext", target: "es2022", types: [] } }));
  const tsc = (...args) => run(join(root, "lib/js/node_modules/.bin/tsc"), args, { cwd: app, stdio: ["ignore", 2, 2] });
  tsc("--project", app);
  write("server.ts", 'export * from "jfif"; import jpeg from "jfif/jpeg-js"; export const data: Buffer = jpeg.decode([]).data;');
  tsc("server.ts", "--typeRoots", join(root, "lib/js/node_modules/@types"),
    ..."--ignoreConfig --noEmit --strict --module nodenext --lib es2022 --types node".split(" "));
});

test("in a browser and a worker, with no bundler", async () => {
  writeApp((entry) => `./node_modules/jfif/dist${{ "": "/index", "/decode": entry, "/jpeg-js": `${entry}/browser` }[entry]}.js`);
  await assertWorksAt(await serve(app));
});

test("through Vite, built and in development", async () => {
  writeApp((entry) => `jfif${entry}`);
  const config = { root: app, configFile: false, logLevel: "warn", worker: { format: "es" } };
  await build({ ...config, base: "./" });
  await assertWorksAt(await serve(join(app, "dist")));
  const server = await createServer({ ...config, server: { host: "127.0.0.1", port: 0 } });
  try {
    await assertWorksAt((await server.listen()).resolvedUrls.local[0]);
  } finally {
    await server.close();
  }
});
