// The outbox. An item is "waiting" or "refused" until the server confirms its id, and then "stored".
// It leaves only when its photos are confirmed too and a bundle that holds it has arrived.

import { DAY, iso } from "./clock.js";
import { FORMAT, changed, draftKey, state, write } from "./store.js";

export const queued = (type) => state.queue.filter((item) => item.format === FORMAT && item.type === type);

export const unsentPhotos = (item) => item.photos.filter((photo) => photo.state !== "stored");

export const isSent = (item) => item.format === FORMAT && item.state === "stored" && !unsentPhotos(item).length;

export const isRefused = (item) => item.state === "refused" || item.photos?.some((photo) => photo.state === "refused");

/** The queued item that must be stored before this one can go, if any. */
export const heldBackBy = (item) => state.queue.find(({ id, state }) => id && state !== "stored" && (id === item.after || item.needs?.includes(id)));

function newItem({ type, label, url = null, body = null, subject = null, after = null, needs = [], form }, photos, draft) {
  if (url && !body?.id) throw new Error("A queued item needs an id, by which the server confirms it.");
  return {
    format: FORMAT,
    project: state.project,
    author: draft?.author ?? state.bundle.user,
    entered_at: iso(),
    id: body?.id ?? null,
    type,
    label,
    url,
    body,
    subject,
    after,
    needs,
    state: url ? "waiting" : "stored",
    refusal: null,
    photos: photos.map((photo) => ({ ...photo, state: "waiting", refusal: null })),
    form: form ?? (draft && { route: draft.route, raw: draft.raw, initial: draft.initial, units: draft.units }),
  };
}

/**
 * A form passes its `draft`, which becomes the items in one transaction: there is never both, or neither.
 * A photo goes with the item of its `part` of the form, or else with the first.
 */
export async function enqueueAll(given, draft = null) {
  const ownerOf = (photo) => given.find(({ part }) => part === photo.part) ?? given[0];
  const items = given.map((one) => newItem(one, (draft?.photos ?? []).filter((photo) => ownerOf(photo) === one), draft));
  await write(["queue", "drafts"], async (queue, drafts) => {
    const mended = draft?.mends && (await queue.get(draft.mends));
    for (const item of items) await queue.put(mended?.state === "refused" && item === items[0] ? { ...item, seq: mended.seq } : item);
    if (draft) await drafts.delete(draftKey(draft));
  });
  // The items are safe. To fail here would have the form save them again.
  await changed().catch(reportError);
  dispatchEvent(new Event("bondline:queued"));
  return items;
}

export const enqueue = async (item, draft = null) => (await enqueueAll([item], draft))[0];

/** Alter the item as it is stored now, which another tab may have changed or finished with. */
export async function amend({ seq }, alter) {
  await write(["queue"], async (queue) => {
    const item = await queue.get(seq);
    if (!item) return;
    alter(item);
    await queue.put(item);
  });
  await changed();
}

export async function remove(items) {
  if (!items.length) return;
  await write(["queue", "photos"], (queue, photos) =>
    Promise.all(items.flatMap((item) => [queue.delete(item.seq), ...item.photos.map(({ id }) => photos.delete(id))])),
  );
  await changed();
}

/** Free the photos of discarded drafts. A recent one may belong to a form that another tab still shows. */
export function sweepPhotos() {
  return write(["queue", "drafts", "photos"], async (queue, drafts, photos) => {
    const holders = [...(await queue.getAll()), ...(await drafts.getAll())];
    if (holders.some((holder) => holder.format !== FORMAT)) return;
    const used = new Set(holders.flatMap((holder) => holder.photos.map(({ id }) => id)));
    const unused = (await photos.getAllKeys()).filter((id) => !used.has(id) && parseInt(id) < Date.now() - DAY);
    await Promise.all(unused.map((id) => photos.delete(id)));
  });
}
