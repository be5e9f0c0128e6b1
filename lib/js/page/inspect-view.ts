// Shows the report of `jfif-dump --html`, and adds what needs a script: stepping through scans, and saving.
import { byId, element, inBytes, shownName, Urls } from "./dom.ts";
import { type Ask, run } from "./runner.ts";
import type { Inspected, ScanPicture } from "./worker/inspecting.ts";

const list = byId("inspected", HTMLUListElement);
const problem = byId("inspect-problem", HTMLElement);
const report = byId("report", HTMLElement);
const urls = new Urls();

interface Entry {
  file: File;
  button: HTMLButtonElement;
  badge: HTMLElement;
}

let shownFiles: File[] | undefined;
let entries: Entry[] = [];
let selected = 0;

function showProblem(text: string): void {
  problem.textContent = text;
  problem.hidden = text === "";
}

function showVerdict({ badge }: Entry, verdict = "unreadable"): void {
  badge.textContent = verdict;
  badge.className = `verdict ${verdict}`;
}

function showReport(name: string, { html, extracts }: Inspected): void {
  // The library has escaped all text from the file, and the page's policy runs no inline script either way.
  const page = new DOMParser().parseFromString(html, "text/html");
  byId("report-style", HTMLStyleElement).textContent = page.getElementById("report-style")?.textContent ?? "";
  const link = (label: string, download: string, content: string | Uint8Array<ArrayBuffer>) =>
    element("a", { className: "button", href: urls.of(content), download }, label);
  const links = Object.entries(extracts).map(([part, bytes]) => link(`${part}, ${inBytes(bytes.length)}`, part, bytes));
  report.replaceChildren(
    ...page.querySelector("main")?.childNodes ?? [],
    element("h2", {}, "Save"),
    element("div", { className: "row" }, link("This report", `${name}.html`, html), ...links));
}

function showScans(scans: ScanPicture[]): void {
  const pictures = scans.map(({ picture }) => urls.of(picture, "image/jpeg"));
  const image = element("img", { alt: "The picture after this scan" });
  const caption = element("output");
  const slider = element("input", { id: "scan", type: "range", min: "1", max: String(scans.length), value: "1", ariaLabel: "Scan" });
  const draw = () => {
    const index = slider.valueAsNumber - 1;
    const { contents, share } = scans[index];
    image.src = pictures[index];
    caption.value = `Scan ${slider.value} of ${String(scans.length)}, after ${(100 * share).toFixed(0)}% of the file: ${contents}.`;
  };
  slider.oninput = draw;
  draw();
  report.querySelector(".columns")?.after(element("h2", {}, "Scan by scan"), element("div", { className: "scans" }, slider, caption, image));
}

async function inspect(ask: Ask, entry: Entry): Promise<void> {
  const { file } = entry;
  const name = shownName(file.name);
  const inspected = await ask(name, "report", file);
  showVerdict(entry, inspected.result?.report.verdict);
  if (!inspected.result) {
    showProblem(`${name} cannot be inspected: ${inspected.problem}.`);
    return;
  }
  showReport(file.name, inspected.result);
  if (inspected.result.report.scans < 2) return;
  const { result: scans } = await ask(name, "scans", { file, report: inspected.result.report });
  if (scans?.length) showScans(scans); // If not, the report has said why there is no picture.
}

function select(index: number): void {
  selected = index;
  for (const [i, { button }] of entries.entries()) button.ariaPressed = String(i === index);
  showProblem("");
  report.replaceChildren();
  urls.release();
  run(async (ask) => {
    await inspect(ask, entries[index]);
    for (const entry of entries.filter(({ badge }) => badge.textContent === "")) {
      showVerdict(entry, (await ask(shownName(entry.file.name), "verdict", entry.file)).result);
    }
  }, () => {
    if (!report.hasChildNodes() && problem.hidden) showProblem("Cancelled. Choose the file above to inspect it after all.");
    list.hidden = false;
    entries[index].button.focus();
  });
}

export function inspectFiles(files: File[]): void {
  if (files !== shownFiles) {
    shownFiles = files;
    selected = 0;
    entries = files.map((file, index) => {
      const badge = element("span");
      return { file, badge, button: element("button", { onclick: () => { select(index); } }, shownName(file.name), badge) };
    });
    list.replaceChildren(...entries.map(({ button }) => element("li", {}, button)));
    list.hidden = files.length === 1;
  }
  select(selected);
}
