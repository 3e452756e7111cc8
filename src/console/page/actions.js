// The card for what is selected, and the commands that it sends.

import { byId, input, make, reconcile, setText } from "./dom.js";
import { duration, roadName, terms } from "./words.js";

/**
 * @typedef {import("./scene.js").Selection} Selection
 * @typedef {import("./link.js").Answer} Answer
 */

const FORMS = ["place", "service", "lane", "mission"];
/** A new report starts as a spill that is worth a service vehicle's trip. */
const USUAL = {
  convoy_delay: 60,
  service_delay: 8,
  blocks_convoy: false,
  blocks_service: false,
  kind: null,
  expires: null,
};

export class Actions {
  /** Which of `FORMS` is shown, if any. */
  #form = "";
  /** Counts the operator's steps, so that a late preview does not land on a later one. */
  #step = 0;
  #isSending = false;

  /** @param {import("./scene.js").Scene} scene @param {import("./link.js").Link} link */
  constructor(scene, link) {
    this.scene = scene;
    this.store = scene.store;
    this.link = link;
    const onSubmit = (/** @type {string} */ id, /** @type {() => unknown} */ act) => {
      byId(id).onsubmit = (event) => {
        event.preventDefault();
        act();
      };
    };
    onSubmit("lane", () => this.#report());
    onSubmit("mission", () => this.#preview());
    byId("clear").onclick = () => this.#command({ clear: this.#ends() });
    byId("start").onclick = () => this.#command({ plan: this.#request() });
    byId("start-alone").onclick = () => this.#command({ plan: { ...this.#request(), unassisted: true } });
    byId("new-mission").onclick = () => this.#openMission(this.#usualConvoy(), "", true);
    byId("send-here").onclick = () =>
      this.#openMission(this.#usualConvoy(), scene.selection.place ?? "", true);
    byId("close").onclick = () => this.close();
    byId("mission").oninput = ({ target }) => {
      this.#withdrawOffer();
      if (target instanceof HTMLInputElement && target.list?.id === "places")
        this.#suggestPlaces(target.value);
    };
    document.addEventListener("keydown", ({ key }) => key === "Escape" && this.close());
  }

  /** Whether the next place that is chosen becomes a goal. */
  wantsGoal() {
    return this.#form === "mission" && !this.store.single.read_only;
  }

  /** @param {Selection} selection */
  select(selection, takesFocus = false) {
    const { vehicle, place, road } = selection;
    if (place !== undefined && this.wantsGoal()) {
      input("goal").value = place;
      /** @type {HTMLFormElement} */ (byId("mission")).requestSubmit();
    } else if (place !== undefined) this.#openPlace(place, takesFocus);
    else if (road) this.#openLane(road, takesFocus);
    else if (vehicle === undefined) this.#open("", {});
    else if (this.store.vehicle.get(vehicle)?.role === "convoy") this.#openMission(vehicle, "", takesFocus);
    else this.#open("service", selection, takesFocus ? "close" : "");
  }

  close() {
    const hadFocus = byId("card").contains(document.activeElement);
    this.#open("", {});
    if (hadFocus) byId("map").focus();
  }

  /** @param {string} mission */
  cancel(mission) {
    this.#command({ cancel: { mission } });
  }

  /** Brings the card's texts up to date. What the operator has typed stays. */
  refresh() {
    const { store } = this;
    const { vehicle = "", road } = this.scene.selection;
    const doing = store.vehicle.get(vehicle)?.message;
    setText(
      byId("hint"),
      store.single.read_only
        ? "Click a vehicle, a place or a lane to look at it."
        : "Click a convoy and then a place to plan a mission. Click a lane to report an impediment.",
    );
    setText(byId("service-name"), vehicle);
    setText(byId("service-doing"), doing ?? "");
    setText(byId("convoy-doing"), doing ? `${vehicle}: ${doing}` : "");
    if (!road) return;
    const impediment = store.impedimentBetween(...road);
    setText(byId("lane-state"), impediment ? `Impeded: ${terms(impediment)}` : "This road is free.");
    setText(byId("report"), impediment ? "Change" : "Report");
    byId("clear").hidden = !impediment;
  }

  /** @param {string} form @param {Selection} selection */
  #open(form, selection, focus = "") {
    this.#form = form;
    this.#step++;
    for (const id of FORMS) byId(id).hidden = id !== form;
    byId("hint").hidden = byId("new-mission").hidden = form !== "";
    byId("close").hidden = form === "";
    this.#say({ ok: true, message: "" });
    this.scene.mark(selection);
    this.refresh();
    if (form) byId("card").scrollIntoView({ block: "nearest" });
    if (focus) byId(this.store.single.read_only ? "close" : focus).focus();
  }

  /** @param {string} place @param {boolean} takesFocus */
  #openPlace(place, takesFocus) {
    const { site } = this.scene;
    const vertex = site.byId.get(place) ?? -1;
    const label = site.labels.get(vertex);
    setText(byId("place-name"), label ? `${label} (${place})` : place);
    const lanes = site.neighbours(vertex).map((other) => ({ key: site.ids[other] }));
    reconcile(
      byId("place-lanes"),
      lanes,
      () => make("button"),
      (button, { key }) => {
        setText(button, `Lane to ${key}`);
        button.onclick = () => this.#openLane([place, key], true);
      },
    );
    this.#open("place", { place });
    if (takesFocus) byId("place").querySelector("button")?.focus();
  }

  /** @param {[string, string]} road @param {boolean} takesFocus */
  #openLane(road, takesFocus) {
    const it = this.store.impedimentBetween(...road) ?? USUAL;
    setText(byId("lane-name"), roadName(...road));
    input("convoy-delay").value = String(it.convoy_delay);
    input("service-delay").value = String(it.service_delay);
    input("blocks-convoy").checked = it.blocks_convoy;
    input("blocks-service").checked = it.blocks_service;
    input("kind").value = it.kind ?? "";
    input("valid-for").value = it.expires
      ? String(Math.max(1, Math.ceil(it.expires - this.store.planner.now)))
      : "";
    this.#open("lane", { road }, takesFocus ? "convoy-delay" : "");
  }

  /** @param {string} convoy @param {string} goal @param {boolean} takesFocus */
  #openMission(convoy, goal, takesFocus) {
    [input("convoy").value, input("goal").value, input("from").value] = [convoy, goal, ""];
    byId("convoys").replaceChildren(...this.#convoys().map(({ name }) => new Option("", name)));
    this.#open("mission", { vehicle: convoy }, takesFocus ? (convoy ? "goal" : "convoy") : "");
    this.#withdrawOffer();
    if (convoy && goal) this.#preview();
  }

  #convoys() {
    return [...this.store.vehicle.values()].filter(({ role }) => role === "convoy");
  }

  /** Among several, the operator must choose. */
  #usualConvoy() {
    const convoys = this.#convoys();
    return convoys.length === 1 ? convoys[0].name : "";
  }

  /** @param {string} text */
  #suggestPlaces(text) {
    byId("places").replaceChildren(...this.scene.site.search(text, 8).map(([name]) => new Option("", name)));
  }

  #ends() {
    const [from, to] = this.scene.selection.road ?? [];
    return { from, to };
  }

  #report() {
    const report = {
      ...this.#ends(),
      convoy_delay: Number(input("convoy-delay").value),
      service_delay: Number(input("service-delay").value),
      blocks_convoy: input("blocks-convoy").checked,
      blocks_service: input("blocks-service").checked,
      kind: input("kind").value.trim(),
      valid_for: Number(input("valid-for").value),
    };
    this.#command({ report });
  }

  #request() {
    const place = (/** @type {string} */ id) => {
      const { value } = input(id);
      return this.scene.site.byId.has(value) ? value : value.trim();
    };
    return { convoy: input("convoy").value.trim(), goal: place("goal"), from: place("from") };
  }

  /** Only the plan that is shown can be started. */
  #withdrawOffer() {
    const { convoy, goal } = this.#request();
    this.#step++;
    for (const id of ["offer", "start", "start-alone"]) byId(id).hidden = true;
    this.#say({ ok: true, message: "" });
    this.scene.mark({ vehicle: convoy, place: goal });
    this.refresh();
  }

  async #preview() {
    this.#withdrawOffer();
    const [step, request] = [this.#step, { ...this.#request(), dry_run: true }];
    this.#say({ ok: true, message: "Planning…" });
    const ask = (/** @type {boolean} */ unassisted) => this.link.send({ plan: { ...request, unassisted } });
    const [helped, alone] = await Promise.all([ask(false), ask(true)]);
    if (step !== this.#step) return;
    this.#say(helped);
    if (!helped.plan) return;
    for (const [row, { plan, code }] of Object.entries({ helped, alone })) {
      const none = code === "unreachable" ? "no way" : "unknown";
      setText(byId(`${row}-time`), plan ? duration(plan.vehicles[0].waypoints.at(-1)?.arrive ?? 0) : none);
      setText(byId(`${row}-cost`), plan ? duration(plan.cost) : "");
    }
    byId("offer").hidden = byId("start").hidden = false;
    byId("start-alone").hidden = !alone.plan || helped.plan.vehicles.length === 1;
    this.scene.mark(this.scene.selection, { helped: helped.plan, alone: alone.plan });
  }

  /**
   * A second click, while the first is on its way, sends nothing.
   * @param {object} command
   */
  async #command(command) {
    if (this.#isSending)
      return this.#say({ ok: false, message: "The last command has not been answered yet." });
    const step = this.#step;
    this.#isSending = true;
    this.#say({ ok: true, message: "Sending…" });
    const answer = await this.link.send(command);
    this.#isSending = false;
    if (answer.ok && step === this.#step) this.close();
    this.#say(answer);
    if (!answer.ok) byId("answer").scrollIntoView({ block: "nearest" });
  }

  /** @param {{ok: boolean, message: string}} answer */
  #say({ ok, message }) {
    setText(byId("answer"), message);
    byId("answer").classList.toggle("refused", !ok);
  }
}
