import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { decode, encode, inspect, optimize, reencode, ssimulacra2, StreamDecoder, transform } from "jfif";
import { assertSameBytes, claiming, photo } from "./support.mjs";

const memories = [];
WebAssembly.Instance = class extends WebAssembly.Instance {
  constructor(...args) {
    super(...args);
    memories.push(new WeakRef(this.exports.memory));
  }
};

const image = photo(16, 16);
const file = await encode(image, { progressive: true });

async function liveMemories() {
  await setTimeout(10);
  globalThis.gc();
  return memories.map((each) => each.deref()).filter(Boolean);
}

/** One collection is not always enough: V8 holds on to a function while another thread optimizes it. */
async function assertInTheEnd(holds) {
  const sizes = async () => (await liveMemories()).map(({ buffer }) => buffer.byteLength);
  for (let i = 0; i < 500; ++i) {
    if (holds(await sizes())) return;
    await decode(file);
  }
  assert.fail(`memories of ${await sizes()} bytes are alive`);
}

/** How far the heaps have ever been written to, which a leak of a few bytes a call would move. */
async function highWater() {
  return (await liveMemories()).reduce((sum, { buffer }) => sum + 4 * new Uint32Array(buffer).findLastIndex(Boolean), 0);
}

test("nothing leaks in 50,000 calls", async () => {
  const calls = [
    () => decode(file),
    () => encode(image, { metadata: { comments: ["x".repeat(99)] } }),
    () => transform(file, { rotate: 90 }),
    () => optimize(file),
    () => reencode(file),
    () => inspect(file),
    () => ssimulacra2(image, file),
    async () => (await StreamDecoder.create()).feed(file),
    () => assert.rejects(decode(file.subarray(0, 100))),
    () => assert.rejects(encode(image, { metadata: { wrong: 1 } })),
  ];
  const repeat = async (count) => {
    for (let i = 0; i < count; ++i) await calls[i % calls.length]();
    return [await highWater(), process.memoryUsage().heapUsed];
  };
  const [module, heap] = await repeat(2000);
  const instances = memories.length;
  const [moduleAfter, heapAfter] = await repeat(50_000);
  assert.equal(memories.length, instances);
  assert.ok(moduleAfter - module < 16_000, `the modules grew by ${moduleAfter - module} bytes`);
  assert.ok(heapAfter - heap < 2e6, `JavaScript's heap grew by ${heapAfter - heap} bytes`);
});

test("a stream that is dropped is collected", async () => {
  for (let i = 0; i < 200; ++i) (await StreamDecoder.create()).feed(file.subarray(0, 200));
  await assertInTheEnd((sizes) => sizes.length <= 3);
});

test("running out of memory is an error, after which all works and the memory is given back", async () => {
  const { data } = await decode(file);
  const limits = { maxPixels: Infinity };
  // The zeros make it long enough to be believed.
  const huge = (side) => Buffer.concat([claiming(file, side, side).subarray(0, -2), Buffer.alloc(side * side / 300)]);
  const errors = [];
  for (const call of [
    () => decode(huge(65000), { limits }),
    () => decode(huge(30000), { limits, scale: 1 / 8 }),
    () => transform(huge(30000), { limits, rotate: 180 }),
    () => encode({ data: new Uint8Array(2 ** 31), width: 2 ** 15, height: 2 ** 14 }),
    () => encode(image, { size: [30000, 30000], tune: "visual" }),
  ]) {
    errors.push(await call().catch((error) => error));
    assertSameBytes((await decode(file)).data, data);
  }
  await decode(huge(12000), { scale: 1 / 8 });
  await assertInTheEnd((sizes) => Math.max(...sizes) <= 256 << 20);
  for (const { name, code, id } of errors) assert.deepEqual([name, code, id], ["JfifError", "out-of-memory", "out-of-memory"]);
});
