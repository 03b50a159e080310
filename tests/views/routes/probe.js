// Uses the page in each frame as a person would, and notes what can then be seen.
function probe({contentWindow: window, contentDocument: page, width}) {
  const all = selector => [...page.querySelectorAll(selector)];
  const map = page.querySelector("#map");
  const centre = element => {
    const box = element.getBoundingClientRect();
    return {x: box.left + box.width / 2, y: box.top + box.height / 2};
  };
  const fire = (kind, type, details, target = map) =>
    target.dispatchEvent(new window[kind](type, {bubbles: true, cancelable: true, ...details}));
  const pointer = (type, pointerId, x, y) =>
    fire("PointerEvent", `pointer${type}`, {pointerId, clientX: x, clientY: y});
  const press = label => page.querySelector(`[aria-label="${label}"]`).click();
  const [first, second] = all("#map circle");
  const place = () => {
    const [a, b] = [centre(first), centre(second)];
    return {...a, apart: Math.hypot(a.x - b.x, a.y - b.y), size: first.getBoundingClientRect().width};
  };
  press("Fit the tours");
  const start = place(), {x, y} = start, frame = map.getBoundingClientRect();
  const effect = action => {
    action();
    const now = place();
    press("Fit the tours");
    return {
      shift: [Math.round(now.x - x), Math.round(now.y - y)],
      zoom: +(now.apart / start.apart).toFixed(2),
      growth: +(now.size / start.size).toFixed(1),
    };
  };
  const seen = {
    title: page.title,
    names: all(".place button").map(button => button.textContent),
    markup: all("b b, i, u, main b, main script").length,
    requests: window.performance.getEntriesByType("resource").length,
    sideways: page.documentElement.scrollWidth > width,
    colours: new Set(all("#map .line").map(line => window.getComputedStyle(line).stroke)).size,
    fits: all("#map circle, #map rect").map(centre).every(
      ({x, y}) => x > frame.left && x < frame.right && y > frame.top && y < frame.bottom),
    drag: effect(() => {
      pointer("down", 1, x, y); pointer("move", 1, x + 30, y - 20); pointer("up", 1, x, y);
      pointer("move", 1, x + 90, y);
    }),
    pinch: effect(() => {
      pointer("down", 1, x - 20, y); pointer("down", 2, x + 20, y);
      pointer("move", 1, x - 40, y); pointer("move", 2, x + 40, y);
      pointer("up", 1, x, y); pointer("up", 2, x, y);
    }),
    wheel: effect(() => fire("WheelEvent", "wheel", {deltaY: -120, clientX: x, clientY: y})),
    button: effect(() => press("Zoom in")),
    minus: effect(() => fire("KeyboardEvent", "keydown", {key: "-"})),
    arrow: effect(() => fire("KeyboardEvent", "keydown", {key: "ArrowRight"})),
  };
  all("nav button")[1].click();
  seen.lists = all("h2").filter(title => title.offsetHeight).map(title => title.textContent);
  all(".place button")[7].click();
  seen.picked = page.querySelector("#picked").textContent;
  return seen;
}
onload = () => {
  const seen = [...document.querySelectorAll("iframe")].map(probe);
  document.querySelector("pre").textContent = JSON.stringify(seen);
};
