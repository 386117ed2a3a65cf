// From a record to the outbox: the query before it, the item, and what is remembered and shown after it.

import { iso } from "../clock.js";
import { h, toast } from "../dom.js";
import { toRaw } from "../forms/values.js";
import { queued } from "../queue.js";
import { href, slotted } from "../router.js";
import { doubtsAbout } from "../rules/doubts.js";
import { guarded, state } from "../store.js";
import { gettext, ngettext } from "../words.js";
import { zonesOf, zonesParam, zonesText } from "./coverage.js";
import { currentSite, recall, remember } from "./current.js";
import { measureOf } from "./fields.js";
import { instantFindings, instantVerdict } from "./instant.js";
import { whatFollows } from "./ncr-rows.js";
import { messages } from "./verdict.js";

export const TYPING = "(being typed)";

const labelOf = (site, record, code) => [zonesText(zonesOf(record)) || code, site.kinds[record.kind].label].filter(Boolean).join(" · ");

/** Each place in a record that names a batch, an instrument or a worker, as [register, holder, key]. */
export function* namesIn(site, body) {
  if (body.instrument) yield ["instrument", body, "instrument"];
  for (const { name, ref, many } of site.kinds[body.kind]?.fields ?? []) {
    if (!["batch", "instrument", "worker"].includes(ref) || body.values[name] == null) continue;
    if (many) for (const index of body.values[name].keys()) yield [ref, body.values[name], index];
    else yield [ref, body.values, name];
  }
}

/** It waits for any entry that it names and that was added on this tablet. */
export function recordItem(site, record, code) {
  const isNamed = ({ body }) => [...namesIn(site, record)].some(([register, holder, key]) => register === body.register && holder[key] === body.data.code);
  const needs = queued("entry").filter(isNamed).map(({ id }) => id);
  return { type: "record", label: labelOf(site, record, code), url: `${state.api}records/`, body: { ...record, entered_at: iso() }, subject: `record:${record.id}`, needs };
}

/** For a record that was not made in its kind's own form. If the server refuses it, that form mends it. */
export function mendableItem(site, record) {
  const initial = { ...record, ...record.values };
  const raw = toRaw([...site.data.envelope.filter(({ name }) => name !== "values"), ...site.kinds[record.kind].fields], initial, state.units);
  const route = href("new", record.kind, { zone: record.zone, zones: record.zones && zonesParam(record.zones) });
  return { ...recordItem(site, record), form: { route, raw, initial, units: state.bundle.units } };
}

const withThem = (records) => {
  const site = currentSite().plus(...records);
  return [site, records.map(({ id }) => site.record(id))];
};

/** The verdict on records that are not saved yet. `code` is the zone that a mix is meant for. */
export const trial = (records, code) => instantVerdict(...withThem(records), code);

/** What to ask about before saving: a failing value, which may be a slip, and what cannot all be true. */
export function queriesAbout(records, code) {
  const [site, tried] = withThem(records);
  // That the zone is a no-go says nothing of what was typed.
  const failing = instantFindings(site, tried, code).filter((found) => found.rule && !found.resolved && (found.outcome === "fail" || found.do_not_bond));
  const doubts = tried.flatMap((record) => doubtsAbout(site, record));
  return [...new Set([...messages(failing), ...doubts.map(({ message }) => message)])];
}

export async function rememberChoices(site, { kind, zone, instrument, values }) {
  const choices = {
    zone,
    crew: kind === "application" ? values.crew : null,
    [`instrument:${measureOf(site, kind) ?? kind}`]: instrument,
    [`method:${kind}`]: values.method,
    [`diameter:${kind}`]: values.diameter_mm,
  };
  if (values.failure) choices[`by_load:${kind}`] = values.load_kn != null;
  const used = { mix: values.batch, application: values.frp_batch }[kind];
  if (used) choices[`batch:${site.batches.get(used)?.product}`] = used;
  const changes = Object.entries(choices).filter(([key, value]) => value != null && JSON.stringify(value) !== JSON.stringify(recall(key)));
  await Promise.all(changes.map(([key, value]) => remember(key, value)));
}

/** Call it after `go`. */
export function showSaved(bodies, code, ...actions) {
  const site = currentSite();
  const words =
    bodies.length === 1
      ? gettext("%(kind)s saved on the tablet.", { kind: site.kinds[bodies[0].kind].label })
      : ngettext("%(count)s record saved on the tablet.", "%(count)s records saved on the tablet.", bodies.length);
  const saved = h("div", { class: "split" }, h("p", { class: "muted" }, words), h("div", { class: "actions" }, bodies.length === 1 && slotted("saved", bodies[0]), actions));
  const records = bodies.map(({ id }) => site.record(id));
  toast(guarded(() => instantVerdict(site, records, code, [whatFollows(site, instantFindings(site, records, code)), saved]), () => saved));
}
