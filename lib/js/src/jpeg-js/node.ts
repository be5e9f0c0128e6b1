// "jfif/jpeg-js" in Node, where the first call loads the module. Nothing is awaited, so require() works too.
import { decode, encode } from "./functions.js";

export * from "./functions.js";
export default { decode, encode };
