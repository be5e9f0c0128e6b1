// "jfif/jpeg-js" elsewhere. Its functions cannot wait for the module, so the import does.
import { codec } from "../full-codec.js";

await codec.load();

export * from "./functions.js";
export { default } from "./node.js";
