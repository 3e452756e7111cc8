// All talk with the server.

/**
 * @typedef {{name: string, role: string, waypoints: {x: number, y: number, level: string, arrive: number, repairs: boolean}[]}} Route
 * @typedef {{cost: number, optimal: boolean, vehicles: Route[]}} Plan
 * @typedef {{ok: boolean, code: string, message: string, plan?: Plan}} Answer
 */

/** Milliseconds. The next request starts only after the last, so a slow page just asks less often. */
const PERIOD = 200;
const RETRY = 1000;
const PATIENCE = { changes: 15_000, map: 120_000, command: 50_000 };

export class Link {
  /** When the server last answered, by `performance.now()`. */
  heard = -Infinity;
  /** The HTTP status of the last failure, or 0 where there was none to get. */
  failure = /** @type {?number} */ (null);

  constructor() {
    // A fragment never leaves the browser.
    const token = /^#token=(.*)/.exec(location.hash)?.[1];
    if (token) {
      this.setToken(token);
      history.replaceState(null, "", location.pathname);
    }
  }

  /** @param {string} token */
  setToken(token) {
    sessionStorage.setItem("token", token.replace(/[^!-~]/g, ""));
  }

  /** @param {keyof typeof PATIENCE} name @param {RequestInit} options */
  #fetch(name, query = "", options = {}) {
    const token = sessionStorage.getItem("token");
    const headers = {
      "Content-Type": "application/json",
      ...(token && { Authorization: `Bearer ${token}` }),
    };
    return fetch(`api/${name}${query}`, { headers, signal: AbortSignal.timeout(PATIENCE[name]), ...options });
  }

  /**
   * Returns null on a failure.
   * @param {"changes" | "map"} name
   */
  async get(name, query = "") {
    try {
      const response = await this.#fetch(name, query);
      const value = response.ok ? await response.json() : null;
      this.failure = response.ok ? null : response.status;
      if (response.ok) this.heard = performance.now();
      return value;
    } catch {
      this.failure = 0;
      return null;
    }
  }

  /**
   * Runs `step` for ever. It returns whether it succeeded.
   * @param {() => Promise<boolean>} step
   */
  async repeat(step) {
    for (;;) {
      const succeeded = await step().catch(reportError);
      await new Promise((resolve) => setTimeout(resolve, succeeded ? PERIOD : RETRY));
    }
  }

  /**
   * @param {object} command
   * @returns {Promise<Answer>}
   */
  async send(command) {
    try {
      const response = await this.#fetch("command", "", { method: "POST", body: JSON.stringify(command) });
      return await response.json();
    } catch {
      const message = "The console did not answer, so the command may or may not have been carried out.";
      return { ok: false, code: "no_answer", message };
    }
  }
}
