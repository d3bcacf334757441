// Filters the diagram, steps through its rounds, and opens what is clicked.
/* global byId, embedded, html, itemOf, messagePanel, processPanel, roundPanel, svg */
"use strict";

const run = /** @type {Run} */ (embedded("run-data"));
const frame = byId("frame");
const diagram = /** @type {SVGSVGElement} */ (frame.firstElementChild);

/** @param {string} selector */
function drawn(selector) {
  return /** @type {SVGGraphicsElement[]} */ ([...diagram.querySelectorAll(selector)]);
}

const items = drawn(".item").map(itemOf);
const columns = drawn(".column");
const rounds = columns.map((column) => Number(column.dataset.round));
const [rumorFilter, processFilter, kindFilter] = ["rumor", "process", "kind"].map((id) => {
  return /** @type {HTMLSelectElement} */ (byId(id));
});
const slider = /** @type {HTMLInputElement} */ (byId("round"));
const emphasis = /** @type {HTMLInputElement} */ (byId("emphasis"));
const [details, panel] = ["details", "panel"].map(byId);

const view = {
  column: Math.max(0, rounds.findIndex((round) => round === run.violation)),
  // What comes after the column fades, once the reader has begun to step.
  isStepping: false,
  /** @type {Item | number | null} a message, or a process */
  chosen: null,
  // On a narrow screen, the panel then lies over the foot of the diagram.
  isRaised: false,
  // The columns that stepping visits.
  stops: [...rounds.keys()],
};
const openingColumn = view.column;
/** @type {Pick<typeof view, "column" | "chosen">} */
let inPanel = { column: -1, chosen: null };

/**
 * A crash belongs to no rumor and no kind, so those filters leave it.
 * @param {Item} item
 */
function passes({ nodes, rumors, kind }) {
  return (processFilter.value === "" || nodes.includes(processFilter.value))
    && (rumorFilter.value === "" || rumors === null || rumors.includes(rumorFilter.value))
    && (kindFilter.value === "" || kind === undefined || kind === kindFilter.value);
}

/** The panel keeps the focus if it had it, and its scroll while its subject stays. */
function showPanel() {
  const { column, chosen, isRaised } = view;
  const round = rounds[column];
  const focused = document.activeElement;
  const hadFocus = details.contains(focused);
  if (typeof chosen === "number") panel.replaceChildren(...processPanel(run, chosen, round, items));
  else if (chosen) panel.replaceChildren(...messagePanel(run, chosen));
  else panel.replaceChildren(...roundPanel(round, items.filter(passes), choose));
  details.classList.toggle("raised", isRaised);
  details.classList.toggle("of-round", chosen === null);

  const before = inPanel;
  inPanel = { column, chosen };
  const isSame = chosen === before.chosen && (chosen !== null || column === before.column);
  if (!isSame) panel.scrollTop = 0;
  if (!hadFocus) return;
  const closed = before.chosen instanceof Object ? before.chosen.body : null;
  const line = panel.querySelector(`[data-message="${closed}"]`);
  if (line instanceof HTMLElement) {
    panel.scrollTop = line.offsetTop - panel.clientHeight / 2;
    line.focus({ preventScroll: true });
  } else if (focused instanceof HTMLElement && !focused.offsetParent) {
    panel.focus({ preventScroll: true });
  }
}

function show() {
  const { column, chosen, isStepping, stops } = view;
  const round = rounds[column];
  const passing = items.filter(passes);
  for (const item of items) {
    item.element.classList.toggle("filtered", !passes(item));
    item.element.classList.toggle("future", isStepping && item.round > round);
    item.element.classList.toggle("chosen", item === chosen);
  }
  for (const element of drawn(".holding")) {
    element.classList.toggle("future", isStepping && Number(element.dataset.round) > round);
  }
  for (const element of drawn("[data-node]")) {
    element.classList.toggle("chosen", Number(element.dataset.node) === chosen);
  }
  columns.forEach((element, place) => element.classList.toggle("now", place === column));
  diagram.classList.toggle("explained", emphasis.checked);
  byId("keys-of-cause").hidden = !emphasis.checked;
  byId("keys-by-kind").hidden = emphasis.checked;
  slider.max = `${stops.length - 1}`;
  slider.value = `${stops.filter((stop) => stop <= column).length - 1}`;
  const name = `round ${round}` + (run.roundMs > 0 ? `, at ${(round * run.roundMs) / 1000} s` : "");
  slider.setAttribute("aria-valuetext", name);
  byId("round-name").textContent = name;
  const messages = (/** @type {Item[]} */ list) => list.filter(({ body }) => body !== null).length;
  byId("count").textContent = `${messages(passing)} of ${messages(items)} messages`;
  showPanel();
}

/** @param {Item | number | null} chosen */
function choose(chosen) {
  view.chosen = chosen;
  show();
}

function dismiss() {
  view.isRaised = false;
  choose(null);
}

function scrollToRound() {
  const box = columns[view.column].getBBox();
  const margin = Math.min(240, frame.clientWidth / 3);
  const least = box.x + box.width + margin - frame.clientWidth;
  frame.scrollLeft = Math.max(least, Math.min(frame.scrollLeft, box.x - margin));
}

/** @param {number} column */
function stepTo(column) {
  view.column = column;
  view.isStepping = true;
  choose(typeof view.chosen === "number" ? view.chosen : null);
  scrollToRound();
}

function stepBack() {
  const earlier = view.stops.filter((stop) => stop < view.column);
  stepTo(earlier.length > 0 ? earlier[earlier.length - 1] : view.column);
}

function stepOn() {
  const later = view.stops.filter((stop) => stop > view.column);
  stepTo(later.length > 0 ? later[0] : view.column);
}

/** The columns in which something of the picked rumor is drawn, or else all. */
function stopsOfRumor() {
  const own = items.filter(({ rumors }) => rumors !== null && rumors.includes(rumorFilter.value));
  const busy = new Set(own.map(({ round }) => round));
  return [...rounds.keys()].filter((column) => busy.size === 0 || busy.has(rounds[column]));
}

/** Nothing fades until the reader steps, so that the rumor's whole way can be seen. */
function onRumor() {
  view.stops = stopsOfRumor();
  if (rumorFilter.value !== "") {
    view.column = view.stops[0];
    view.isStepping = false;
  }
  choose(null);
  scrollToRound();
}

function pickedProcess() {
  return processFilter.value === "" ? null : Number(processFilter.value);
}

/**
 * Scrolls the page just so far that the head of the panel shows, and does not cover a height.
 * @param {number} y in the window
 */
function reveal(y) {
  const { top, height, left } = details.getBoundingClientRect();
  const isBelow = left < frame.getBoundingClientRect().right - 1;
  scrollBy(0, isBelow ? Math.max(0, y + 24 - (innerHeight - height)) : Math.min(0, top));
}

/** @param {MouseEvent} event */
function onClick(event) {
  const target = /** @type {Element} */ (event.target).closest(".item, [data-node], .column");
  if (!(target instanceof SVGGraphicsElement)) return dismiss();
  const item = items.find(({ element }) => element === target);
  view.isRaised = true;
  if (item && item.body === null) {
    view.column = rounds.indexOf(item.round);
    choose(Number(item.nodes[0]));
  } else if (item) choose(item);
  else if (target.dataset.node) choose(Number(target.dataset.node));
  else stepTo(columns.indexOf(target));
  reveal(event.clientY);
}

/**
 * A filter keeps ↑ and ↓ for its own options.
 * @param {KeyboardEvent} event
 */
function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const onDiagram = event.target === frame;
  if (event.key === "ArrowLeft") stepBack();
  else if (event.key === "ArrowRight") stepOn();
  else if (event.key === "Home" && onDiagram) stepTo(view.stops[0]);
  else if (event.key === "End" && onDiagram) stepTo(view.stops[view.stops.length - 1]);
  else if (event.key === "Escape") dismiss();
  else return;
  event.preventDefault();
}

/**
 * After Back, a browser loads the page anew and then puts the controls as they were, with no event.
 * @param {PageTransitionEvent} event
 */
function followControls({ persisted }) {
  if (persisted) return;
  view.stops = stopsOfRumor();
  view.column = view.stops[Math.min(Number(slider.value), view.stops.length - 1)];
  view.isStepping = view.column !== (rumorFilter.value === "" ? openingColumn : view.stops[0]);
  choose(pickedProcess());
  scrollToRound();
}

/**
 * @param {HTMLSelectElement} filter
 * @param {[value: number, text: string][]} options
 * @param {() => void} onChange
 */
function offer(filter, options, onChange) {
  filter.append(...options.map(([value, text]) => html("option", { value }, text)));
  /** @type {HTMLElement} */ (filter.parentElement).hidden = options.length === 0;
  filter.addEventListener("change", onChange);
}

// A line is too thin to click, so each gets a wide twin that cannot be seen.
for (const shaft of drawn(".item .shaft")) {
  shaft.after(svg("path", { class: "grip", d: shaft.getAttribute("d") || "" }));
}

const kindsDrawn = new Set(items.map(({ kind }) => Number(kind)));
offer(rumorFilter, [...run.rumors.entries()], onRumor);
offer(processFilter, run.processes.map(({ id }) => [id, `p${id}`]), () => choose(pickedProcess()));
const kinds = [...run.kinds.entries()].filter(([kind]) => kindsDrawn.has(kind));
offer(kindFilter, kinds, () => choose(null));

emphasis.checked = run.violation !== null;
/** @type {HTMLElement} */ (emphasis.parentElement).hidden = run.violation === null;
emphasis.addEventListener("change", show);
slider.addEventListener("input", () => stepTo(view.stops[Number(slider.value)]));
byId("earlier").addEventListener("click", stepBack);
byId("later").addEventListener("click", stepOn);
byId("close").addEventListener("click", dismiss);
diagram.addEventListener("click", onClick);
document.addEventListener("keydown", onKey);
addEventListener("pageshow", followControls);

const [names] = drawn(".names");
frame.addEventListener("scroll", () => {
  names.setAttribute("transform", `translate(${frame.scrollLeft})`);
});

// A diagram that is a little too wide shrinks. One that could then not be read scrolls.
function fit() {
  diagram.classList.toggle("fitted", frame.clientWidth >= 0.72 * diagram.viewBox.baseVal.width);
}
addEventListener("resize", fit);

fit();
show();
scrollToRound();
