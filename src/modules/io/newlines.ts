/** Line endings: finding them, noting which kinds were seen, and translating them. */
import { sliceText } from "../../objects/model/slicing.ts";
import { typeError, valueError } from "../../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  PyObject,
  type PyType,
  typeName,
  type Value,
  withType,
} from "../../objects/model/object.ts";
import { fromCodePoints, pointAt, type Str, strLength, strValue } from "../../objects/model/text.ts";
import { fromBigInt, newTuple, PyBytes, PyTuple } from "../../objects/model/values.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { toIndex } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { concatenatePair } from "../../objects/str/concatenate.ts";
import { NO_BYTES } from "./stream.ts";

const LF = 10;
const CR = 13;

/** The `newline` argument. None and "" accept any ending, and None also translates it. */
export type Newline = null | "" | "\n" | "\r" | "\r\n";

export function isNewline(text: string | null): text is Newline {
  return text === null || text === "" || text === "\n" || text === "\r" || text === "\r\n";
}

export function substring(text: Str, start: number, end?: number): Str {
  return typeof text === "string" ? sliceText(text, start, end) : fromCodePoints(text.points.subarray(start, end));
}

function find(text: Str, point: number, from: number): number {
  return typeof text === "string" ? text.indexOf(point === LF ? "\n" : "\r", from) : text.points.indexOf(point, from);
}

export function hasLineBreak(text: Str): boolean {
  return find(text, LF, 0) >= 0 || find(text, CR, 0) >= 0;
}

/** Where the line that starts at `from` stops, past its ending; -1 if it has none. */
export function lineEnd(text: Str, from: number, newline: Newline): number {
  if (newline === null || newline === "\n") return find(text, LF, from) + 1 || -1;
  if (newline === "\r") return find(text, CR, from) + 1 || -1;
  const length = strLength(text);
  for (let at = from; at < length; at++) {
    const point = pointAt(text, at);
    if (point > CR) continue;
    if (point === CR && at + 1 < length && pointAt(text, at + 1) === LF) return at + 2;
    if (newline === "" && (point === LF || point === CR)) return at + 1;
  }
  return -1;
}

/** Gives written text the endings that `newline` asks for. */
export function translateOutput(text: Str, newline: Newline): Str {
  if (newline !== "\r" && newline !== "\r\n") return text;
  if (typeof text === "string") return text.replaceAll("\n", newline);
  const ending = newline === "\r" ? [CR] : [CR, LF];
  return fromCodePoints(Array.from(text.points).flatMap((point) => (point === LF ? ending : point)));
}

const ENDINGS = ["\r", "\n", "\r\n"];

/** Universal newlines, over text that arrives in pieces. A last "\r" is held back until what follows it is known. */
export class NewlineFilter {
  holdsReturn = false;
  /** A bit for each of ENDINGS. */
  private seen = 0;

  constructor(private readonly translates: boolean) {}

  filter(piece: Str, isFinal: boolean): Str {
    let text = piece;
    if (this.holdsReturn && (isFinal || text !== "")) {
      text = concatenatePair("\r", text);
      this.holdsReturn = false;
    }
    if (!isFinal && text !== "" && pointAt(text, strLength(text) - 1) === CR) {
      text = substring(text, 0, -1);
      this.holdsReturn = true;
    }
    if (find(text, CR, 0) < 0) {
      if ((this.seen & 2) === 0 && find(text, LF, 0) >= 0) this.seen |= 2;
      return text;
    }
    this.note(text);
    if (!this.translates) return text;
    if (typeof text === "string") return text.replace(/\r\n?/g, "\n");
    const kept = text.points.filter((point, i, points) => point !== LF || points[i - 1] !== CR);
    return fromCodePoints(kept.map((point) => (point === CR ? LF : point)));
  }

  private note(text: Str): void {
    const length = strLength(text);
    for (let at = 0; at < length; at++) {
      const point = pointAt(text, at);
      if (point === LF) this.seen |= 2;
      if (point !== CR) continue;
      const isPair = at + 1 < length && pointAt(text, at + 1) === LF;
      this.seen |= isPair ? 4 : 1;
      if (isPair) at++;
    }
  }

  reset(): void {
    this.seen = 0;
    this.holdsReturn = false;
  }

  /** The `newlines` attribute. */
  get newlines(): Value {
    const endings = ENDINGS.filter((_, bit) => this.seen & (1 << bit));
    return endings.length > 1 ? newTuple(endings) : (endings[0] ?? null);
  }
}

export function decodedText(result: Value): Str {
  const text = strValue(result);
  if (text === undefined) throw typeError(`decoder should return a string result, not '${typeName(result)}'`);
  return text;
}

/** The two items of what a decoder's `getstate` gives. */
export function decoderState(state: Value): Resumable<[pending: Value, flags: bigint]> {
  if (!(state instanceof PyTuple) || state.items.length !== 2) throw typeError("illegal decoder state");
  return [state.items[0], BigInt(wait(toIndex(state.items[1])))];
}

class NewlineDecoder extends PyObject {
  decoder: Value = null;
  state: NewlineFilter | undefined = undefined;

  get filter(): NewlineFilter {
    if (this.state === undefined) throw valueError("IncrementalNewlineDecoder.__init__() not called");
    return this.state;
  }
}
export const newlineDecoderType = defineType("_io.IncrementalNewlineDecoder", NewlineDecoder, { subclassable: true });

declareMembers(newlineDecoderType, (t) => {
  t.doc("A decoder that adds universal newlines to another.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new NewlineDecoder(), cls));
  t.method(
    "__init__(self, decoder, translate: bool, errors='strict')",
    (self: NewlineDecoder, decoder: Value, translates: boolean) => {
      self.decoder = decoder;
      self.state = new NewlineFilter(translates);
    },
  );
  t.method(
    "decode(self, input, final: bool = False)",
    ({ filter, decoder }: NewlineDecoder, input: Value, isFinal: boolean) =>
      filter.filter(
        decodedText(decoder === null ? input : wait(callMethod(decoder, "decode", [input, isFinal]))),
        isFinal,
      ),
  );
  t.method("getstate(self, /)", ({ filter, decoder }: NewlineDecoder) => {
    const [pending, flags] =
      decoder === null ? [new PyBytes(NO_BYTES), 0n] : wait(decoderState(wait(callMethod(decoder, "getstate"))));
    return newTuple([pending, fromBigInt((flags << 1n) | BigInt(filter.holdsReturn))]);
  });
  t.method("setstate(self, state, /)", ({ filter, decoder }: NewlineDecoder, state: Value) => {
    if (!(state instanceof PyTuple)) throw typeError("state argument must be a tuple");
    const [pending, flags] = wait(decoderState(state));
    filter.holdsReturn = (flags & 1n) === 1n;
    if (decoder !== null) wait(callMethod(decoder, "setstate", [newTuple([pending, fromBigInt(flags >> 1n)])]));
  });
  t.method("reset(self, /)", ({ filter, decoder }: NewlineDecoder) => {
    filter.reset();
    if (decoder !== null) wait(callMethod(decoder, "reset"));
  });
  t.property("newlines", (self: NewlineDecoder) => self.filter.newlines);
});
