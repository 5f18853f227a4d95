// Changes a part of the page into new HTML, and keeps each element that stays.
// So a redraw loses no click that has begun, no focus, no scrolling and nothing that is being typed.

export function morph(element, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  morphChildren(element, template.content);
}

function identity(node) {
  return [node.nodeName, ...["id", "name", "data-do"].map((name) => node.getAttribute?.(name))].join();
}

function morphChildren(parent, fresh) {
  const wanted = new Set([...fresh.children].map((child) => child.id).filter(Boolean));
  let next = parent.firstChild;
  const dropNext = () => {
    const old = next;
    next = next.nextSibling;
    old.remove();
  };
  for (const node of [...fresh.childNodes]) {
    while (next && identity(next) !== identity(node) && !wanted.has(next.id) && (node.id || next.id)) dropNext();
    if (next && identity(next) === identity(node)) {
      morphNode(next, node);
      next = next.nextSibling;
      continue;
    }
    parent.insertBefore(node, next);
    if (next && !wanted.has(next.id)) dropNext();
  }
  while (next) dropNext();
}

function morphNode(old, node) {
  if (old.isEqualNode(node)) return;
  if (!old.attributes) {
    old.data = node.data;
    return;
  }
  const isTyped = old.matches("input") && old.value !== old.defaultValue;
  const { value } = node;
  for (const { name } of [...old.attributes]) if (!node.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  for (const { name, value } of node.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  morphChildren(old, node);
  if (old.matches("select, input") && !isTyped && old.value !== value) old.value = value;
}

/** Shows what the editor holds in a control that has sent this text, unless more was typed since. */
export function restore(control, sent) {
  if (control.value !== sent) return;
  if (control.matches("input")) control.value = control.defaultValue;
  else control.selectedIndex = Math.max(0, [...control.options].findIndex((option) => option.defaultSelected));
}
