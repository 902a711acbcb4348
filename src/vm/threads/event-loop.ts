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
