// The server draws everything. This sends files, follows progress, and keeps focus and scrolling.
"use strict";

const POLL = 300;
const REDRAW = 2000; // Drawing takes time from the search.
const GONE = "slotfit does not answer. If it was stopped, start it again and use the new address.";
const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
let latest = 0;

function complain(text) {
  byId("notice").textContent = text;
}

// A quiet load only adds to what is shown, so the user may go on in the meantime.
async function load(address, options, isQuiet = false) {
  const turn = ++latest;
  if (!isQuiet) document.body.setAttribute("aria-busy", "true");
  try {
    const response = await fetch(address, options);
    const text = await response.text();
    if (turn !== latest) return;
    if (response.ok) (isQuiet ? replaceQuietly : replace)(new DOMParser().parseFromString(text, "text/html"));
    else complain(text);
  } catch {
    complain(GONE);
  } finally {
    if (turn === latest) document.body.removeAttribute("aria-busy");
  }
}

function replace(next) {
  const hadAnswer = Boolean(byId("answer"));
  const opened = all("details[open]").map((each) => each.id);
  const scrolled = all(".day").map((day) => day.scrollLeft);
  // Places take room, so hold the selected job still rather than the top of the page.
  const selected = '.job[aria-pressed="true"]';
  const anchor = (next.querySelector(selected) ?? document.querySelector(selected))?.id;
  const top = byId(anchor)?.getBoundingClientRect().top;
  byId("page").replaceWith(next.getElementById("page"));
  for (const id of opened) if (hadAnswer || id === "more") byId(id)?.setAttribute("open", "");
  all(".day").forEach((day, k) => scrolled[k] && (day.scrollLeft = scrolled[k]));
  if (top !== undefined && byId(anchor)) scrollBy(0, byId(anchor).getBoundingClientRect().top - top);
  document.querySelector(selected)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  settle();
}

function replaceQuietly(next) {
  const { id, name, value } = document.activeElement;
  const typed = all("#place, #find, #new-change select, #new-change input[list]").map((each) => [each.id, each.value]);
  const { scrollX, scrollY } = window;
  replace(next);
  for (const [field, text] of typed) if (byId(field)) byId(field).value = text;
  const same = byId(id) ?? all("button").find((each) => each.name === name && each.value === value);
  if (same && id !== "chosen") scrollTo(scrollX, scrollY);
  same?.focus({ preventScroll: true });
}

function settle() {
  const { focus } = byId("page").dataset;
  const asked = focus === "outcome" ? byId("asked") : null;
  (byId("cancel") ?? byId("proposal") ?? asked ?? byId(focus) ?? byId("outcome"))?.focus();
  if (byId("work")) follow(byId("work"));
}

async function follow(work) {
  const isQuiet = !byId("cancel");
  let drawn = "", nextDrawing = 0;
  while (work.isConnected) {
    await new Promise((done) => setTimeout(done, POLL));
    const now = await fetch("progress").then((response) => response.json(), () => null);
    if (!now) return complain(GONE);
    if (!work.isConnected || document.body.hasAttribute("aria-busy")) continue;
    if (!now.busy || String(now.version) !== byId("page").dataset.version) return load("./", {}, isQuiet);
    if (isQuiet) continue;
    byId("news").textContent = now.news.text;
    byId("enough").hidden = !now.news.has_plan;
    if (now.news.has_plan && now.news.text !== drawn && Date.now() > nextDrawing) {
      [drawn, nextDrawing] = [now.news.text, Date.now() + REDRAW];
      await drawBest(byId("best"));
    }
  }
}

async function drawBest(section) {
  if (!section) return;
  const text = await fetch("best").then((response) => (response.ok ? response.text() : ""), () => "");
  if (!text) return;
  section.lastChild.replaceChildren(...new DOMParser().parseFromString(text, "text/html").body.children);
  if (!section.hidden) return;
  section.hidden = false;
  section.scrollIntoView();
}

function upload(role, file) {
  if (!file) return;
  if (file.size > Number(document.body.dataset.mostBytes)) return complain(document.body.dataset.tooLarge);
  const headers = { "File-Name": encodeURIComponent(file.name) };
  load(`file/${role}`, { method: "POST", headers, body: file });
}

// Return the button that is nearest to a block of the timetable in an arrow's direction.
function neighbour(from, [dx, dy]) {
  const here = from.getBoundingClientRect();
  let best = null, least = Infinity;
  for (const button of all("#timetable button")) {
    const { left, top } = button.getBoundingClientRect();
    const [x, y] = [left - here.left, top - here.top];
    const ahead = x * dx + y * dy, distance = ahead + 5 * Math.abs(x * dy + y * dx);
    if (ahead > 2 && distance < least) [best, least] = [button, distance];
  }
  return best;
}

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") (byId("cancel") ?? byId("close"))?.click();
  if (event.key in ARROWS && !event.altKey && event.target.matches("#timetable button")) {
    event.preventDefault();
    neighbour(event.target, ARROWS[event.key])?.focus();
  }
});

document.addEventListener("submit", (event) => {
  event.preventDefault();
  if (document.body.hasAttribute("aria-busy")) return;
  const body = new URLSearchParams(new FormData(event.target, event.submitter));
  load("./", { method: "POST", body });
});

document.addEventListener("change", ({ target }) => {
  if (target.dataset.role) upload(target.dataset.role, target.files[0]);
});

document.addEventListener("click", async ({ target }) => {
  if (target.id !== "copy") return;
  getSelection().selectAllChildren(byId("command"));
  await navigator.clipboard.writeText(byId("command").textContent);
  target.textContent = "Copied";
});

for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    // A file that is dropped on a row of the list of files is meant for that row.
    const target = event.target.closest?.("[data-drop]") ?? document.body;
    for (const each of all(".dragging")) each.classList.remove("dragging");
    target.classList.toggle("dragging", kind === "dragover");
    if (kind === "drop") upload(target.dataset.drop ?? "jobs", event.dataTransfer.files[0]);
  });
}

settle();
