// Turns clicks, typing, pasting and dropped files into questions for the editor.

import "./holding.js";
import "./people.js";
import { restore } from "./morph.js";
import { ask, chart, follow, post, reveal, state, tell } from "./page.js";

let choosesMore = false;

const parsed = (text) => JSON.parse(text ?? "{}");
const listen = (type, selector, handler) =>
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element) handler(element, event);
  });

listen("click", "button:is([data-do], [data-show], [data-reveal])", async ({ dataset }, event) => {
  // The second click of a double click would meet the next row, or the next objection.
  if (event.detail > 1 && dataset.do && dataset.do !== "undo") return;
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
  document.querySelector("[data-choose-more]")?.replaceChildren("Choose more");
  await ask({ show: { tasks: adds ? toggled : [row], tab: "line", dialog: "" } });
  if (!isOnChart) reveal();
});

listen("click", "[data-choose-more]", (button) => {
  choosesMore = true;
  button.textContent = "Now click another task";
});
listen("click", "#view a[href^='#']:not([data-task])", (_, event) => event.preventDefault());
listen("click", "#notices", (notices) => notices.replaceChildren());

listen("pointerover", "#chart [data-task]", (bar) => (bar.title = bar.textContent));

function submit(form, fields) {
  return ask({ name: form.dataset.do, args: { ...parsed(form.dataset.with), ...fields } });
}

listen("submit", "form[data-do]", (form, event) => {
  event.preventDefault();
  // Enter has changed the field too, and that has asked already.
  if (!("onChange" in form.dataset)) submit(form, Object.fromEntries(new FormData(form)));
});
listen("change", "form[data-on-change] [name]", async (control) => {
  const { name, value } = control;
  await submit(control.form, { [name]: value });
  restore(control, value);
});
const show = (control) => ask({ show: { [control.dataset.showAs]: control.value, page: 0 } });
listen("input", "[data-show-as]:not(.path)", show);
listen("change", ".path", async (input) => {
  const { value } = input;
  await show(input);
  restore(input, value);
});
listen("input", "[name=workers]", (input) => (input.form.elements.question.value = "cycle"));
document.getElementById("dialog").addEventListener("close", () => state.look.dialog && ask({ show: { dialog: "" } }));

// The grid of tasks

async function putInCell(name, input, text, more) {
  const { value } = input;
  const { row } = input.closest("tr").dataset;
  await ask({ name, args: { tasks: row ? [Number(row)] : [], field: input.dataset.field, text, ...more } });
  restore(input, value);
}

listen("change", "#grid input", (input) => putInCell("type_cell", input, input.value));

listen("keydown", "#grid input", (input, event) => {
  const down = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  const cell = input.closest("td");
  const other = down && input.closest("table").rows[cell.parentElement.rowIndex + down];
  const next = other?.cells[cell.cellIndex]?.querySelector("input");
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.select();
});

document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\t\n]/.test(text.trim())) return;
  if (event.target.matches("#grid input")) putInCell("paste", event.target, text, { query: state.look.query });
  else if (document.querySelector(".sheet-of-paper")) ask({ name: "open_text", args: { text } });
  else return;
  event.preventDefault();
});

// Files

async function upload(file, role = "") {
  try {
    const { path } = await post(`upload?name=${encodeURIComponent(file.name)}`, file);
    await ask({ name: "open_file", args: { path, role } });
  } catch (error) {
    tell(error.message);
  }
}

listen("change", "[data-upload]", async (input) => {
  if (input.files.length) await upload(input.files[0], input.dataset.upload);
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

Object.assign(state.look, parsed(sessionStorage.getItem("look")));
await ask();
follow();
