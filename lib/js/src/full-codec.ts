import { Codec } from "./codec.js";

// Bundlers find the file by this spelling.
export const codec = /* @__PURE__ */ new Codec(() => new URL("./jfif.wasm", import.meta.url));
