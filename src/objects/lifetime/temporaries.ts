/** How a built-in tells that it is done with an iterator. The VM closes it if nothing else can hold it. */
import type { PyIterator } from "../model/values.ts";

export const temporaries: {
  /** How many generators are waiting for that. */
  open: number;
  release(iterator: PyIterator): void;
} = { open: 0, release: () => {} };

export function doneWith(iterator: PyIterator): void {
  if (temporaries.open > 0) temporaries.release(iterator);
}
