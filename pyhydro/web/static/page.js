// Sends the form when it changes, and swaps in the answer. The page also works without this.
"use strict";
const form = document.getElementById("choices");
const upload = document.getElementById("upload");
const notice = document.getElementById("status");
let busy = false;
let waiting = [];
let released = Promise.resolve();

function showControls() {
  const analysis = form.elements.analysis.value;
  const sample = form.elements.sample.value;
  const sampled = document.getElementById("samples").dataset.analyses.split(" ").includes(analysis);
  for (const part of form.querySelectorAll("[data-analyses]")) {
    const { analyses, samples } = part.dataset;
    const suits = !samples || !sampled || samples.includes(sample);
    part.hidden = !analyses.split(" ").includes(analysis) || !suits;
  }
  for (const fold of form.querySelectorAll("details")) {
    fold.hidden = !fold.querySelector(".control:not([hidden])");
  }
}

function complain(text) {
  document.getElementById("trouble")?.remove();
  const message = Object.assign(document.createElement("p"), { id: "trouble", textContent: text });
  message.className = "problem";
  message.setAttribute("role", "alert");
  document.getElementById("output").prepend(message);
  message.scrollIntoView({ block: "nearest" });
}

// The server may change a choice, as when a new file ends the old one's history. What the user has
// changed since sending is left alone.
function adopt(query, sent) {
  const now = new FormData(form);
  for (const field of form.querySelectorAll("[name]:not(button, [type=file])")) {
    const value = query.get(field.name) ?? "";
    const before = sent.get(field.name) ?? "";
    if (now.get(field.name) !== sent.get(field.name) || before.trim() === value) continue;
    if (field.type === "checkbox") field.checked = value === field.value;
    else if (field.type !== "radio") field.value = value;
    else field.checked = field.value === (value || form.elements[field.name][0].value);
    if (value) field.closest("details")?.setAttribute("open", "");
  }
  showControls();
}

async function outputOf(request) {
  const reply = await request;
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  const output = page.getElementById("output");
  if (!output) throw new Error(reply.statusText);
  // A link that was replaced between the press and the release would lose its click.
  await released;
  return output;
}

function countWarnings() {
  const count = document.querySelectorAll("#output .warnings li").length;
  notice.textContent = count ? `${count} warning${count > 1 ? "s" : ""}` : "";
}

function show(output, { takeFocus }) {
  const earlier = document.getElementById("output");
  const held = earlier.contains(document.activeElement);
  // The page keeps its height, and so its place, until the slower parts come.
  if (output.querySelector("[data-pending]")) output.style.minHeight = `${earlier.offsetHeight}px`;
  earlier.replaceWith(output);
  if (held || takeFocus) output.focus({ preventScroll: true });
  const news = output.querySelector(".problem, .question");
  if (news) news.scrollIntoView({ block: "nearest" });
  else if (document.activeElement === output) output.firstElementChild.scrollIntoView({ block: "nearest" });
}

async function showSlowerParts(output) {
  const whole = await outputOf(fetch(`/?${output.dataset.query}`));
  if (whole.querySelector("#answer")) {
    for (const part of ["#answer", "#later"]) output.querySelector(part).replaceWith(whole.querySelector(part));
    output.style.minHeight = "";
  } else show(whole, { takeFocus: false });
}

function remember(query, { revisited }) {
  const address = query ? `/?${query}` : "/";
  if (revisited) history.replaceState(null, "", address);
  else if (address !== location.pathname + location.search) history.pushState(null, "", address);
  form.action = `/open?${query}`;
}

function save(address) {
  Object.assign(document.createElement("a"), { href: address, download: "" }).click();
}

// A request has new files, a pressed button, an address to go to, or the path of a download.
async function run({ files = [], button, address, revisited = false, download }) {
  const sent = new FormData(form);
  sent.delete("upload");
  sent.set("quick", "yes");
  for (const file of files) sent.append("upload", file);
  if (button) sent.set(button.name, button.value);
  const output = await outputOf(
    address ? fetch(`/?${new URL(address).searchParams}&quick=yes`) : fetch(form.action, { method: "POST", body: sent }),
  );
  const query = output.dataset.query;
  const answered = output.querySelector("#answer");
  const shown = document.getElementById("output");
  if (download && answered && query === shown.dataset.query) shown.removeAttribute("aria-busy");
  else show(output, { takeFocus: files.length > 0 || button?.name === "example" });
  adopt(new URLSearchParams(query), sent);
  // Once the user has gone further back, the address is no longer this request's to set.
  if (!waiting.some((next) => next.revisited)) remember(query, { revisited });
  if (download && answered) save(`${download}?${query}`);
  const current = document.getElementById("output");
  if (current.querySelector("[data-pending]") && !waiting.length) await showSlowerParts(current);
  countWarnings();
}

// One request at a time. Plain changes that pile up are sent as one.
async function send(request = {}) {
  const plain = (r) => !Object.keys(r).length;
  waiting = [...waiting.filter((r) => !plain(r)), request];
  if (busy) return;
  busy = true;
  while (waiting.length) {
    document.getElementById("output").setAttribute("aria-busy", "true");
    notice.textContent = "Working…";
    try {
      await run(waiting.shift());
    } catch {
      notice.textContent = "";
      document.getElementById("output").removeAttribute("aria-busy");
      complain("These results are out of date: pyhydro did not answer. Is it still running?");
    }
  }
  busy = false;
}

function sendFiles(list) {
  const files = [...list];
  upload.value = "";
  if (files.reduce((sum, file) => sum + file.size, 0) > form.dataset.most) complain(form.dataset.tooLarge);
  else if (files.length) send({ files });
}

document.getElementById("update").hidden = true;
form.addEventListener("change", (event) => {
  showControls();
  if (event.target === upload) sendFiles(upload.files);
  else send();
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  send(event.submitter?.name ? { button: event.submitter } : {});
});
document.addEventListener("click", (event) => {
  const link = event.target.closest("#output :is([data-answer], [download])");
  if (!link) return;
  event.preventDefault();
  // A download sends the form first, so that it is of the choices as they now stand.
  send(link.hasAttribute("download") ? { download: link.pathname } : { address: link.href });
});
document.addEventListener("pointerdown", (event) => {
  if (!event.target.closest("#output a")) return;
  released = new Promise((resolve) => {
    document.addEventListener("pointerup", () => setTimeout(resolve), { once: true });
    setTimeout(resolve, 2000);
  });
});
window.addEventListener("popstate", () => {
  const query = new URLSearchParams(location.search).toString();
  const shown = new URLSearchParams(document.getElementById("output").dataset.query).toString();
  // The link that skips to the results changes only the fragment.
  if (busy || query !== shown) send({ address: location.href, revisited: true });
});
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", kind === "dragover");
    if (kind === "drop") sendFiles(event.dataTransfer.files);
  });
}
