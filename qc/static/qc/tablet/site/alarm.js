// Getting a timer's warning to someone who is not looking: sound, and a screen that stays on.

import { announce } from "../store.js";

const alarmed = new Set();
let speaker = null;
let lock = null;
let isAsking = false;

// An app on the home screen has no wake lock before iPadOS 18.4, which also brought the cookie store.
const hasWakeLock = () => Boolean(navigator.wakeLock) && !(navigator.standalone && !("cookieStore" in globalThis));

/** `status` is "unasked", "held", "refused" (a tap asks again) or "unsupported". */
export const wake = { status: hasWakeLock() ? "unasked" : "unsupported" };

function become(status) {
  wake.status = status;
  announce();
}

async function askToStayAwake() {
  if (lock || isAsking || document.hidden || wake.status === "unsupported") return;
  isAsking = true;
  try {
    lock = await navigator.wakeLock.request("screen");
    lock.addEventListener("release", () => ((lock = null), become("unasked")));
    become("held");
  } catch {
    become("refused");
  } finally {
    isAsking = false;
  }
}

/** Call it within a tap: only then does Safari grant a wake lock, or any browser let sound play. */
export function arm() {
  (speaker ??= new AudioContext()).resume().catch(() => {});
  askToStayAwake();
}

/** A sleeping tablet cannot warn, so the screen stays on while a mix has time left. */
export function stayAwake(isWanted) {
  if (!isWanted) lock?.release();
  else if (wake.status === "unasked") askToStayAwake();
}

export function alarm({ id, tone }) {
  if (tone === "plain" || alarmed.has(id + tone)) return;
  alarmed.add(id + tone);
  if (!speaker) return;
  navigator.vibrate?.([400, 200, 400, 200, 400]);
  for (const start of [0, 0.6, 1.2]) {
    const beep = new OscillatorNode(speaker, { frequency: tone === "bad" ? 1320 : 880, type: "square" });
    beep.connect(speaker.destination);
    beep.start(speaker.currentTime + start);
    beep.stop(speaker.currentTime + start + 0.35);
  }
}
