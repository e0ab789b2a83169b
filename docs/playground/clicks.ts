/** Two taps count as a double one within this time and distance. Safari does not count them for the page. */
const DOUBLE_TAP_MS = 500;
const DOUBLE_TAP_PIXELS = 20;

let lastPress: PointerEvent | null = null;
let isSecondTap = false;
let isGuarding = false;

/**
 * Ignores the rest of a double click, a double tap or a held key. Call it from an action that moves something else
 * under the pointer or into focus, which the user has not chosen.
 */
export function ignoreRepeats(): void {
  isGuarding = true;
}

export function listenForRepeats(): void {
  const options = { capture: true };
  const onPress = (event: PointerEvent): void => {
    const last = lastPress;
    lastPress = event;
    isSecondTap =
      event.pointerType === "touch" &&
      last !== null &&
      event.timeStamp - last.timeStamp < DOUBLE_TAP_MS &&
      Math.hypot(event.screenX - last.screenX, event.screenY - last.screenY) < DOUBLE_TAP_PIXELS;
  };
  const filter = (event: MouseEvent | KeyboardEvent): void => {
    if (!isGuarding) return;
    if (event instanceof KeyboardEvent ? event.repeat : event.detail > 1 || (event.detail === 1 && isSecondTap)) {
      event.preventDefault();
      event.stopPropagation();
    } else if (event.type !== "click") isGuarding = false;
  };
  addEventListener("pointerdown", onPress, options);
  for (const type of ["mousedown", "click", "keydown"] as const) addEventListener(type, filter, options);
}
