/** Subscripts, loops and unpacking. */
import { IterUse } from "../bytecode/operands.ts";
import { characterAt, LONG_TEXT } from "../objects/model/growing-text.ts";
import { sliceText } from "../objects/model/slicing.ts";
import { getItem, getSlice, setItem } from "../objects/protocol/items.ts";
import { iterate } from "../objects/protocol/iteration.ts";
import { Seen } from "../vm/feedback.ts";
import { delegate, delegationResult, sendTo } from "../vm/generators/delegation.ts";
import { loopKind, loopPosition, loopSource, unpack, unpackStarred } from "../vm/loops.ts";
import type { Emitter } from "./emitter.ts";
import { DICT, INT, LIST, NONE, NULL, Operand, STR, TUPLE } from "./operand.ts";
import { callSpecialOf, keyed, onlyShape } from "./operators.ts";
import { numeric } from "./numbers.ts";
import { Reason } from "./unit.ts";
import { arrayType, ItemKind } from "../objects/buffer/array.ts";
import { bytesType, PyList, PySlice } from "../objects/model/values.ts";
import { MAX_ITEMS } from "../objects/list/arrays.ts";
import { assignRange } from "../objects/list/mutation.ts";
import { advanceKnown } from "./iterators.ts";

const SEQUENCES = Seen.List | Seen.Tuple;

/** The kinds of container that an instruction has met, narrowed by what the operand is known to be. */
function containerKinds(e: Emitter, { shape }: Operand): number {
  if (e.isGeneric) return Seen.Varied;
  const seen = e.feedback & ~(Seen.Negative | Seen.MissingKey);
  const kind = shape === LIST ? Seen.List : shape === TUPLE ? Seen.Tuple : shape === DICT ? Seen.Dict : 0;
  return kind !== 0 && (kind === Seen.Dict || seen & kind) && !(seen & Seen.Other) ? kind : seen;
}

const isSequence = (kinds: number): boolean => kinds !== 0 && (kinds & ~SEQUENCES) === 0;

/** Guards that an operand is a list or a tuple, and gives an expression for its items. */
function itemsOf(e: Emitter, sequence: Operand, kinds: number): string {
  if (kinds !== SEQUENCES) return `${e.expect(sequence, kinds === Seen.List ? LIST : TUPLE).code}.items`;
  const { code } = e.plain(sequence);
  e.guard(`${e.test(sequence, LIST)}||${e.test(sequence, TUPLE)}`);
  return `${code}.items`;
}

function indexInto(e: Emitter, items: string, key: Operand): string {
  const { code, constant } = e.expect(key, INT);
  if (typeof constant === "number") return constant < 0 ? `${items}.length+${code}` : code;
  return e.feedback & Seen.Negative ? `${code}<0?${code}+${items}.length:${code}` : code;
}

function present(e: Emitter, item: Operand): Operand {
  e.guard(`${item.code}!==void 0`);
  return item;
}

/** For bytes, a bytearray or an array of plain numbers with an int for an index: guards that, and gives the item. */
function packedItem(e: Emitter, container: Operand, key: Operand): { place: string; isFloat: boolean } | undefined {
  const shape = onlyShape(e, container);
  const kind = e.routine.itemKinds?.get(e.frame.pc);
  if (shape === null || kind === undefined || kind > ItemKind.Float64) return undefined;
  const { code } = e.expect(container, shape);
  const index = e.expect(key, INT).code;
  const [store, size] = shape.type === bytesType ? [`${code}.data`, `${code}.data`] : [`${code}.store`, code];
  e.guard(`${shape.type === arrayType ? `${code}.kind===${kind}&&` : ""}${index}>=0&&${index}<${size}.length`);
  return { place: `${store}[${index}]`, isFloat: kind >= ItemKind.Float32 };
}

/** For each kind of packed int, a test that a value fits. */
const FITS = ["<<24>>24", "&255", "<<16>>16", "&65535", "|0", ">>>0"];

function storePacked(e: Emitter): boolean {
  const kind = e.routine.itemKinds?.get(e.frame.pc);
  const item = kind === ItemKind.Float32 ? undefined : packedItem(e, e.peek(1), e.peek(0));
  if (item === undefined) return false;
  const { number } = numeric(e, e.peek(2), true, item.isFloat);
  if (!item.isFloat) e.guard(`${e.peek(2).shape === INT}&&(${number}${FITS[kind!]})===${number}`);
  e.emit(`${item.place}=${number};`);
  e.replace(3);
  return true;
}

export function subscript(e: Emitter): void {
  if (e.isUnreached(e.feedback !== 0)) return;
  const kinds = containerKinds(e, e.peek(1));
  if (isSequence(kinds) || kinds === Seen.Strings) {
    const items = kinds === Seen.Strings ? e.expect(e.peek(1), STR).code : itemsOf(e, e.peek(1), kinds);
    const index = indexInto(e, items, e.peek(0));
    if (kinds !== Seen.Strings) return e.replace(2, present(e, e.compute(`${items}[${index}]`)));
    const character = `${items}.length<${LONG_TEXT}?${items}[${index}]:${e.call(characterAt, items, index)}`;
    return e.replace(2, present(e, e.compute(character, STR)));
  }
  if (kinds === Seen.Dict) {
    const dict = e.expect(e.peek(1), DICT);
    const value = e.compute(keyed(e, e.peek(0), `${dict.code}.get(${e.boxed(e.peek(0))})`));
    e.emit(`if(${value.code}===void 0)${e.leaving(e.feedback & Seen.MissingKey ? e.exit(Reason.Planned) : undefined)}`);
    return e.replace(2, value);
  }
  const packed = kinds === Seen.Other ? packedItem(e, e.peek(1), e.peek(0)) : undefined;
  if (packed !== undefined)
    return e.replace(2, packed.isFloat ? e.computeFloat(packed.place) : e.compute(packed.place, INT));
  if (kinds === Seen.Other && callSpecialOf(e, "__getitem__", e.top(2), 2, true)) return;
  e.replace(2, e.compute(e.reentrant(e.call(getItem, ...e.top(2)))));
}

export function storeSubscript(e: Emitter): void {
  if (e.isUnreached(e.feedback !== 0)) return;
  const kinds = containerKinds(e, e.peek(1));
  if (kinds === Seen.List) {
    const items = itemsOf(e, e.peek(1), kinds);
    const index = e.compute(indexInto(e, items, e.peek(0))).code;
    e.guard(`${index}>=0&&${index}<${items}.length`);
    e.emit(`${items}[${index}]=${e.boxed(e.peek(2))};`);
  } else if (kinds === Seen.Dict) {
    const dict = e.expect(e.peek(1), DICT);
    e.emit(`${keyed(e, e.peek(0), `${dict.code}.set(${e.list([e.peek(0), e.peek(2)])})`)};`);
    // It may be a namespace.
    e.isChecked = false;
  } else {
    const args = [e.peek(1), e.peek(0), e.peek(2)];
    if (kinds === Seen.Other && (storePacked(e) || callSpecialOf(e, "__setitem__", args, 3, false))) return;
    e.emit(`${e.reentrant(e.call(setItem, ...args))};`);
  }
  e.replace(3);
}

function sliceBound(e: Emitter, bound: Operand): string {
  return bound.shape === NONE ? "void 0" : e.expect(bound, INT).code;
}

export function slice(e: Emitter): void {
  if (e.isUnreached(e.feedback !== 0)) return;
  if (!e.isGeneric && (e.feedback === Seen.Strings || e.feedback === Seen.List)) {
    const { code } = e.expect(e.peek(2), e.feedback === Seen.List ? LIST : STR);
    const bounds = `${sliceBound(e, e.peek(1))},${sliceBound(e, e.peek(0))}`;
    if (e.feedback === Seen.Strings) return e.replace(3, e.compute(e.call(sliceText, code, bounds), STR));
    return e.replace(3, e.compute(`new ${e.ref(PyList)}(${code}.items.slice(${bounds}))`, LIST));
  }
  e.replace(3, e.compute(e.reentrant(e.call(getSlice, ...e.top(3)))));
}

export function storeSlice(e: Emitter): void {
  const [value, container, start, stop] = e.top(4).map((operand) => e.plain(operand));
  const isBound = (bound: Operand): string => (bound.shape === NONE ? "true" : e.test(bound, INT));
  const areLists = `${e.test(container, LIST)}&&${e.test(value, LIST)}&&${container.code}!==${value.code}`;
  const bounds = [start.shape === NONE ? 0 : start, stop.shape === NONE ? MAX_ITEMS : stop];
  const direct = e.raising(e.call(assignRange, container, ...bounds, value));
  const generic = e.reentrant(
    e.call(setItem, container, `new ${e.ref(PySlice)}(${start.code},${stop.code},null)`, value),
  );
  e.emit(`${areLists}&&${isBound(start)}&&${isBound(stop)}?${direct}:${generic};`);
  e.replace(4);
}

export function unpackSequence(e: Emitter, count: number): void {
  if (e.isUnreached(e.feedback !== 0)) return;
  const kinds = containerKinds(e, e.peek());
  const isDirect = isSequence(kinds);
  const items = e.compute(isDirect ? itemsOf(e, e.peek(), kinds) : e.reentrant(e.call(unpack, e.peek(), count)));
  if (isDirect) e.guard(`${items.code}.length===${count}`);
  pushReversed(e, items, count);
}

export function unpackWithStar(e: Emitter, arg: number): void {
  pushReversed(e, e.compute(e.reentrant(e.call(unpackStarred, e.peek(), arg))), (arg & 0xff) + (arg >> 8) + 1);
}

function pushReversed(e: Emitter, items: Operand, count: number): void {
  e.replace(1, ...Array.from({ length: count }, (_, i) => e.compute(`${items.code}[${count - 1 - i}]`)));
}

/** GET_ITER. vm/loops.ts describes the two slots of a loop. */
export function beginLoop(e: Emitter, use: IterUse): void {
  if (e.isUnreached(e.feedback !== 0)) return;
  if (use !== IterUse.Loop) return e.replace(1, e.compute(e.reentrant(e.call(delegate, e.peek(), use))), NULL);
  const kinds = containerKinds(e, e.peek());
  if (isSequence(kinds)) {
    itemsOf(e, e.peek(), kinds);
    return e.replace(1, e.plain(e.peek()), e.constant(0));
  }
  const iterable = e.plain(e.peek());
  if (kinds === Seen.Other) return e.replace(1, e.compute(e.reentrant(e.call(iterate, iterable))), NULL);
  if (kinds === Seen.Range) {
    e.guard(`${e.call(loopKind, iterable)}===${Seen.Range}`);
    return e.replace(1, e.compute(`${iterable.code}.stop`, INT), e.compute(`${iterable.code}.start`, INT));
  }
  const kind = e.compute(e.call(loopKind, iterable));
  const source = e.compute(e.reentrant(e.call(loopSource, iterable, kind)));
  e.replace(1, source, e.compute(e.call(loopPosition, iterable, kind)));
}

/** FOR_ITER. */
export function advanceLoop(e: Emitter): void {
  if (e.isUnreached(e.feedback !== 0)) return;
  let [source, position] = e.top(2);
  const seen = e.isGeneric ? -1 : e.feedback & ~Seen.Varied;
  const isKnown = source.shape !== null || position.shape === INT || position === NULL;
  const isCounted = source.shape === INT || (!isKnown && seen === Seen.Range);
  if (isCounted || source.shape === LIST || source.shape === TUPLE || (position !== NULL && isSequence(seen))) {
    if (isCounted) source = e.expect(source, INT);
    else if (source.shape === null) e.guard(`typeof ${source.code}==="object"`);
    position = e.expect(position, INT);
    e.frame.jumpIf(`${position.code}>=${isCounted ? source.code : `${source.code}.items.length`}`);
    const item = isCounted ? position : e.compute(`${source.code}.items[${position.code}]`);
    return e.replace(1, e.compute(`${position.code}+1`, INT), item);
  }
  const isIterator = position === NULL || seen === Seen.Other;
  if (isIterator && position !== NULL) e.guard(`${position.code}===void 0`);
  const shape = isIterator && e.feedback === Seen.Other && !e.isGeneric ? e.seenShape : null;
  if (shape !== null && advanceKnown(e, source, shape)) return;
  const [from, at] = [source.code, position.code];
  const advance = e.reentrant(`${from}.next()`);
  const indexed = `typeof ${from}==="number"?${at}<${from}?${at}:void 0:${from}.items[${at}]`;
  const item = e.compute(isIterator ? advance : `${at}===void 0?${advance}:${indexed}`);
  e.frame.jumpIf(`${item.code}===void 0`);
  e.replace(1, isIterator ? position : e.compute(`${at}===void 0?${at}:${at}+1`), item);
}

export function send(e: Emitter): void {
  const item = e.compute(e.reentrant(e.call(sendTo, e.peek(2), e.peek(0))));
  e.frame.jumpIf(`${item.code}===void 0`, () => e.replace(1, e.compute(e.call(delegationResult))));
  e.replace(1, item);
}
