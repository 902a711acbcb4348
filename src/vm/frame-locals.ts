/** A frame's variables as a mapping. */
import { CodeFlag, LocalKind } from "../bytecode/code-unit.ts";
import { PyDict } from "../objects/dict/dict.ts";
import { updateDict } from "../objects/dict/update.ts";
import type { Value } from "../objects/model/object.ts";
import { fromJs } from "../objects/model/text.ts";
import type { Frame } from "./frame.ts";

/** Whether its variables are in slots: in a function, or in a comprehension inlined into a module or class. */
export function hasFastLocals(frame: Frame): boolean {
  const { flags, localsPlusKinds } = frame.routine.code;
  if (flags & CodeFlag.Optimized || frame.locals === undefined) return true;
  return localsPlusKinds.some((kind, index) => kind & LocalKind.Hidden && frame.variable(index) !== undefined);
}

/** `locals()`: the namespace itself, or a snapshot of the variables. */
export function localsOf(frame: Frame): Value {
  if (!hasFastLocals(frame)) return frame.locals!;
  const { flags, localsPlusNames, localsPlusKinds } = frame.routine.code;
  const snapshot = new PyDict();
  const isFunction = (flags & CodeFlag.Optimized) !== 0;
  if (!isFunction && frame.locals !== undefined) updateDict(snapshot, frame.locals);
  localsPlusNames.forEach((name, index) => {
    const value = frame.variable(index);
    if (value !== undefined && (isFunction || localsPlusKinds[index] & LocalKind.Hidden))
      snapshot.set(fromJs(name), value);
  });
  if (frame.observation?.extraLocals) snapshot.merge(frame.observation.extraLocals);
  return snapshot;
}
