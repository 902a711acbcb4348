/**
 * A worker between the program's and the page. The program cannot gather its own output: what it held back would be
 * stuck behind a long native call, and lost at Stop. So it sends every piece here, and the page gets them in batches.
 */
import type { Relayed, Report, Stream } from "./messages.ts";

const BATCH_MS = 30;
/** About what a terminal draws without holding up the page. Of a longer batch, only the end is shown. */
const LARGEST_BATCH = 100_000;

function relay(port: MessagePort, worker: number): void {
  let pieces: [Stream, string][] = [];
  let size = 0;
  let hasDropped = false;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const pass = (report: Report): void => postMessage({ worker, report } satisfies Relayed);
  const trim = (): void => {
    while (size > LARGEST_BATCH) {
      const cut = Math.min(pieces[0][1].length, size - LARGEST_BATCH);
      pieces[0][1] = pieces[0][1].slice(cut);
      if (pieces[0][1] === "") pieces.shift();
      size -= cut;
      hasDropped = true;
    }
  };
  const flush = (): void => {
    clearTimeout(timer);
    trim();
    if (pieces.length > 0) pass({ kind: "output", pieces, hasDropped });
    [pieces, size, hasDropped, timer] = [[], 0, false, undefined];
  };
  port.addEventListener("message", ({ data }: MessageEvent<Report | [Stream, string]>) => {
    if (!Array.isArray(data)) return (flush(), pass(data));
    const last = pieces.at(-1);
    if (last?.[0] === data[0]) last[1] += data[1];
    else pieces.push(data);
    size += data[1].length;
    if (size > 4 * LARGEST_BATCH) trim();
    timer ??= setTimeout(flush, BATCH_MS);
  });
  port.start();
}

addEventListener("message", ({ data, ports }: MessageEvent<number>) => relay(ports[0], data));
