// Times and impediments as people read them.

/** @param {number} seconds */
export function duration(seconds) {
  const whole = Math.max(0, Math.round(seconds));
  if (whole < 600) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

/** @param {string} from @param {string} to */
export const roadName = (from, to) => `${from} – ${to}`;

/** @param {import("./store.js").Impediment} it */
export function terms(it) {
  if (it.blocks_convoy && it.blocks_service) return "closed to all";
  const convoy = it.blocks_convoy ? "blocks convoys" : `convoy +${duration(it.convoy_delay)}`;
  const service = it.blocks_service ? "blocks service" : `service +${duration(it.service_delay)}`;
  return `${convoy}, ${service}`;
}

/** @param {import("./store.js").Saving} saving */
export function saved({ seconds, made_possible: count }) {
  const parts = [];
  if (seconds >= 0.5) parts.push(`saved ${duration(seconds)}`);
  if (count > 0) parts.push(`made ${count} ${count === 1 ? "mission" : "missions"} possible`);
  return parts.length > 0 ? `Help has ${parts.join(" and ")}` : "";
}
