// Takes files in, and hands them to the job that is chosen.
import sampleUrl from "../../../testdata/sample.jpg?url";
import { byId } from "./dom.ts";
import { inspectFiles } from "./inspect-view.ts";
import { cancel } from "./runner.ts";
import { shrinkFiles } from "./shrink-view.ts";

const views = {
  inspect: { show: inspectFiles, hint: "Drop JPEG files here." },
  shrink: { show: shrinkFiles, hint: "Drop JPEG, PNG or WebP files here." },
};
const picker = byId("picker", HTMLInputElement);

let files: File[] = [];

function show(): void {
  cancel();
  const chosen = byId("shrink", HTMLElement).hidden ? "inspect" : "shrink";
  byId("drop-hint", HTMLElement).textContent = views[chosen].hint;
  byId("drop", HTMLElement).classList.toggle("has-files", files.length !== 0);
  if (files.length !== 0) views[chosen].show(files);
}

function choose(chosen: string): void {
  for (const name of Object.keys(views)) {
    byId(name, HTMLElement).hidden = name !== chosen;
    byId(`to-${name}`, HTMLButtonElement).ariaPressed = String(name === chosen);
  }
  show();
}

function take(given: Iterable<File> | null | undefined): void {
  const list = [...given ?? []];
  if (list.length === 0) return;
  files = list;
  show();
}

async function takeSample(): Promise<void> {
  const response = await fetch(sampleUrl);
  if (!response.ok) throw new Error(response.statusText);
  take([new File([await response.blob()], "sample.jpg")]);
}

for (const name of Object.keys(views)) byId(`to-${name}`, HTMLButtonElement).onclick = () => { choose(name); };
byId("pick", HTMLButtonElement).onclick = () => { picker.click(); };
byId("sample", HTMLButtonElement).onclick = () => {
  takeSample().catch(() => { byId("drop-hint", HTMLElement).textContent = "The sample could not be loaded. Try files of your own."; });
};
picker.onchange = () => {
  take(picker.files);
  picker.value = ""; // So that the same file can be picked again.
};
document.onpaste = (event) => { take(event.clipboardData?.files); };
document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("is-dragging");
};
document.ondragleave = () => { document.body.classList.remove("is-dragging"); };
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("is-dragging");
  take(event.dataTransfer?.files);
};
choose(location.hash === "#shrink" ? "shrink" : "inspect");
