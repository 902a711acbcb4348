/**
 * A direct import takes no lock, since it begins while there is one thread. If another starts before it ends, that one
 * takes importlib's lock on the importer's behalf, and so waits for the module like any other.
 */
import type { Value } from "../../objects/model/object.ts";
import { perInterpreter } from "../../objects/model/state.ts";
import type { PyList } from "../../objects/model/values.ts";
import { getAttr, setAttr } from "../../objects/protocol/attribute.ts";
import { call, callMethod } from "../../objects/protocol/call.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { currentInterpreter } from "../interpreter.ts";
import { currentScheduler } from "../threads/scheduler.ts";
import type { Thread } from "../threads/thread.ts";

interface OpenImport {
  readonly name: string;
  readonly thread: Thread | null;
  lock: Value;
}

const openImports = perInterpreter(() => {
  currentScheduler().greetThread = lockOpenImports;
  return new Set<OpenImport>();
});

function lockOpenImports(): void {
  for (const open of openImports()) {
    if (open.thread === null || open.thread.isFinished) openImports().delete(open);
    else if (open.lock === null) {
      open.lock = barrier(() => call(currentInterpreter().importlib!.get("_get_module_lock")!, [open.name]));
      barrier(setAttr, open.lock, "owner", open.thread.identity.ident);
      // The importer may hold it already, for a submodule that imports its package.
      (barrier(getAttr, open.lock, "count") as PyList).items.push(true);
    }
  }
}

/** Gives the function to call when the import is over. */
export function beginImport(name: string): () => Resumable<Value | void> {
  const open: OpenImport = { name, thread: currentScheduler().running, lock: null };
  openImports().add(open);
  return () => {
    openImports().delete(open);
    if (open.lock !== null) wait(callMethod(open.lock, "release"));
  };
}
