// The lists beside the map.

import { byId, make, reconcile, setText } from "./dom.js";
import { duration, roadName, saved, terms } from "./words.js";

/**
 * @typedef {import("./store.js").Store} Store
 * @typedef {import("./scene.js").Selection} Selection
 * @typedef {{key: string, kind: string, name: string, note: string, selection?: Selection, figure?: string,
 *   done?: number, cancels?: string}} Row
 * @typedef {{choose: (selection: Selection) => void, cancel: (mission: string) => void}} Handlers
 */

/** Of each list. The search finds the rest. */
const MOST_ROWS = 300;
const ENDED_MISSIONS = 4;

const byName = new Intl.Collator(undefined, { numeric: true }).compare;

/** @param {Store} store @param {Handlers} handlers */
export function showPanel(store, handlers) {
  const warnings = [...new Set(store.single.warnings)].map((key) => ({ key }));
  byId("warnings-section").hidden = warnings.length === 0;
  reconcile(
    byId("warnings"),
    warnings,
    () => make("li"),
    (item, { key }) => setText(item, key),
  );

  const missions = [...store.mission.values()];
  const isRunning = (/** @type {{state: string}} */ { state }) => state === "active" || state === "holding";
  const running = missions.filter(isRunning).sort((a, b) => byName(a.convoy, b.convoy));
  const ended = missions
    .filter((it) => !isRunning(it))
    .sort((a, b) => serial(b.mission_id) - serial(a.mission_id));
  const missionRows = [...running, ...ended.slice(0, ENDED_MISSIONS)].map((it) =>
    missionRow(it, isRunning(it), store),
  );
  setText(byId("saved"), saved(store.single.saved));

  const vehicles = [...store.vehicle.values()].sort((a, b) => byName(a.name, b.name));
  const waiting = vehicles.filter(({ activity }) => activity === "waiting" || activity === "unable");
  byId("waiting-section").hidden = waiting.length === 0;

  showRows("missions", missionRows, handlers);
  showRows("waiting", waiting.map(vehicleRow), handlers);
  showRows(
    "impediments",
    [...store.impediment].map(([key, it]) => impedimentRow(key, it, store.planner.now)),
    handlers,
  );
  showRows("vehicle-list", vehicles.map(vehicleRow), handlers);
  setText(byId("mission-count"), `· ${running.length} running`);
  setText(byId("impediment-count"), `· ${store.impediment.size}`);
  setText(byId("vehicle-count"), `· ${vehicles.length}`);
}

/** A mission's id ends in a number that grows. @param {string} id */
const serial = (id) => Number(id.split("-").at(-1));

/**
 * @param {import("./store.js").Mission} mission @param {boolean} isRunning @param {Store} store
 * @returns {Row}
 */
function missionRow(
  { mission_id: key, convoy, goal, state, message, service_vehicles: helpers },
  isRunning,
  store,
) {
  const [done, arrival] = store.progress.get(key) ?? [0, null];
  const { seconds = 0, made_possible: isEnabled = 0 } = store.saving.get(key) ?? {};
  const row = { key, name: `${convoy} → ${goal}`, selection: { vehicle: convoy } };
  const gain = isEnabled
    ? "no way without help"
    : seconds >= 0.5
      ? `help ${isRunning ? "saves" : "saved"} ${duration(seconds)}`
      : "";
  if (!isRunning) return { ...row, kind: "", figure: state, note: gain };
  const isTroubled = state === "holding" || message.startsWith("stuck");
  const notes = [`${Math.round(100 * done)}%`, helpers.length > 0 && `with ${helpers.join(", ")}`, gain];
  return {
    ...row,
    kind: isTroubled ? "troubled" : "convoy",
    figure: isTroubled || arrival === null ? "" : `in ${duration(arrival - store.planner.now)}`,
    note: isTroubled ? message : notes.filter(Boolean).join(" · "),
    done,
    cancels: key,
  };
}

/** @param {import("./store.js").Vehicle} vehicle @returns {Row} */
function vehicleRow({ name, role, activity, message, level }) {
  const kind = { unable: "troubled", silent: "" }[activity] ?? role;
  return { key: name, kind, name, note: message, figure: level, selection: { vehicle: name } };
}

/** @param {string} key @param {import("./store.js").Impediment} it @param {number} now @returns {Row} */
function impedimentRow(key, it, now) {
  const note = terms(it) + (it.expires ? ` · lapses in ${duration(it.expires - now)}` : "");
  return {
    key,
    kind: "impeded",
    name: roadName(it.from, it.to),
    note,
    figure: it.kind?.slice(0, 20),
    selection: { road: [it.from, it.to] },
  };
}

/** @param {string} id @param {Row[]} rows @param {Handlers} handlers */
function showRows(id, rows, handlers) {
  const more = { key: "", kind: "", name: `and ${rows.length - MOST_ROWS} more`, note: "" };
  const shown = rows.length > MOST_ROWS ? [...rows.slice(0, MOST_ROWS), more] : rows;
  reconcile(byId(id), shown, makeRow, (element, row) => updateRow(element, row, handlers));
}

function makeRow() {
  const row = make("li");
  const bar = Object.assign(make("div", "bar"), { role: "progressbar", ariaLabel: "Progress" });
  row.append(
    make("button", "name"),
    make("span", "figure"),
    bar,
    make("span", "note"),
    make("button", "cancel command", "Cancel"),
  );
  return row;
}

/** @param {HTMLElement} element @param {Row} row @param {Handlers} handlers */
function updateRow(element, { kind, name, figure = "", note, done, cancels, selection }, handlers) {
  const [title, aside, bar, remark, cancel] = /** @type {HTMLElement[]} */ ([...element.children]);
  element.className = `row ${kind}`;
  setText(title, name);
  setText(aside, figure);
  setText(remark, note);
  title.onclick = () => selection && handlers.choose(selection);
  bar.hidden = done === undefined;
  const percent = String(Math.round(100 * (done ?? 0)));
  if (bar.ariaValueNow !== percent) {
    bar.ariaValueNow = percent;
    bar.style.setProperty("--done", `${percent}%`);
  }
  cancel.hidden = !cancels;
  cancel.ariaLabel = `Cancel ${name}`;
  cancel.onclick = () => cancels && handlers.cancel(cancels);
}
