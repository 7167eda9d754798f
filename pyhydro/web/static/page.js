// Sends the form when it changes, and swaps in the answer. The page also works without this.
"use strict";
const form = document.getElementById("choices");
const upload = document.getElementById("upload");
const notice = document.getElementById("status");
let busy = false;
let waiting = [];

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

// The server may change a choice, as when a new file ends the old one's column. What the user has
// changed since sending is left alone.
function adopt(query, sent) {
  const now = new FormData(form);
  for (const field of form.querySelectorAll("[name]:not(button, [type=file])")) {
    const value = query.get(field.name) ?? "";
    const before = sent.get(field.name) ?? "";
    if (now.get(field.name) !== sent.get(field.name) || before.trim() === value) continue;
    if (field.type === "checkbox") field.checked = value === field.value;
    else if (field.type !== "radio") field.value = value;
    else if (value === field.value) field.checked = true;
  }
  showControls();
}

async function run({ files = [], example, address }) {
  const sent = new FormData(form);
  sent.delete("upload");
  for (const file of files) sent.append("upload", file);
  if (example) sent.set("example", example);
  const reply = await (address ? fetch(address) : fetch(form.action, { method: "POST", body: sent }));
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  const output = page.getElementById("output");
  if (!output) throw new Error(reply.statusText);
  const held = document.getElementById("output").contains(document.activeElement);
  document.getElementById("output").replaceWith(output);
  adopt(new URLSearchParams(output.dataset.query), sent);
  history.replaceState(null, "", `/?${output.dataset.query}`);
  form.action = `/open?${output.dataset.query}`;
  if (held || files.length || example) output.focus({ preventScroll: true });
  const news = output.querySelector(".problem, .question");
  if (news) news.scrollIntoView({ block: "nearest" });
  else if (document.activeElement === output && output.getBoundingClientRect().top > 200) output.scrollIntoView();
  const count = output.querySelectorAll(".warnings li").length;
  notice.textContent = count ? `${count} warning${count > 1 ? "s" : ""}` : "";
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
  send(event.submitter?.name === "example" ? { example: event.submitter.value } : {});
});
document.addEventListener("click", (event) => {
  const answer = event.target.closest("[data-answer]");
  if (!answer) return;
  event.preventDefault();
  send({ address: answer.href });
});
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", kind === "dragover");
    if (kind === "drop") sendFiles(event.dataTransfer.files);
  });
}
