const app0 = 0xe0;
const app14 = 0xee;
const sos = 0xda;

/**
 * A copy of a file that says what `colorTransform` does: that its components are YCbCr or YCCK, or that they are to stay as
 * they are. As in jpeg-js, an Adobe segment that asks for a transform wins.
 */
export function withColourTransform(file: Uint8Array, transforms: boolean): Uint8Array {
  const adobe = [0xff, app14, 0, 14, 0x41, 0x64, 0x6f, 0x62, 0x65, 0, 100, 0, 0, 0, 0, 0];
  if (file[0] !== 0xff || file[1] !== 0xd8) return file;
  const copy = new Uint8Array(adobe.length + file.length);
  copy.set(file, adobe.length);
  copy.set([0xff, 0xd8, ...adobe]);
  const transformAt = 2 + adobe.length - 1;
  for (let at = transformAt + 1; copy[at] === 0xff && copy[at + 1] !== sos;) {
    const marker = copy[at + 1];
    if (marker === app14 && copy[at + 4] === adobe[4] && copy[at + 15] !== 0) return file;
    if (marker === app0 || marker === app14) copy[at + 1] = app14 + 1; // APP15 means nothing.
    const isFrameHeader = marker >> 4 === 0xc && marker % 4 !== 0 || marker === 0xc0;
    if (isFrameHeader && transforms) copy[transformAt] = copy[at + 9] === 4 ? 2 : 1;
    at += marker === 0xff ? 1 : 2 + (copy[at + 2] << 8 | copy[at + 3]);
  }
  return copy;
}
