// Building the page. Whatever is not a node becomes text, so nothing that a user typed is ever markup.

const SVG = "http://www.w3.org/2000/svg";
const MARKS = { good: "✓", warn: "!", gap: "?", bad: "✕", plain: "" };

const nodes = (children) => children.flat(Infinity).filter((child) => child || child === 0);

export function h(tag, attributes = {}, ...children) {
  const node = tag.startsWith("svg:") ? document.createElementNS(SVG, tag.slice(4)) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value === true) node.setAttribute(name, "");
    else if (value !== false && value != null) node.setAttribute(name, value);
  }
  node.append(...nodes(children));
  return node;
}

export const fill = (node, ...children) => node.replaceChildren(...nodes(children));

/** Like `fill`, but content that has not changed is left alone: a button must not vanish under a finger. */
export function update(node, ...children) {
  const fresh = h("div", {}, children);
  for (const open of node.querySelectorAll("details[id][open]")) {
    fresh.querySelector(`#${CSS.escape(open.id)}`)?.setAttribute("open", "");
  }
  const [before, after] = [[...node.childNodes], [...fresh.childNodes]];
  const focused = node.contains(document.activeElement) && document.activeElement.id;
  after.forEach((child, index) => (before[index] ? before[index].isEqualNode(child) || before[index].replaceWith(child) : node.append(child)));
  for (const old of before.slice(after.length)) old.remove();
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

export const mark = (tone) => h("span", { class: `mark ${tone}`, "aria-hidden": "true" }, MARKS[tone]);

export const badge = (tone, label) => h("span", { class: `badge ${tone}` }, MARKS[tone] && [mark(tone), " "], label);

export const button = (label, onclick, attributes = {}) => h("button", { type: "button", onclick, ...attributes }, label);

export const toggle = (label, isOn, onclick, attributes = {}) => button(label, onclick, { class: "toggle", "aria-pressed": String(isOn), ...attributes });

export const link = (label, href, style = "") => h("a", { href, class: `button ${style}` }, label);

export const notice = (level, ...children) => h("div", { class: `notice ${level}` }, children);

export const section = (title, ...children) => h("section", {}, h("h2", {}, title), children);

export function row({ href, title, detail, aside }) {
  const text = h("span", { class: "text" }, h("strong", {}, title), detail && h("span", {}, detail));
  return h(href ? "a" : "div", { href, class: "entry" }, text, aside && h("span", { class: "aside" }, aside));
}

/** A message that stays until the screen changes. Call it after `go`. */
export const toast = (...children) => fill(document.getElementById("toast"), children);
