/** Loops over the commonest iterators. A pair that is unpacked at once is never made. */
import { Op } from "../bytecode/opcodes.ts";
import { enumerateType } from "../objects/iterators/enumerate.ts";
import { zipType } from "../objects/iterators/lockstep.ts";
import { ListIterator } from "../objects/list/iterators.ts";
import { type Shape, type Value } from "../objects/model/object.ts";
import type { Emitter } from "./emitter.ts";
import { INT, type Operand } from "./operand.ts";
import { type PyIterator, type PyList } from "../objects/model/values.ts";
import { MAX_ITEMS } from "../objects/list/arrays.ts";
import type { Resumable } from "../objects/protocol/suspension.ts";
import { nextIntoSet } from "../objects/set/algebra.ts";
import { generatorType } from "../vm/generators/generator.ts";

const UNPACK_PAIR = Op.UNPACK_SEQUENCE | (2 << 8);
/** These never run Python code. */
const PLAIN_ITERATOR =
  /^(list_(reverse)?|tuple_|range_|str_(ascii_)?|bytes_|set_|dict_(reverse)?(key|value|item))iterator$/;

function pushPair(e: Emitter, first: Operand, second: Operand): void {
  e.replace(0, second, first);
  e.frame.skipFollowing();
}

/** A condition that an iterator is over a list or a tuple that has another item. */
function hasNext(e: Emitter, { code }: Operand): string {
  return `${code} instanceof ${e.ref(ListIterator)}&&${code}.sequence!==null&&${code}.index<${code}.sequence.items.length`;
}

const takeNext = ({ code }: Operand): string => `${code}.sequence.items[${code}.index++]`;

/** Takes a pair by `fast` if the condition holds, and else from the iterator's tuple. */
function advancePair(
  e: Emitter,
  iterator: Operand,
  condition: string,
  fast: [string, string],
  shape: Shape | null,
): void {
  const [first, second] = [e.allocate(true, false, shape), e.allocate(true, false, null)];
  const advance = e.reentrant(`${iterator.code}.next()`);
  e.emit(`if(${condition}){${first.code}=${fast[0]};${second.code}=${fast[1]}}else{${second.code}=${advance};`);
  e.frame.jumpIf(`${second.code}===void 0`);
  e.emit(`${first.code}=${second.code}.items[0];${second.code}=${second.code}.items[1]}`);
  pushPair(e, first, second);
}

function nextIntoList(iterator: PyIterator, list: PyList): Resumable<Value | undefined> {
  return iterator.nextMany({ items: list.items, limit: MAX_ITEMS, takesObjects: true });
}

/** The compiler makes `tuple(x for ...)`, and the same with `list` and `set`, a loop that only adds each item. */
function advanceInBatches(e: Emitter, source: Operand): boolean {
  const { following, pc } = e.frame;
  const advance = (following & 0xff) === Op.LIST_APPEND ? nextIntoList : nextIntoSet;
  const isAdded = (following & 0xff) === Op.LIST_APPEND || (following & 0xff) === Op.SET_ADD;
  if (!isAdded || e.routine.decoded!.words[pc + 2] !== (Op.JUMP_BACKWARD | (pc << 8))) return false;
  const item = e.compute(e.reentrant(e.call(advance, source, e.peek((following >> 8) - 1))));
  e.frame.jumpIf(`${item.code}===void 0`);
  e.replace(0, item);
  return true;
}

/** FOR_ITER, for an iterator that has always had one shape. False if nothing is gained by knowing that. */
export function advanceKnown(e: Emitter, source: Operand, shape: Shape): boolean {
  const { type } = shape;
  if (type === generatorType) return advanceInBatches(e, source);
  const isUnpacked = e.frame.following === UNPACK_PAIR;
  const isPlain = !type.isHeap && PLAIN_ITERATOR.test(type.name);
  if (!isPlain && !(isUnpacked && (type === enumerateType || type === zipType))) return false;
  const iterator = e.expect(source, shape);
  const { code } = iterator;
  if (type === enumerateType) {
    e.guard(`${code}.count<${Number.MAX_SAFE_INTEGER}&&typeof ${code}.count==="number"`);
    const inner = e.compute(`${code}.source`);
    advancePair(e, iterator, hasNext(e, inner), [`${code}.count++`, takeNext(inner)], INT);
  } else if (type === zipType) {
    e.guard(`${code}.sources.length===2`);
    const [a, b] = [0, 1].map((i) => e.compute(`${code}.sources[${i}]`));
    const condition = `${hasNext(e, a)}&&${hasNext(e, b)}&&${a.code}!==${b.code}`;
    advancePair(e, iterator, condition, [takeNext(a), takeNext(b)], null);
  } else if (isUnpacked && type.name.endsWith("itemiterator")) {
    const at = e.compute(e.raising(`${code}.nextPosition()`)).code;
    e.frame.jumpIf(`${at}<0`);
    pushPair(e, e.compute(`${code}.source.entries[${at}]`), e.compute(`${code}.source.entries[${at}+1]`));
  } else {
    const item = e.compute(e.raising(`${code}.${type.name === "range_iterator" ? "take" : "next"}()`));
    e.frame.jumpIf(`${item.code}===void 0`);
    e.replace(0, item);
  }
  return true;
}
