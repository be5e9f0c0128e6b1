// Two pictures, one over the other, with a divider that stays in place while they are zoomed and moved.
import { byId } from "./dom.ts";

const figure = byId("comparison", HTMLElement);
const stage = byId("stage", HTMLElement);
const pair = byId("pair", HTMLElement);
const before = byId("before", HTMLImageElement);
const after = byId("after", HTMLImageElement);
const divider = byId("divider", HTMLElement);
const split = byId("split", HTMLInputElement);
const zoom = byId("zoom", HTMLSelectElement);
const problem = byId("comparison-problem", HTMLElement);

function divide(): void {
  const x = stage.clientWidth * split.valueAsNumber / 100;
  const left = stage.getBoundingClientRect().left + x - pair.getBoundingClientRect().left;
  divider.style.left = `${String(x)}px`;
  after.style.clipPath = `inset(0 0 0 ${String(left)}px)`;
}

/** Keeps what is in the middle there. */
function resize(): void {
  const { naturalWidth: width, naturalHeight: height } = after;
  if (width === 0) return;
  const across = (stage.scrollLeft + stage.clientWidth / 2) / stage.scrollWidth;
  const down = (stage.scrollTop + stage.clientHeight / 2) / stage.scrollHeight;
  const scale = Number(zoom.value) || Math.min((stage.offsetWidth - 1) / width, (stage.offsetHeight - 1) / height);
  pair.style.width = `${String(width * scale)}px`;
  pair.style.height = `${String(height * scale)}px`;
  pair.classList.toggle("is-enlarged", scale >= 2);
  stage.scrollTo(across * stage.scrollWidth - stage.clientWidth / 2, down * stage.scrollHeight - stage.clientHeight / 2);
  divide();
}

function onDrag(target: HTMLElement, move: (event: PointerEvent) => void): void {
  target.onpointerdown = ({ pointerId }) => { target.setPointerCapture(pointerId); };
  target.onpointermove = (event) => { if (target.hasPointerCapture(event.pointerId)) move(event); };
}

onDrag(pair, ({ movementX, movementY, pointerType }) => {
  if (pointerType === "mouse") stage.scrollBy(-movementX, -movementY); // A finger scrolls by itself.
});
onDrag(divider, ({ clientX }) => {
  split.valueAsNumber = 100 * (clientX - stage.getBoundingClientRect().left) / stage.clientWidth;
  divide();
});
split.oninput = stage.onscroll = divide;
zoom.onchange = after.onload = resize;
before.onerror = after.onerror = () => { problem.hidden = false; };
new ResizeObserver(resize).observe(stage, { box: "border-box" });

export function compare(name: string, beforeUrl: string, afterUrl: string): void {
  byId("compared", HTMLElement).textContent = name;
  problem.hidden = true;
  figure.hidden = false;
  before.src = beforeUrl;
  after.src = afterUrl;
}

export function endComparison(): void {
  figure.hidden = true;
  for (const image of [before, after]) image.removeAttribute("src");
}
