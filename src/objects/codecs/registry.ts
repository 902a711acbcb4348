/** The codec registry. It imports `encodings` at its first look-up, so a program that needs only UTF-8 never does. */
import { lookupErrorType, newError, PyException, typeError } from "../model/errors.ts";
import { typeOf, type Value } from "../model/object.ts";
import { current, perInterpreter } from "../model/state.ts";
import { fromJs } from "../model/text.ts";
import { PyTuple, tupleType } from "../model/values.ts";
import { findAttr } from "../protocol/attribute.ts";
import { call, call1, callMethod, isCallable } from "../protocol/call.ts";
import { isTrue } from "../protocol/compare.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

export type Direction = "encode" | "decode";

const registry = perInterpreter(() => ({
  searchers: [] as Value[],
  found: new Map<string, PyTuple>(),
  hasStandardCodecs: false,
}));

/** The standard codecs always come first in the search. */
function loadedRegistry(): Resumable<ReturnType<typeof registry>> {
  const state = registry();
  if (!state.hasStandardCodecs) {
    if (!current.interpreter.modules.has("encodings")) wait(current.interpreter.importModule("encodings"));
    state.hasStandardCodecs = true;
  }
  return state;
}

export function registerSearcher(searcher: Value): Resumable<void> {
  if (!isCallable(searcher)) throw typeError("argument must be callable");
  wait(loadedRegistry()).searchers.push(searcher);
}

export function unregisterSearcher(searcher: Value): void {
  const { searchers, found } = registry();
  const index = searchers.indexOf(searcher);
  if (index < 0) return;
  searchers.splice(index, 1);
  found.clear();
}

/** `codecs.lookup`. */
export function lookupCodec(encoding: string): Resumable<PyTuple> {
  const { searchers, found } = wait(loadedRegistry());
  const name = encoding.replace(/[A-Z ]/g, (char) => (char === " " ? "-" : char.toLowerCase()));
  const known = found.get(name);
  if (known !== undefined) return known;
  for (const searcher of searchers) {
    const codec = wait(call1(searcher, fromJs(name)));
    if (codec === null) continue;
    if (!(codec instanceof PyTuple) || codec.items.length !== 4)
      throw typeError("codec search functions must return 4-tuples");
    found.set(name, codec);
    return codec;
  }
  throw newError(lookupErrorType, `unknown encoding: ${encoding}`);
}

/** Refuses codecs such as "hex". `alternative` is what the message suggests instead: "codecs.encode()". */
export function lookupTextCodec(encoding: string, alternative: string | null): Resumable<PyTuple> {
  const codec = wait(lookupCodec(encoding));
  const isText = typeOf(codec) === tupleType ? undefined : wait(findAttr(codec, "_is_text_encoding"));
  if (isText === undefined || wait(isTrue(isText))) return codec;
  const advice = alternative === null ? "" : `; use ${alternative} to handle arbitrary codecs`;
  throw newError(lookupErrorType, `'${encoding}' is not a text encoding${advice}`);
}

export function runCodec(
  codec: PyTuple,
  direction: Direction,
  input: Value,
  encoding: string,
  errors?: string,
): Resumable {
  const isEncoding = direction === "encode";
  let result: Value;
  try {
    result = wait(call(codec.items[isEncoding ? 0 : 1], errors === undefined ? [input] : [input, fromJs(errors)]));
  } catch (error) {
    const note = `${isEncoding ? "encoding" : "decoding"} with '${encoding}' codec failed`;
    if (error instanceof PyException) wait(callMethod(error, "add_note", [fromJs(note)]));
    throw error;
  }
  if (result instanceof PyTuple && result.items.length === 2) return result.items[0];
  throw typeError(
    isEncoding ? "encoder must return a tuple (object, integer)" : "decoder must return a tuple (object,integer)",
  );
}
