/** `_hosting`: the interpreter's side of a C program that embeds it (native/embedding.c, lib/_hosted.py). */
import type { PyException } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { fromJs } from "../objects/model/text.ts";
import { PyList } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { wait } from "../objects/protocol/suspension.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import { waitUntil } from "../vm/threads/blocking.ts";
import { currentScheduler } from "../vm/threads/scheduler.ts";
import { hosting } from "./api/embedding.ts";
import { importError } from "./calls.ts";
import { linkedLayer, withNativeLayer } from "./compile.ts";
import { claimLayer, createFromInit } from "./loader.ts";
import { findSymbol, readText } from "./memory.ts";
import { nameInSpec } from "./modules.ts";
import { callNative, native } from "./native.ts";

function appendedNames(): string[] {
  const names: string[] = [];
  for (let name; (name = callNative(native.addon.appendedModule, names.length, 0)) !== 0;) names.push(readText(name));
  return names;
}

/** The process is the program's, so Node's thread stays where it would have ended it. */
function answerInsteadOfExiting(status?: number | string | null): never {
  callNative(native.addon.answerProgram, Number(status ?? 0));
  for (;;) callNative(findSymbol("pause"));
}

export function fillHostingModule(m: ModuleBuilder, interpreterId: number): void {
  const { prefix } = currentInterpreter().options;
  m.function("layer_path()", () => {
    let found = "";
    withNativeLayer(prefix, (path) => (found = path));
    return fromJs(found);
  });
  m.function("open()", () => {
    if (linkedLayer(prefix) === undefined)
      throw importError("this program was linked against another build of Taipan: link it again");
    claimLayer({ interpreterId });
    return new PyList(appendedNames().map(fromJs));
  });
  m.function("create_module(spec, /)", (spec: Value) => {
    const name = nameInSpec(spec);
    return createFromInit(spec, name, callNative(native.addon.appendedModule, appendedNames().indexOf(name), 1));
  });
  m.function("start()", () => {
    const { exit } = process;
    process.exit = (status) => (hosting.hasEnded ? answerInsteadOfExiting(status) : exit(status));
    callNative(native.addon.answerProgram, 0);
  });
  m.function("wait_for_end()", () => void wait(waitUntil(() => hosting.hasEnded, Infinity)));
  m.function("interrupt(error, /)", (error: PyException) => {
    const scheduler = currentScheduler();
    const guest = scheduler.threads.find(
      (thread) => thread.identity === scheduler.main && thread !== scheduler.running,
    );
    if (guest === undefined) return;
    scheduler.interrupt(guest, () => {
      throw error;
    });
  });
}
