// A glove bounces. The second touch would undo a tick, or press whatever the next screen has put under the finger.
// It is told by time and place, as Safari does not count a finger's taps.

const WITHIN_MS = 450;
const WITHIN_PX = 24;

export function ignoreDoubleTaps() {
  let [tapped, touch] = [null, null];
  addEventListener("pointerdown", (event) => (touch = event.pointerType === "touch" ? event : null), true);
  addEventListener("pointercancel", () => (touch = null), true);
  const onClick = (event) => {
    // A label passes its click on to its input, with no touch of its own.
    if (!touch) return;
    const isRepeat = tapped && touch.timeStamp - tapped.at < WITHIN_MS && Math.hypot(touch.clientX - tapped.x, touch.clientY - tapped.y) < WITHIN_PX;
    [tapped, touch] = [{ at: event.timeStamp, x: touch.clientX, y: touch.clientY }, null];
    if (!isRepeat) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  addEventListener("click", onClick, true);
}
