// Finds places and vehicles by name.

import { byId, input, make } from "./dom.js";

const MOST_MATCHES = 8;

/**
 * @param {import("./scene.js").Scene} scene
 * @param {(selection: import("./scene.js").Selection) => void} onChoice
 */
export function listenForSearches(scene, onChoice) {
  const [box, list] = [input("search"), byId("matches")];
  /** @type {{name: string, note: string, selection: import("./scene.js").Selection}[]} */
  let matches = [];
  let current = 0;

  function find() {
    const [{ site, store }, text] = [scene, box.value.trim().toLowerCase()];
    const vehicles = [...store.vehicle.values()].filter(({ name }) => name.toLowerCase().includes(text));
    const found = [
      ...vehicles
        .slice(0, MOST_MATCHES / 2)
        .map(({ name, role }) => ({ name, note: role, selection: { vehicle: name } })),
      ...site.search(text, MOST_MATCHES).map(([name, vertex]) => ({
        name,
        note: site.levelOf[vertex] || "place",
        selection: { place: site.ids[vertex] },
      })),
    ];
    const isExact = (/** @type {{name: string}} */ match) => Number(match.name.toLowerCase() === text);
    matches = found.sort((a, b) => isExact(b) - isExact(a)).slice(0, MOST_MATCHES);
    current = 0;
    show(text !== "");
  }

  /** @param {boolean} isOpen */
  function show(isOpen) {
    const options = matches.map(({ name, note }, index) => {
      const option = Object.assign(make("li", "", name), { id: `match-${index}`, role: "option" });
      option.append(make("small", "", note));
      option.setAttribute("aria-selected", String(index === current));
      // The box would lose the focus, and close the list, before the click.
      option.onmousedown = (event) => event.preventDefault();
      option.onclick = () => choose(index);
      return option;
    });
    list.replaceChildren(...(options.length > 0 ? options : [make("li", "", "Nothing has that name")]));
    list.hidden = !isOpen;
    box.setAttribute("aria-expanded", String(isOpen));
    box.setAttribute("aria-activedescendant", isOpen ? (options[current]?.id ?? "") : "");
  }

  /** @param {number} index */
  function choose(index) {
    box.value = "";
    show(false);
    onChoice(matches[index].selection);
  }

  box.oninput = box.onfocus = find;
  box.onblur = () => show(false);
  box.onkeydown = (event) => {
    if (list.hidden) return;
    if (event.key === "Escape") {
      event.stopPropagation();
      show(false);
    } else if (event.key === "Enter" && matches.length > 0) {
      event.preventDefault();
      choose(current);
    } else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      current = (current + (event.key === "ArrowDown" ? 1 : matches.length - 1)) % matches.length;
      show(true);
    }
  };
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    box.focus();
  });
}
