// Keeps a page current: its regions by server-sent events, and its clocks by the server's time.

const SILENCE_MS = 13000; // The server speaks at least every five seconds.
const RETRY_MS = 1500;
const link = document.getElementById("link");
const dropped = document.getElementById("dropped");

// The browser's own clock may be wrong or be set, so only its stopwatch is used.
let aheadMs = Date.parse(document.body.dataset.now) - performance.now();

function timeLeft(ms) {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  const [days, hours, minutes] = [seconds / 86400, (seconds / 3600) % 24, (seconds / 60) % 60].map(Math.floor);
  const two = (number) => String(number).padStart(2, "0");
  if (days) return `${days} d ${hours} h`;
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(seconds % 60)}`;
}

function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function tick() {
  const now = performance.now() + aheadMs;
  for (const each of document.querySelectorAll("[data-until]")) {
    const left = Date.parse(each.dataset.until) - now;
    write(each, timeLeft(left));
    each.classList.toggle("urgent", left < 60000);
  }
  for (const each of document.querySelectorAll("[data-clock]")) {
    write(each, new Date(now).toLocaleTimeString("en-GB", { timeZone: each.dataset.clock }));
  }
}

// Changes only what differs, so that focus, scrolling and a click under way all survive.
function morph(shown, wanted) {
  const byId = new Map([...shown.children].filter((each) => each.id).map((each) => [each.id, each]));
  const ids = new Set([...wanted.children].map((each) => each.id));
  for (const [id, each] of byId) if (!ids.has(id)) each.remove();
  let place = shown.firstChild;
  for (const next of [...wanted.childNodes]) {
    const old = next.id ? byId.get(next.id) : place && !place.id ? place : null;
    const kept = old?.nodeName === next.nodeName ? old : next;
    if (kept === place) place = place.nextSibling;
    else shown.insertBefore(kept, place);
    if (kept === next) {
      if (next.id) next.classList.add("fresh");
    } else if (kept.nodeType !== Node.ELEMENT_NODE) {
      if (kept.data !== next.data) kept.data = next.data;
    } else if (!kept.isEqualNode(next)) {
      for (const name of kept.getAttributeNames()) if (!next.hasAttribute(name)) kept.removeAttribute(name);
      for (const { name, value } of next.attributes) if (kept.getAttribute(name) !== value) kept.setAttribute(name, value);
      morph(kept, next);
    }
  }
  while (place) {
    const surplus = place;
    place = place.nextSibling;
    surplus.remove();
  }
}

// What the server last gave for each region. While that stays the same, what a person has done there is left alone.
const rendered = new Map([...document.querySelectorAll("[data-live]")].map((region) => [region, region.innerHTML]));
let source, timer;

function showLink(isUp) {
  link.className = isUp ? "up" : "down";
  write(link, isUp ? "Live" : "Offline");
  dropped.hidden = isUp;
}

function hangUp() {
  source?.close();
  clearTimeout(timer);
}

function drop() {
  hangUp();
  showLink(false);
  timer = setTimeout(connect, RETRY_MS * (1 + Math.random()));
}

function receive(event) {
  const { key, now, regions } = JSON.parse(event.data);
  if (key !== document.body.dataset.key) return location.reload();
  clearTimeout(timer);
  timer = setTimeout(drop, SILENCE_MS);
  aheadMs = Date.parse(now) - performance.now();
  for (const [region, markup] of rendered) {
    if (!Object.hasOwn(regions, region.dataset.live)) continue;
    const wanted = document.createElement("template");
    wanted.innerHTML = regions[region.dataset.live];
    if (wanted.innerHTML !== markup) {
      rendered.set(region, wanted.innerHTML);
      morph(region, wanted.content);
    }
  }
  showLink(true);
  tick();
}

// A browser allows only six connections to a host, so a hidden tab gives its own up.
function connect() {
  hangUp();
  if (document.hidden) return;
  source = new EventSource(location.pathname + location.search);
  source.onmessage = receive;
  source.onerror = drop;
  source.addEventListener("ended", () => {
    hangUp();
    location.reload();
  });
  timer = setTimeout(drop, SILENCE_MS);
}

tick();
setInterval(tick, 200);
if ("stream" in document.body.dataset) {
  connect();
  document.addEventListener("visibilitychange", connect);
  addEventListener("offline", drop);
  addEventListener("online", connect);
}
