/** Returning to the event loop, on any JavaScript host. */

/** Calls back once the event loop has had a turn. Browsers clamp `setTimeout`, so that is the last resort. */
export function afterEventLoopTurn(callback: () => void): void {
  const { setImmediate } = globalThis as { setImmediate?: (callback: () => void) => unknown };
  if (setImmediate !== undefined) setImmediate(callback);
  else if (typeof MessageChannel === "undefined") setTimeout(callback, 0);
  else {
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener("message", () => {
      port1.close();
      callback();
    });
    port1.start();
    port2.postMessage(null);
  }
}

/** Beneath a promise's callback, V8 does not work out where each `throw` came from, which halves its cost. */
export function whereThrowingIsCheap<T>(action: () => T | Promise<T>): Promise<T> {
  return Promise.resolve().then(action);
}
