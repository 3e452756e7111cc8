// Wires the page's parts together, and says when its data is stale.

import { Actions } from "./actions.js";
import { byId, input, setText } from "./dom.js";
import { listenForGestures } from "./gestures.js";
import { Link } from "./link.js";
import { showPanel } from "./panel.js";
import { Scene } from "./scene.js";
import { listenForSearches } from "./search.js";
import { Site } from "./site.js";
import { Store } from "./store.js";
import { duration } from "./words.js";

/** Milliseconds. */
const LONGEST_SILENCE = 3000;
const PANEL_PERIOD = 500;

const store = new Store();
const link = new Link();
/** Exported for the browser tests, which need to know where on the page a place is. */
export const scene = new Scene(store);
const actions = new Actions(scene, link);
let shownMap = "";

/** @param {import("./scene.js").Selection} selection */
function choose(selection) {
  scene.reveal(selection);
  actions.select(selection, true);
}

async function update() {
  const changes = await link.get("changes", `?since=${store.version}`);
  if (!changes) return false;
  scene.update(store.apply(changes));
  if (changes.whole) refresh();
  const { map } = store.single;
  if (map === shownMap) return true;
  const columns = await link.get("map");
  if (!columns) return false;
  scene.setSite(new Site(columns));
  shownMap = map;
  return true;
}

/** Why what is shown cannot be trusted, if so. */
function staleness() {
  const silence = performance.now() - link.heard;
  const age = (/** @type {number} */ seconds) =>
    Number.isFinite(seconds) ? ` What you see is ${duration(seconds)} old.` : "";
  if (link.failure === 401)
    return sessionStorage.getItem("token") ? "That token is wrong." : "Not connected.";
  if (link.failure === null && store.single.map !== shownMap) return "Loading the map.";
  if (link.failure !== null || silence > LONGEST_SILENCE)
    return `No connection to the console; trying again.${age(silence / 1000)}`;
  if (store.planner.silence === null) return "The planner has not been heard yet.";
  return store.planner.stale ? `The planner is not answering.${age(store.planner.silence)}` : "";
}

function refresh() {
  const stale = staleness();
  document.body.classList.toggle("stale", stale !== "");
  document.body.classList.toggle("read-only", store.single.read_only);
  setText(byId("stale"), stale);
  setText(byId("link"), stale ? "Stale" : "Live");
  byId("link").classList.toggle("live", !stale);
  byId("stale").hidden = !stale;
  byId("login").hidden = link.failure !== 401;
  byId("read-only").hidden = !store.single.read_only || store.version === 0;
  byId("traffic").hidden = byId("planned").hidden = !store.single.single_file;
  showPanel(store, { choose, cancel: (mission) => actions.cancel(mission) });
  actions.refresh();
}

byId("login").onsubmit = (event) => {
  event.preventDefault();
  link.setToken(input("token").value);
};
listenForGestures(scene, (left, top) => actions.select(scene.pick(left, top, actions.wantsGoal())));
listenForSearches(scene, choose);
setInterval(refresh, PANEL_PERIOD);
link.repeat(update);
