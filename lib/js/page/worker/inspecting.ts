import type { Report, Segment, Verdict } from "../../src/report.ts";
import { codec, jfif, type Progress } from "./library.ts";

export interface Inspected {
  report: Report;
  html: string;
  extracts: Record<string, Uint8Array<ArrayBuffer>>;
}

export interface ScanPicture {
  /** A JPEG file of the picture so far. */
  picture: Uint8Array<ArrayBuffer>;
  contents: string;
  /** Of the file's bytes. */
  share: number;
}

interface Scan extends Segment {
  components?: { component_id: number }[];
  spectral_selection?: [number, number];
  approximation?: [number, number];
  data_offset: number;
}

export async function report(file: File, progress: Progress): Promise<Inspected> {
  progress("Checking");
  await codec.load();
  const { json, ...rest } = codec.call("report", await file.arrayBuffer(), file.name) as Inspected & { json: string };
  return { ...rest, report: JSON.parse(json) as Report };
}

export async function verdict(file: File, progress: Progress): Promise<Verdict | undefined> {
  progress("Checking");
  return (await jfif.inspect(file)).verdict;
}

function contentsOf({ components = [], spectral_selection: band = [0, 63], approximation = [0, 0] }: Scan, isProgressive: boolean): string {
  const which = `component${components.length === 1 ? "" : "s"} ${components.map((each) => each.component_id).join(", ")}`;
  if (!isProgressive) return which;
  const [first, last] = band;
  const [previous, shift] = approximation;
  const what = first === 0 ? "the means of the blocks" : `frequencies ${String(first)} to ${String(last)}`;
  if (previous !== 0) return `one more bit of ${what} of ${which}`;
  return `${what} of ${which}${shift === 0 ? "" : `, without the lowest ${shift === 1 ? "bit" : `${String(shift)} bits`}`}`;
}

export async function scans({ file, report }: { file: File; report: Report }, progress: Progress): Promise<ScanPicture[]> {
  const all = report.segments.filter(({ marker }) => marker === "SOS") as Scan[];
  const bytes = new Uint8Array(await file.arrayBuffer());
  const longest = Math.max(report.width ?? 0, report.height ?? 0);
  const scale = [1, 1 / 2, 1 / 4].find((each) => each * longest <= 1600) ?? 1 / 8;
  const stream = await jfif.StreamDecoder.create({ scale, fit: [1600, 1600] });
  const pictures: ScanPicture[] = [];
  let fed = 0;
  for (const [i, scan] of all.entries()) {
    if (stream.done) break;
    progress("Drawing the scans", i / all.length);
    // The decoder knows that a scan is whole by what follows it.
    const end = all.at(i + 1)?.data_offset;
    stream.feed(bytes.subarray(fed, fed = end ?? bytes.length));
    if (end === undefined) stream.close();
    const { image, header } = stream;
    if (!image || !header) continue;
    pictures.push({
      picture: await jfif.encode(image, { quality: 95, subsampling: "4:4:4" }),
      contents: contentsOf(scan, header.progressive),
      share: (scan.offset + scan.size) / bytes.length,
    });
  }
  return pictures;
}
