// Shows one frame of the run at a time. Text from the run only ever becomes text nodes.
"use strict";

const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("run").textContent);
const last = run.frames.length - 1;
const strip = byId("timeline");
const picture = strip.querySelector("svg");
const names = picture.querySelector(".names");
const columns = Array.from(picture.querySelectorAll(".step"), (step) => ({
  left: Number(step.dataset.left),
  width: Number(step.dataset.width),
}));
const gutter = names.getBBox().width;
const coreCount = run.frames[0].cores.length;
const longestListing = Math.max(1, ...run.listings.map((rows) => rows.length));
const codeRows = Math.min(longestListing, coreCount > 4 ? 3 : 9);
let current = 0;

/** @type {(tag: string, classes: string, ...children: (Node|string)[]) => HTMLElement} */
function make(tag, classes, ...children) {
  const element = document.createElement(tag);
  element.className = classes;
  element.append(...children);
  return element;
}

/** @type {(classes: string, text: string) => HTMLElement[]} */
const paragraph = (classes, text) => (text ? [make("p", classes, text.trim())] : []);

/** @type {(name: string, under: Element) => SVGRectElement} */
function overlay(name, under) {
  const rectangle = document.createElementNS(picture.namespaceURI, "rect");
  rectangle.id = name;
  rectangle.setAttribute("height", picture.viewBox.baseVal.height);
  return picture.insertBefore(rectangle, under);
}

// A remark may reach into later columns, so it is dimmed by its own step, not by what it lies under.
const remarks = picture.querySelectorAll(".remark");
const future = overlay("future", remarks[0] ?? names);
const cursor = overlay("cursor", names);

function drawCode(core) {
  const rows = run.listings[core.listing] ?? [];
  const first = Math.max(0, Math.min(core.row - (codeRows >> 1), rows.length - codeRows));
  const shown = rows.slice(first, first + codeRows).map((row, index) =>
    make("div", `row ${row.kind}${core.next && first + index === core.row ? " next" : ""}`,
      make("span", "number", String(row.line || "")),
      ...(row.kind === "instruction" ? [make("span", "tag", row.label)] : []),
      make("span", "text", row.text),
      make("span", "comment", row.comment)));
  return make("div", "code", ...shown);
}

function drawValue(name, value, changed) {
  return make("span", "value", make("span", "key", name), " ",
    make("b", changed ? "changed" : "", value));
}

function drawMonitor(name, monitor) {
  return make("div", `monitor ${name} ${monitor.state.toLowerCase()}`,
    make("span", "key", name),
    make("b", "state", monitor.state),
    make("span", monitor.changed ? "detail fresh" : "detail", monitor.detail));
}

function drawCore(core, number, acted) {
  return make("article", acted ? "core acted" : "core",
    make("h2", "", `core ${number}`,
      make("span", "runner", core.runner),
      make("span", `badge ${core.state}`, core.state),
      make("span", core.event ? "event set" : "event", core.event ? "event ●" : "event ○")),
    drawCode(core),
    make("div", "registers", ...core.registers.map((register) => drawValue(...register))),
    drawMonitor("local", core.local),
    drawMonitor("global", core.global));
}

function drawGranule(granule) {
  const cells = granule.cells.map(([name, value, changed, older]) =>
    make("span", "cell", drawValue(name, value, changed), make("span", "older", older)));
  return make("div", granule.marks ? "granule marked" : "granule", ...cells,
    make("span", "marks", granule.marks ? `marked by ${granule.marks}` : "not marked"));
}

// A caption stays until the next, but faintly, since it no longer speaks of the present.
function drawCaption() {
  for (let index = current; index >= 0; index--) {
    const captions = run.frames[index].notes.filter((note) => note.kind === "caption");
    const stale = captions.some((note) => note.step !== run.start + current);
    if (captions.length)
      return captions.flatMap((note) => paragraph(stale ? "stale" : "", note.text));
  }
  return paragraph(current ? "stale" : "", run.about);
}

function drawDeed({ step, notes }) {
  const why = step?.why ?? "";
  const others = notes.filter((note) => note.kind !== "caption" && !why.includes(note.text));
  const who = step && [`core ${step.core}`, step.actor, step.place].filter(Boolean).join(" · ");
  return [
    step ? make("p", "doer", make("code", "", step.title), make("span", "", who))
      : make("p", "why", last ? "Press → or Space to take the next step." : ""),
    ...paragraph("did", step?.did),
    make("p", "why", ...why.split("`").map((part, at) => (at % 2 ? make("code", "", part) : part))),
    ...paragraph("warning", step?.warnings),
    ...others.flatMap((note) => paragraph(note.kind, note.text)),
    ...paragraph("ending", current === last ? run.ending : ""),
  ];
}

const scale = () => picture.getBoundingClientRect().width / picture.viewBox.baseVal.width;

function pinNames() {
  names.setAttribute("transform", `translate(${strip.scrollLeft / scale()} 0)`);
}

function moveCursor() {
  const { left, width } = columns[current - 1] ?? { left: gutter + 1, width: 2 };
  cursor.setAttribute("x", left);
  cursor.setAttribute("width", width);
  future.setAttribute("x", left + width);
  future.setAttribute("width", current === last ? 0 : picture.viewBox.baseVal.width);
  for (const remark of remarks)
    remark.classList.toggle("later", Number(remark.dataset.step) > run.start + current);
  const x = left * scale() - strip.scrollLeft;
  if (x < (gutter + width) * scale() || x > strip.clientWidth - 3 * width * scale())
    strip.scrollLeft = left * scale() - strip.clientWidth / 2;
  pinNames();
}

/** @type {(index: number) => void} */
function show(index) {
  current = Math.max(0, Math.min(last, index));
  const frame = run.frames[current];
  byId("position").textContent = `step ${run.start + current} of ${run.length}`;
  byId("caption").replaceChildren(...drawCaption());
  byId("deed").replaceChildren(...drawDeed(frame));
  byId("cores").replaceChildren(...frame.cores.map((part, number) =>
    drawCore(run.parts[part], number, frame.step?.core === number)));
  byId("memory").replaceChildren(...frame.memory.map((part) => drawGranule(run.parts[part])));
  for (const id of ["first", "back"]) byId(id).ariaDisabled = current === 0;
  for (const id of ["forward", "last"]) byId(id).ariaDisabled = current === last;
  moveCursor();
}

// The address names the step, so that a link or a reload comes back to it.
let remembering;
function go(index) {
  show(index);
  clearTimeout(remembering);
  remembering = setTimeout(() => history.replaceState(null, "", `#${run.start + current}`), 300);
}

const followAddress = () => show((parseInt(location.hash.slice(1), 10) || 0) - run.start);

const requests = {
  first: () => go(0),
  back: () => go(current - 1),
  forward: () => go(current + 1),
  last: () => go(last),
  theme: () => document.documentElement.classList.toggle("dark"),
};

const keys = {
  Home: "first", End: "last", t: "theme", T: "theme",
  ArrowLeft: "back", ArrowUp: "back", PageUp: "back",
  ArrowRight: "forward", ArrowDown: "forward", PageDown: "forward", " ": "forward",
};

addEventListener("keydown", (event) => {
  const request = event.key === " " && event.shiftKey ? "back" : keys[event.key];
  if (!request || event.ctrlKey || event.altKey || event.metaKey) return;
  event.preventDefault();
  requests[request]();
});

strip.addEventListener("click", (event) => {
  const x = (event.clientX - picture.getBoundingClientRect().left) / scale();
  if (x - strip.scrollLeft / scale() < gutter) go(0);
  else go(columns.filter((column) => column.left <= x).length);
});

for (const [id, request] of Object.entries(requests)) byId(id).addEventListener("click", request);
strip.addEventListener("scroll", pinNames);
addEventListener("hashchange", followAddress);

document.documentElement.classList.toggle("dark", matchMedia("(prefers-color-scheme: dark)").matches);
document.body.classList.toggle("crowded", coreCount > 4);
document.body.style.setProperty("--code-rows", codeRows);
const legend = byId("legend").firstElementChild;
legend.viewBox.baseVal.width = legend.getBBox().width + 8;
for (const svg of [picture, legend])
  for (const side of ["width", "height"]) svg.style[side] = `${svg.viewBox.baseVal[side] / 15}rem`;
followAddress();
