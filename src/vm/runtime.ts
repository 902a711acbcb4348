/** A whole interpreter: the core, joined to imports, threads and the rarer instructions. */
import { LocalKind } from "../bytecode/code-unit.ts";
import { PyDict } from "../objects/dict/dict.ts";
import { type PyException, runtimeError } from "../objects/model/errors.ts";
import { type PyObject, PyType, typeName, type Value } from "../objects/model/object.ts";
import { current, type Runtime } from "../objects/model/state.ts";
import { fromJs } from "../objects/model/text.ts";
import type { PyModule } from "../objects/model/values.ts";
import { call, importFrom } from "../objects/protocol/call.ts";
import { type Computation, type Resumable, setAside, wait } from "../objects/protocol/suspension.ts";
import { importAbsolute } from "./imports/import.ts";
import { importPromisedSubmodule } from "./imports/lazy.ts";
import "./operations/frame-operations.ts";
import "./operations/value-operations.ts";
import { reportUnraisable } from "./reporting.ts";
import { findItem } from "./globals.ts";
import { running } from "./stack.ts";
import { checkpoint } from "./threads/checkpoint.ts";
import { currentScheduler } from "./threads/scheduler.ts";
import type { Wait } from "./threads/thread.ts";
import { FrameState } from "./frame.ts";

import { type Interpreter, InterpreterState, type InterpreterOptions } from "./interpreter.ts";

class WholeInterpreter extends InterpreterState implements Runtime {
  importModule(name: string): Resumable {
    return importAbsolute(name);
  }

  importPromisedSubmodule(parent: PyModule, name: string): Resumable<Value | undefined> {
    return importPromisedSubmodule(parent, name);
  }

  warn(category: PyType, message: string, stackLevel = 1): Resumable<void> {
    wait(call(wait(importFrom("_warnings", "warn")), [fromJs(message), category, stackLevel]));
  }

  reportUnraisable(error: PyException, message: string | null, object: Value = null): Resumable<void> {
    return reportUnraisable(error, message, object);
  }

  deferred(action: () => void): () => boolean {
    const scheduler = currentScheduler();
    return () => {
      const thread = scheduler.threads.find((other) => other.identity === scheduler.main) ?? scheduler.threads[0];
      if (thread !== undefined) scheduler.interrupt(thread, () => void action());
      return thread !== undefined;
    };
  }

  checkpoint(isInNative: boolean): Resumable<void> {
    return checkpoint(isInNative);
  }

  finishInPlace(computation: Computation, until: object): void {
    currentScheduler().finishInPlace(computation, until as Wait);
  }

  callerGlobals(levels = 0): PyDict | undefined {
    return current.depth > levels ? running.stack.placeAt(current.depth - levels).routine.globals : undefined;
  }

  callerBuiltin(name: string): Resumable<Value | undefined> {
    return findItem(current.depth > 0 ? running.stack.placeAt(current.depth).routine.builtins : this.builtins, name);
  }

  beingShown(): Set<PyObject> {
    return running.stack.beingShown;
  }

  handledException(): PyException | null {
    return running.stack.handledException();
  }

  superArguments(): Resumable<[Value, Value]> {
    const frame = running.stack.frameAt(current.depth);
    if (frame === null) throw runtimeError("super(): no current frame");
    // Compiled code fills in its frame when it is set aside.
    if (frame.state === FrameState.Shadow) wait(setAside());
    const { argCount, localsPlusNames, localsPlusKinds } = frame.routine.code;
    if (argCount === 0) throw runtimeError("super(): no arguments");
    const self = frame.variable(0);
    if (self === undefined) throw runtimeError("super(): arg[0] deleted");
    const index = localsPlusNames.lastIndexOf("__class__");
    if (index < 0 || !(localsPlusKinds[index] & LocalKind.Free))
      throw runtimeError("super(): __class__ cell not found");
    const type = frame.variable(index);
    if (type === undefined) throw runtimeError("super(): empty __class__ cell");
    if (!(type instanceof PyType)) throw runtimeError(`super(): __class__ is not a type (${typeName(type)})`);
    return [type, self];
  }
}

export function createInterpreter(options: InterpreterOptions): Interpreter {
  return new WholeInterpreter(options);
}
