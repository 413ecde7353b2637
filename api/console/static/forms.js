// Sends forms, asks for confirmation, and puts each refusal beside its field. Whatever it shows goes in as text.

const csrf = document.querySelector('meta[name="csrf"]').content;
const sheet = document.getElementById("sheet");
const review = document.getElementById("review");
const UNKNOWN = "No answer came, so this may or may not have been taken. Press the button again to find out: it cannot count twice.";

// What a form sent and got no answer to. Its next sending repeats that, ref and all, so it makes no second order.
const unsettled = new WeakMap();
const busy = new WeakSet();

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function facts(details) {
  return details.map(([name, value]) => element("div", "", element("dt", "", name), element("dd", "", value)));
}

function toast(...children) {
  const shown = element("div", "toast", ...children);
  document.getElementById("toasts").append(shown);
  setTimeout(() => shown.remove(), 7000);
}

function newRef() {
  return [...crypto.getRandomValues(new Uint8Array(6))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function post(address, body) {
  try {
    const headers = { Accept: "application/json" };
    const response = await fetch(address, { method: "POST", body, headers, signal: AbortSignal.timeout(30000) });
    const reply = await response.json();
    if (response.ok) return reply;
    if (response.status < 500 && response.status !== 429) return { outcome: "refused", faults: [{ message: reply.detail }] };
  } catch {
    // The connection failed, which tells as little as a server's error does.
  }
  return { outcome: "unsettled", faults: [{ message: body.has("_review") ? "No answer came. Nothing was sent." : UNKNOWN }] };
}

function confirmed(form, body, details) {
  review.querySelector(".subject").textContent = form.dataset.subject;
  review.querySelector(".warning").textContent = form.dataset.review;
  const blanks = [...form.querySelectorAll("[data-blank]")].filter((each) => !body.get(each.name).trim());
  const told = [...details, ...blanks.map((each) => [each.labels[0].textContent, each.dataset.blank])];
  review.querySelector(".facts").replaceChildren(...facts(told));
  review.returnValue = "";
  review.showModal();
  return new Promise((resolve) => review.addEventListener("close", () => resolve(review.returnValue === "send"), { once: true }));
}

function clear(form) {
  form.querySelectorAll(".fault").forEach((each) => each.remove());
  form.querySelectorAll("[aria-invalid]").forEach((each) => each.removeAttribute("aria-invalid"));
  form.querySelector(".outcome")?.replaceChildren();
}

function showReply(form, { outcome, message, details = [], faults = [] }) {
  const general = form.querySelector(".outcome");
  // A form that has done its work may be gone from the page at once.
  const lasts = general && form.isConnected && !(outcome === "accepted" && form.closest("[data-live]"));
  const tell = (...told) => (lasts ? general.append(...told) : toast(...told));
  if (outcome === "accepted" && sheet.contains(form) && !details.length) {
    sheet.close();
    return toast(element("p", "accepted", message));
  }
  if (message) tell(element("p", outcome, message), element("dl", "facts", ...facts(details)));
  for (const { field, message, clause } of faults) {
    const fault = element("p", "fault", message, ...(clause ? [" ", element("cite", "", clause)] : []));
    const input = field && form.querySelector(`.field [name="${CSS.escape(field)}"]`);
    if (input) {
      fault.role = "alert";
      input.setAttribute("aria-invalid", "true");
      input.closest(".field").append(fault);
      input.closest("details")?.setAttribute("open", "");
    } else {
      tell(fault);
    }
  }
  form.querySelector("[aria-invalid]")?.focus();
  if (outcome === "accepted") form.querySelectorAll("[data-clear]").forEach((each) => (each.value = ""));
}

async function reviewed(form, address, body) {
  body.set("_review", "yes");
  const reply = await post(address, body);
  body.delete("_review");
  if (reply.outcome === "review") return confirmed(form, body, reply.details);
  showReply(form, reply);
  return false;
}

async function send(form, submitter) {
  // Taken once: what the person confirms is what is sent, however the page moves meanwhile.
  const [address, body] = [form.getAttribute("action"), unsettled.get(form) ?? new FormData(form, submitter)];
  clear(form);
  if (!unsettled.has(form)) {
    body.set("_csrf", csrf);
    body.set("_ref", newRef());
    if ("review" in form.dataset && !(await reviewed(form, address, body))) return;
  }
  const reply = await post(address, body);
  if (reply.outcome === "unsettled") unsettled.set(form, body);
  else unsettled.delete(form);
  // Until that is settled, nothing else can be typed and taken to have been sent.
  form.querySelectorAll(".fields").forEach((each) => (each.inert = unsettled.has(form)));
  showReply(form, reply);
}

async function openForm(address) {
  const response = await fetch(address).catch(() => null);
  const form = response?.ok && new DOMParser().parseFromString(await response.text(), "text/html").getElementById("command");
  if (!form) return location.assign(address);
  sheet.replaceChildren(form);
  sheet.showModal();
  sheet.querySelector("input, select, textarea, .primary").focus();
}

function addRow(button) {
  const rows = button.parentElement.querySelector(".rows");
  const [path, blank] = [button.dataset.addRow, button.parentElement.querySelector(":scope > template").innerHTML];
  rows.insertAdjacentHTML("beforeend", blank.replaceAll(`${path}.#.`, `${path}.${rows.children.length}.`));
  rows.lastElementChild.querySelector("input, select, textarea").focus();
}

function fill(button) {
  const form = document.querySelector(".ticket form");
  for (const { name, value } of button.attributes) {
    const input = name.startsWith("data-fill-") && form.elements.namedItem(name.slice("data-fill-".length));
    if (input) input.value = value;
  }
  (form.elements.lots.value ? form.elements.price : form.elements.lots).focus();
}

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!("command" in form.dataset)) return;
  event.preventDefault();
  if (busy.has(form)) return;
  busy.add(form);
  form.ariaBusy = "true";
  try {
    await send(form, event.submitter);
  } finally {
    busy.delete(form);
    form.ariaBusy = null;
  }
});

document.addEventListener("click", (event) => {
  const target = event.target.closest("a, button");
  if (!target) return;
  if (target.matches("[data-add-row]")) return addRow(target);
  // The second click of a double click must neither send again nor land on a button that has just appeared.
  if (event.detail > 1) return event.preventDefault();
  if (target.matches("[data-close]")) sheet.close();
  if (target.matches("[data-fill-price]")) fill(target);
  if (target.matches("a[data-form]") && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    openForm(target.href);
  }
});

// Nor may a key that is held down confirm what it has only just asked for.
document.addEventListener("keydown", (event) => {
  if (event.repeat && event.key === "Enter" && !event.target.matches("textarea")) event.preventDefault();
});
sheet.addEventListener("close", () => sheet.replaceChildren());
