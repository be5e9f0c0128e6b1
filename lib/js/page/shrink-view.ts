// The settings, and a row for each file's result.
import { compare, endComparison } from "./comparison.ts";
import { byId, element, inBytes, shownName, Urls } from "./dom.ts";
import { cancel, run } from "./runner.ts";
import type { Settings, Shrunk } from "./worker/shrinking.ts";

const form = byId("settings", HTMLFormElement);
const results = byId("results", HTMLUListElement);
const start = byId("start", HTMLButtonElement);
const downloadAll = byId("download-all", HTMLButtonElement);
const urls = new Urls();

let files: File[] = [];
let isComplete = false;
let compared: File | undefined;

function settings(): Settings {
  const { mode, score, kilobytes, metadata } = Object.fromEntries(new FormData(form));
  return { mode, metadata, score: Number(score), bytes: Math.floor(1000 * Number(kilobytes)) } as Settings;
}

function figuresOf(before: number, { file, score }: Shrunk): string {
  const percent = Math.abs(100 * (file.size / before - 1)).toFixed(1);
  const change = file.size === before ? "no smaller" : `${percent}% ${file.size < before ? "smaller" : "larger"}`;
  // Cut and not rounded, so that it never claims more than was measured.
  const look = typeof score === "number" ? `score ${(Math.floor(10 * score) / 10).toFixed(1)}` : score;
  return `${inBytes(before)} → ${inBytes(file.size)}, ${change}; ${look}`;
}

function showResult(row: HTMLElement, file: File, shrunk: Shrunk): void {
  const name = shownName(file.name);
  const after = urls.of(shrunk.file, "image/jpeg");
  const before = urls.of(file, "image/jpeg"); // Browsers tell one kind of picture from another by its content.
  const button = element("button", { ariaLabel: `Compare ${name}`, ariaPressed: "false" }, "Compare");
  const select = () => {
    for (const each of results.querySelectorAll("button")) each.ariaPressed = String(each === button);
    compare(name, before, after);
  };
  button.onclick = () => {
    compared = file;
    select();
    byId("comparison", HTMLElement).scrollIntoView({ block: "nearest" });
  };
  const download = `${file.name.replace(/\.[^.]*$/, "")}-small.jpg`;
  row.replaceChildren(
    element("div", { className: "row" },
      element("span", { className: "name" }, name),
      element("span", { className: "figures", title: `${String(file.size)} → ${String(shrunk.file.size)} bytes` }, figuresOf(file.size, shrunk)),
      button,
      element("a", { className: "button primary", href: after, download, ariaLabel: `Download ${name}` }, "Download")),
    ...shrunk.notes.map((note) => element("p", { className: "note" }, `${note.replace(/^./, (first) => first.toUpperCase())}.`)));
  const count = results.querySelectorAll("a").length;
  if (count === 1 || file === compared) select();
  downloadAll.hidden = count < 2;
}

function shrink(): void {
  // Nothing that was made with other settings may stay, even if these are wrong.
  cancel();
  isComplete = false;
  results.replaceChildren();
  endComparison();
  urls.release();
  downloadAll.hidden = true;
  const chosen = settings();
  if (chosen.mode === "size" && !byId("kilobytes", HTMLInputElement).reportValidity()) return;
  const rows = files.map(({ name }) => element("li", {}, element("div", { className: "row" },
    element("span", { className: "name" }, shownName(name)), element("small", { className: "pending" }, "Waiting"))));
  results.replaceChildren(...rows);
  run(async (ask) => {
    for (const [i, file] of files.entries()) {
      const name = shownName(file.name);
      rows[i].querySelector(".pending")?.replaceChildren("Working");
      const label = files.length === 1 ? name : `${String(i + 1)} of ${String(files.length)}, ${name}`;
      const { result, problem } = await ask(label, "shrink", { file, settings: chosen });
      if (result) showResult(rows[i], file, result);
      else rows[i].replaceChildren(element("p", { className: "problem", role: "alert" }, `${name} cannot be shrunk: ${problem}.`));
    }
    isComplete = true;
  }, () => {
    for (const pending of results.querySelectorAll(".pending")) pending.textContent = "Cancelled";
    start.focus();
  });
}

form.onsubmit = (event) => {
  event.preventDefault();
  if (files.length !== 0) shrink();
};
form.onchange = ({ target }) => {
  // Setting a look or a size chooses it.
  const radio = (target as Element).closest(".choice")?.querySelector<HTMLInputElement>("[type=radio]");
  if (radio) radio.checked = true;
  form.requestSubmit();
};
downloadAll.onclick = () => {
  // Chromium drops downloads that start more than ten a second.
  for (const [i, link] of [...results.querySelectorAll("a")].entries()) setTimeout(() => { link.click(); }, 200 * i);
};

export function shrinkFiles(given: File[]): void {
  if (given === files && isComplete) return;
  files = given;
  start.disabled = false;
  form.requestSubmit();
}
