// Building elements. Text only ever becomes text nodes: nothing here parses markup.

const find = (selector) => document.querySelector(selector);

/** `text` with an escape for each character of INVISIBLE, which `page.py` defines. */
const visible = (text) =>
  text.replace(INVISIBLE, (character) => {
    const digits = character.codePointAt(0).toString(16);
    return digits.length > 4 ? `\\U${digits.padStart(8, "0")}` : `\\u${digits.padStart(4, "0")}`;
  });

/** `name` is a tag and its classes, such as "span.cell.number". Falsy children are left out. */
function make(name, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  fill(element, children);
  return element;
}

function fill(element, children) {
  const fragment = document.createDocumentFragment();
  for (const child of children.flat())
    if (child) fragment.append(typeof child === "string" ? visible(child) : child);
  element.replaceChildren(fragment);
}

function button(classes, action, ...children) {
  const element = make(`button.${classes}`, ...children);
  element.type = "button";
  element.addEventListener("click", action);
  return element;
}

function titled(element, title) {
  element.title = visible(title);
  return element;
}

function redaction(classes = "") {
  const bar = titled(make(`span.redacted${classes}`), "Hidden in this slice");
  bar.role = "img";
  bar.ariaLabel = "hidden";
  return bar;
}

const grouped = (count) => count.toLocaleString("en");
const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
const clipped = (text, length) =>
  text.length > length ? `${text.slice(0, length).replace(/[\ud800-\udbff]$/, "")}…` : text;
const clamp = (number, low, high) => Math.max(low, Math.min(number, high));
