// Making elements. Children are nodes or text, and text is never read as markup.

export const $ = (selector, root = document) => root.querySelector(selector);

export const element = (name, ...rest) => filled(document.createElement(name), ...rest);

export const shape = (name, ...rest) => filled(document.createElementNS("http://www.w3.org/2000/svg", name), ...rest);

export const button = (text, onclick, attributes = {}) => element("button", { type: "button", onclick, ...attributes }, text);

/** Replace the children. If one with a `data-focus` had the focus, its successor gets it. */
export function fill(parent, ...children) {
  const mark = parent.contains(document.activeElement) && document.activeElement.dataset.focus;
  parent.replaceChildren(...present(children));
  if (mark) [...parent.querySelectorAll("[data-focus]")].find((each) => each.dataset.focus === mark)?.focus();
}

/** `choices` are pairs of value and text. */
export function offer(select, choices, chosen) {
  const wanted = JSON.stringify(choices);
  // Left alone if it can be, since it may be open.
  if (select.offered !== wanted) fill(select, choices.map(([value, text]) => element("option", { value }, text)));
  Object.assign(select, { offered: wanted, value: chosen });
}

/** A row of a list in which one is the current. */
export const choice = (key, isCurrent, onclick, children, isIdle = false) =>
  element("li", {}, button(children, onclick, { "aria-current": `${isCurrent}`, "data-focus": `${key}`, class: isIdle && "idle" }));

export const grow = (...children) => element("span", { class: "grow" }, children);

export const aside = (...children) => element("span", { class: "aside" }, children);

export const isTyping = (event) => event.target.matches("input:not([type=checkbox]), select");

function filled(node, attributes = {}, ...children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...present(children));
  return node;
}

const present = (children) => children.flat(Infinity).filter((child) => child != null && child !== false);
