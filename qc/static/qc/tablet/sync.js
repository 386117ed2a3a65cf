// Talking to the server. Only JSON that names what was sent counts as a confirmation: a status
// proves nothing, since a Wi-Fi portal answers 200 to everything.

import { bundleQuery, completed } from "./bundle.js";
import { iso, ms } from "./clock.js";
import { keepFiles } from "./offline.js";
import { photoBlob } from "./photos.js";
import { amend, heldBackBy, isSent, remove } from "./queue.js";
import { FORMAT, announce, isFull, keepBundle, keepNote, state } from "./store.js";
import { gettext } from "./words.js";

const EVERY_MS = 60_000;
const PATIENCE_MS = { session: 15_000, item: 60_000, large: 300_000 };
const REFUSALS = [400, 403, 404, 409, 413, 415, 422];

/** `status` is "unknown", "online", "offline", "signed_out", "no_access", "trouble", "full" or "no_storage". */
export const connection = { status: "unknown", busy: false };

const followUps = new Map();
let again = false;

/** `follow(item, answer)` runs when the server confirms an item of this type, and gives new fields for the item. */
export const whenStored = (type, follow) => followUps.set(type, follow);

class Interrupted extends Error {
  constructor(status) {
    super(status);
    this.status = status;
  }
}

async function request(url, patience, options = {}) {
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), patience);
  try {
    const headers = { Accept: "application/json", ...options.headers };
    const reply = await fetch(url, { ...options, headers, cache: "no-store", redirect: "manual", signal: stop.signal });
    const json = reply.headers.get("Content-Type")?.includes("json") ? await reply.json() : null;
    return { status: reply.status, ok: reply.ok, json };
  } catch {
    throw new Interrupted("offline");
  } finally {
    clearTimeout(timer);
  }
}

/** Who is signed in now. The CSRF token changes at each sign-in, so it also ties what follows to that person. */
async function openSession() {
  const asked = Date.now();
  const { status, json } = await request(`${state.api}tablet/session/`, PATIENCE_MS.session);
  if (json?.detail && [401, 403].includes(status)) throw new Interrupted("signed_out");
  if (json?.detail && status === 404) {
    if (state.bundle) await keepBundle(null);
    throw new Interrupted("no_access");
  }
  if (!json?.user || !json.csrf_token) throw new Interrupted(status >= 500 ? "trouble" : "offline");
  if (state.bundle && state.bundle.user !== json.user) await keepBundle(null);
  return { ...json, skew_ms: (asked + Date.now()) / 2 - ms(json.time) };
}

async function post(session, url, patience, body, headers = {}) {
  const send = () =>
    request(url, patience, {
      method: "POST",
      body,
      headers: {
        ...headers,
        "X-CSRFToken": session.csrf_token,
        "X-Bondline-Author": encodeURIComponent(session.user),
        "X-Device-Time": iso(),
      },
    });
  const reply = await send();
  if (![401, 403].includes(reply.status)) return reply;
  // Either the session has just ended or the role is gone. Only the second is a refusal.
  const renewed = await openSession();
  if (renewed.user !== session.user) throw new Interrupted("signed_out");
  Object.assign(session, renewed);
  return send();
}

/** What a reply makes of an item or a photo: new fields for it, or null if it is still waiting. */
function outcome({ status, ok, json }, confirms) {
  if (ok && json && confirms(json)) return { state: "stored", refusal: null };
  if (!REFUSALS.includes(status) || !(json?.detail || json?.errors)) return null;
  return { state: "refused", refusal: { status, detail: json.detail ?? "", errors: json.errors ?? {}, ...(json.ncr && { ncr: json.ncr }) } };
}

async function sendItem(session, item) {
  const body = JSON.stringify(item.body);
  const reply = await post(session, item.url, PATIENCE_MS.item, body, { "Content-Type": "application/json" });
  const result = outcome(reply, (json) => json.id === item.id);
  if (result?.state === "stored") Object.assign(result, await followUps.get(item.type)?.(item, reply.json));
  // If another tab has mended the item meanwhile, this reply is not about what it now says.
  if (result) await amend(item, (kept) => JSON.stringify(kept.body) === body && Object.assign(kept, result));
  return Boolean(result);
}

async function sendPhoto(session, item, photo) {
  const blob = await photoBlob(photo);
  let result = { state: "refused", refusal: { detail: gettext("The browser has lost this photo. Take it again."), errors: {} } };
  if (blob) {
    const body = new FormData();
    body.set("subject", item.subject);
    body.set("file", blob, photo.name);
    const isOurs = (json) =>
      json.subject === item.subject && json.size === photo.size && (!photo.sha256 || json.sha256 === photo.sha256);
    result = outcome(await post(session, `${state.api}attachments/`, PATIENCE_MS.large, body), isOurs);
  }
  if (result) await amend(item, (kept) => Object.assign(kept.photos.find(({ id }) => id === photo.id) ?? {}, result));
  return Boolean(result);
}

const workOf = (session) => state.queue.filter((item) => item.format === FORMAT && item.author === session.user);

/** One that the server stumbles over never blocks the rest. */
async function sendItems(session) {
  const answered = [];
  for (const { seq } of workOf(session)) {
    // An earlier item's answer may have altered it.
    const item = state.queue.find((one) => one.seq === seq);
    if (item?.state === "waiting" && !heldBackBy(item)) answered.push(await sendItem(session, item));
  }
  return answered;
}

/** Photos are slow, so they make way for a record that is saved meanwhile. */
async function sendPhotos(session) {
  const answered = [];
  for (const item of workOf(session).filter((item) => item.state === "stored" && !heldBackBy(item))) {
    for (const photo of item.photos.filter(({ state }) => state === "waiting")) {
      if (again && answered.length) return answered;
      answered.push(await sendPhoto(session, item, photo));
    }
  }
  return answered;
}

async function fetchBundle(session) {
  const held = state.bundle;
  const { json } = await request(`${state.api}tablet/${bundleQuery(held)}`, PATIENCE_MS.large);
  if (json?.format !== FORMAT || json.user !== session.user) throw new Interrupted("trouble");
  await keepBundle(completed(held, json));
  session.version = json.version;
}

/** What was sent leaves the queue only once the tablet holds a bundle that has it. */
async function catchUp(session, hasWritten) {
  const sent = state.queue.filter(isSent);
  if (hasWritten || sent.length || session.version !== state.bundle?.version) await fetchBundle(session);
  await remove(sent);
}

/** The server's verdicts come back before any photo goes: they may say to stop. */
async function exchange() {
  const session = await openSession();
  if (["unknown", "offline", "signed_out"].includes(connection.status)) connection.status = "online";
  announce();
  if (!state.bundle) await fetchBundle(session);
  const items = await sendItems(session);
  await catchUp(session, items.length > 0);
  await keepNote("contact", { at: iso(), skew_ms: session.skew_ms });
  const photos = await sendPhotos(session);
  await catchUp(session, false);
  keepFiles(state.bundle?.files ?? []);
  return [...items, ...photos].every(Boolean) ? "online" : "trouble";
}

/** Send what is waiting, then fetch what is new. Asked while it runs, it goes round once more. */
export async function sync() {
  again = true;
  if (connection.busy) return;
  connection.busy = true;
  announce();
  try {
    while (again) {
      again = false;
      try {
        connection.status = await exchange();
      } catch (error) {
        if (!(error instanceof Interrupted || error instanceof DOMException)) throw error;
        connection.status = error.status ?? (isFull(error) ? "full" : "no_storage");
      }
    }
  } finally {
    connection.busy = false;
    announce();
  }
}

/** Safari has no Background Sync, so the page itself sends, whenever there may be a way through. */
export function keepInSync() {
  const ifShown = () => document.hidden || sync();
  addEventListener("online", sync);
  addEventListener("offline", sync);
  addEventListener("bondline:queued", sync);
  document.addEventListener("visibilitychange", ifShown);
  setInterval(ifShown, EVERY_MS);
  sync();
}
