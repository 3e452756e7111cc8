// Small helpers for the document. Names reach it only as text, never as markup.

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/** @param {string} id */
export const input = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * Leaves an unchanged text alone, so that it can be selected and is not read out again.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 */
export function make(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/**
 * Makes a list show these items. An item keeps its element, and so the keyboard's focus.
 * @template {{key: string}} Item
 * @param {HTMLElement} list
 * @param {Item[]} items
 * @param {() => HTMLElement} create
 * @param {(element: HTMLElement, item: Item) => void} update
 */
export function reconcile(list, items, create, update) {
  const wanted = new Set(items.map((item) => item.key));
  /** @type {Map<string, HTMLElement>} */
  const kept = new Map();
  for (const child of /** @type {HTMLElement[]} */ ([...list.children])) {
    const key = child.dataset.key ?? "";
    if (wanted.has(key)) kept.set(key, child);
    else child.remove();
  }
  let next = list.firstElementChild;
  for (const item of items) {
    const element = kept.get(item.key) ?? create();
    if (element.dataset.key !== item.key) element.dataset.key = item.key;
    update(element, item);
    if (element === next) next = element.nextElementSibling;
    else list.insertBefore(element, next);
  }
}
