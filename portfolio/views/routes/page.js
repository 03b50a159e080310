"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const one = selector => document.querySelector(selector);
const map = one("#map");
const whole = map.getAttribute("viewBox");
const ZOOM_STEP = 1.6, PAN_STEP = 80, TAP_SLACK = 6, CELL = 6, LETTER = 6.5;
const CLOSEST = 0.02, FARTHEST = 400; // units of the map in a pixel

// Bases come first, so that theirs are the first names to get room.
const pins = [...all(".pin.base", map), ...all(".pin:not(.base)", map)].map(element => {
  const {e: x, f: y} = element.transform.baseVal[0].matrix;
  const name = element.querySelector(".name").textContent;
  return {element, x, y, name, node: element.dataset.node, tour: element.parentNode.dataset.tour};
});

// The point at the map's centre, and the units in a pixel.
const view = {x: 0, y: 0, pixel: 1};
let chosenTour = null, pickedPin = null, moved = false, drawing = false;

function draw() {
  const {width, height} = map.getBoundingClientRect();
  if (!width) return;
  const [across, down] = [width * view.pixel, height * view.pixel];
  map.setAttribute("viewBox", [view.x - across / 2, view.y - down / 2, across, down].join(" "));
  map.style.setProperty("--pixel", view.pixel);
  drawScale();
  if (!drawing) requestAnimationFrame(() => { drawing = false; declutter(width, height); });
  drawing = true;
}

function drawScale() {
  const metresInPixel = map.dataset.metres * view.pixel, bar = one("#scale");
  if (!metresInPixel) return;
  const most = 110 * metresInPixel, power = 10 ** Math.floor(Math.log10(most));
  const metres = [5, 2, 1].map(digit => digit * power).find(length => length <= most) ?? power;
  bar.textContent = metres < 1000 ? `${+metres.toPrecision(1)} m` : `${metres / 1000} km`;
  bar.style.width = `${metres / metresInPixel}px`;
  bar.hidden = false;
}

// A pin with no room for its number shrinks to a dot, and a name shows only where it fits.
function declutter(width, height) {
  const taken = new Set();
  const claim = (left, right, y) => {
    const cells = [];
    for (let column = Math.round(left / CELL); column <= Math.round(right / CELL); column++)
      for (const row of [-1, 0, 1]) cells.push(column * 4096 + Math.round(y / CELL) + row);
    if (cells.some(cell => taken.has(cell))) return false;
    cells.forEach(cell => taken.add(cell));
    return true;
  };
  const seen = (pickedPin ? [pickedPin, ...pins.filter(pin => pin !== pickedPin)] : pins)
    .map(pin => ({pin, x: (pin.x - view.x) / view.pixel, y: (pin.y - view.y) / view.pixel}))
    .filter(({x, y}) => Math.abs(x) < width / 2 + 10 && Math.abs(y) < height / 2 + 10);
  const inTour = ({pin}) => !chosenTour || !pin.tour || pin.tour === chosenTour;
  const crowded = seen.filter(inTour).length > width * height / 1500;
  for (const spot of seen) {
    const wanted = inTour(spot) && (!crowded || !spot.pin.tour || spot.pin === pickedPin);
    spot.whole = wanted && claim(spot.x - CELL, spot.x + CELL, spot.y);
  }
  for (const {pin, x, y, whole} of seen) {
    const start = x + 2 * CELL, end = start + LETTER * pin.name.length;
    pin.element.classList.toggle("dot", !whole);
    pin.element.classList.toggle("named", whole && end < width / 2 && claim(start, end, y));
  }
}

function fit() {
  const frame = chosenTour ? one(`[data-frame][data-tour="${chosenTour}"]`).dataset.frame : whole;
  const [x, y, across, down] = frame.split(" ").map(Number);
  const {width, height} = map.getBoundingClientRect();
  if (!width) return;
  view.x = x + across / 2;
  view.y = y + down / 2;
  view.pixel = Math.max(across / (width - 2 * CELL), down / (height - 4 * CELL));
  moved = false;
  draw();
}

// Zooms about a point given in pixels from the centre, after a shift in pixels.
function move({right = 0, down = 0, zoom = 1, about = {x: 0, y: 0}}) {
  const pixel = Math.min(Math.max(view.pixel / zoom, CLOSEST), FARTHEST);
  view.x += (about.x - right) * view.pixel - about.x * pixel;
  view.y += (about.y - down) * view.pixel - about.y * pixel;
  view.pixel = pixel;
  moved = true;
  draw();
}

function fromCentre(event) {
  const box = map.getBoundingClientRect();
  return {x: event.clientX - box.left - box.width / 2, y: event.clientY - box.top - box.height / 2};
}

function chooseTour(tour) {
  chosenTour = tour === chosenTour ? null : tour;
  for (const element of all("[data-tour]")) {
    const chosen = element.dataset.tour === chosenTour;
    if (element.matches("button")) element.setAttribute("aria-pressed", chosen);
    else element.classList.toggle("other", chosenTour !== null && !chosen);
  }
  one("#print").textContent = chosenTour ? "Print this list" : "Print all lists";
  pick(null);
  fit();
}

function pick(node) {
  pickedPin = pins.find(pin => pin.node === node) ?? null;
  all(".picked").forEach(element => element.classList.remove("picked"));
  one("#picked").hidden = !pickedPin;
  if (!pickedPin) return;
  all(`[data-node="${node}"]`).forEach(element => element.classList.add("picked"));
  const row = one("tr.picked"), lines = [pickedPin.name];
  if (pickedPin.tour) {
    const [number, arrival] = [row.cells[0].textContent, row.cells[2].textContent];
    const courier = row.closest("section").querySelector("h2").textContent;
    const [name, ...remarks] = all("button, small", row).map(element => element.textContent);
    lines.splice(0, 1, name, `${courier}, stop ${number}, after ${arrival}`, ...remarks);
  }
  one("#picked").textContent = lines.join("\n");
  draw();
}

const KEYS = {
  ArrowLeft: () => move({right: PAN_STEP}),
  ArrowRight: () => move({right: -PAN_STEP}),
  ArrowUp: () => move({down: PAN_STEP}),
  ArrowDown: () => move({down: -PAN_STEP}),
  "+": () => move({zoom: ZOOM_STEP}),
  "=": () => move({zoom: ZOOM_STEP}),
  "-": () => move({zoom: 1 / ZOOM_STEP}),
  "0": fit,
  Escape: () => pick(null),
};
one("figure").addEventListener("keydown", event => {
  if (!KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  KEYS[event.key]();
});
for (const button of all("[data-key]")) button.addEventListener("click", KEYS[button.dataset.key]);

map.addEventListener("wheel", event => {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
  move({zoom: Math.exp(-pixels / (event.ctrlKey ? 100 : 300)), about: fromCentre(event)});
}, {passive: false});
map.addEventListener("dblclick", event => move({zoom: ZOOM_STEP, about: fromCentre(event)}));

// One pointer drags. Two drag by their middle, and zoom by their spread.
const pointers = new Map();
let travelled = 0;
function grip() {
  const [first, second = first] = pointers.values();
  const spread = Math.hypot(first.x - second.x, first.y - second.y);
  return {x: (first.x + second.x) / 2, y: (first.y + second.y) / 2, spread};
}
map.addEventListener("pointerdown", event => {
  if (event.button !== 0) return;
  if (!pointers.size) travelled = 0;
  pointers.set(event.pointerId, fromCentre(event));
});
addEventListener("pointermove", event => {
  if (!pointers.has(event.pointerId)) return;
  const before = grip();
  pointers.set(event.pointerId, fromCentre(event));
  const now = grip(), right = now.x - before.x, down = now.y - before.y;
  travelled += Math.hypot(right, down);
  move({right, down, zoom: now.spread && before.spread ? now.spread / before.spread : 1, about: now});
});
for (const type of ["pointerup", "pointercancel"])
  addEventListener(type, event => pointers.delete(event.pointerId));
map.addEventListener("click", event => {
  if (travelled < TAP_SLACK) pick(event.target.closest(".pin")?.dataset.node);
});

for (const button of all("nav button"))
  button.addEventListener("click", () => chooseTour(button.dataset.tour));
one("main").addEventListener("click", event => {
  if (!event.target.matches(".place button")) return;
  pick(event.target.closest("tr").dataset.node);
  [view.x, view.y] = [pickedPin.x, pickedPin.y];
  move({});
  map.scrollIntoView({block: "nearest"});
});
one("#print").addEventListener("click", () => print());

new ResizeObserver(() => moved ? draw() : fit()).observe(one("figure"));
fit();
