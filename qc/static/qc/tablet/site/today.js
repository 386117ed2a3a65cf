// The zones that are ticked on today's sheet.

import { HOUR, iso, ms } from "../clock.js";
import { href } from "../router.js";
import { keepNote, state } from "../store.js";

// A night shift keeps its ticks past midnight.
const SHIFT_MS = 12 * HOUR;

export const lastTicked = (site) => (state.notes.get("shift")?.zones ?? []).filter((code) => site.zones.has(code) && !site.zones.get(code).closed);

export function todaysZones(site) {
  const at = state.notes.get("shift")?.at;
  return at && (site.day(at) === site.day(Date.now()) || Math.abs(Date.now() - ms(at)) < SHIFT_MS) ? lastTicked(site) : [];
}

export const tickZones = (zones) => keepNote("shift", { at: iso(), zones });

/** Where work in a zone leads back to: the sheet if the zone is on it, or else the zone. */
export const homeOf = (site, code) => (!code || todaysZones(site).includes(code) ? href() : href("zone", code));
