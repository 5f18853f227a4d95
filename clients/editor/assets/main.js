// Turns clicks, typing, pasting and dropped files into questions for the editor.

import "./holding.js";
import { ask, chart, follow, post, reveal, state, tell } from "./page.js";

let choosesMore = false;

const parsed = (text) => JSON.parse(text ?? "{}");
const listen = (type, selector, handler) =>
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element) handler(element, event);
  });

listen("click", "button:is([data-do], [data-show], [data-reveal])", async ({ dataset }) => {
  if (dataset.confirm && !confirm(dataset.confirm)) return;
  if (dataset.do || dataset.show) await ask({ name: dataset.do, args: parsed(dataset.with), show: parsed(dataset.show) });
  if ("reveal" in dataset) reveal(dataset.reveal);
});

listen("click", "[data-task]", async (link, event) => {
  event.preventDefault();
  const row = Number(link.dataset.task);
  const { tasks } = state.look;
  const adds = choosesMore || event.ctrlKey || event.metaKey || event.shiftKey;
  const toggled = tasks.includes(row) ? tasks.filter((each) => each !== row) : [...tasks, row];
  const isOnChart = chart.contains(link);
  choosesMore = false;
  await ask({ show: { tasks: adds ? toggled : [row], tab: "line", dialog: "" } });
  if (!isOnChart) reveal();
});

listen("click", "[data-choose-more]", (button) => {
  choosesMore = true;
  button.textContent = "Now click another task";
});
listen("click", "#view a[href^='#']:not([data-task])", (_, event) => event.preventDefault());
listen("click", "#notices", (notices) => notices.replaceChildren());

function submit(form) {
  ask({ name: form.dataset.do, args: { ...parsed(form.dataset.with), ...Object.fromEntries(new FormData(form)) } });
}

listen("submit", "form[data-do]", (form, event) => {
  event.preventDefault();
  // Enter has changed the field too, and that has asked already.
  if (!("onChange" in form.dataset)) submit(form);
});
listen("change", "form[data-on-change]", submit);
listen("input", "[data-show-as]", (control) => ask({ show: { [control.dataset.showAs]: control.value, page: 0 } }));
listen("input", "[name=workers]", (input) => (input.form.elements.question.value = "cycle"));
document.getElementById("dialog").addEventListener("close", () => state.look.dialog && ask({ show: { dialog: "" } }));

// The grid of tasks

function typeCell(input, text, pasted) {
  const rows = [...input.closest("table").querySelectorAll("tr[data-row]")];
  const at = rows.indexOf(input.closest("tr"));
  const tasks = at < 0 ? [] : rows.slice(at).map((row) => Number(row.dataset.row));
  return ask({ name: "type_cell", args: { tasks, field: input.dataset.field, text, pasted } });
}

listen("change", "#grid input", (input) => {
  const { value } = input;
  input.defaultValue = value;
  typeCell(input, value, false);
});

document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\t\n]/.test(text.trim())) return;
  if (event.target.matches("#grid input")) typeCell(event.target, text, true);
  else if (document.querySelector(".sheet-of-paper")) ask({ name: "open_text", args: { text } });
  else return;
  event.preventDefault();
});

// Files

async function upload(file, asBalance = false) {
  try {
    const { path } = await post(`upload?name=${encodeURIComponent(file.name)}`, file);
    await ask({ name: "open_file", args: { path, as_balance: asBalance } });
  } catch (error) {
    tell(error.message);
  }
}

listen("change", "[data-upload]", async (input) => {
  if (input.files.length) await upload(input.files[0], "asBalance" in input.dataset);
  input.value = "";
});
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  upload(event.dataTransfer.files[0]);
});

// Keys

document.addEventListener("keydown", (event) => {
  const isTyping = event.target.matches("input, select");
  if (event.key === "Enter" && event.target.id === "find") document.querySelector(".found button")?.click();
  if (event.key === "Escape" && !isTyping && !state.look.dialog) ask({ show: { tasks: [] } });
  if (!(event.ctrlKey || event.metaKey)) return;
  const keys = { s: "save", ...(!isTyping && { z: event.shiftKey ? "redo" : "undo", y: "redo" }) };
  const name = keys[event.key.toLowerCase()];
  if (!name) return;
  event.preventDefault();
  document.querySelector(`#bar .${name}`)?.click();
});

// A proposal may lie far down a long line.
new MutationObserver(() => {
  const proposal = document.getElementById("proposal");
  if (proposal && !state.look.tasks.length) reveal();
}).observe(document.getElementById("side"), { childList: true });

Object.assign(state.look, parsed(sessionStorage.getItem("look")));
await ask();
follow();
