/** Making the other half: memory for an object that C is to be given, and an object for memory that C has made. */
import "./layouts/callables.ts";
import "./layouts/datetimes.ts";
import { capsuleType } from "../modules/types.ts";
import { PyDict } from "../objects/dict/dict.ts";
import { needsFinalizer, withFinalizer } from "../objects/lifetime/finalizers.ts";
import { systemError } from "../objects/model/errors.ts";
import { Instance } from "../objects/model/instance.ts";
import { objectType, type PyObject, PyType, type Shape, typeType, type Value } from "../objects/model/object.ts";
import { PyWideStr, type Str, strLength } from "../objects/model/text.ts";
import { bytesType, listType, PyList, PyModule, PyTuple } from "../objects/model/values.ts";
import { instanceDict } from "../objects/protocol/attribute.ts";
import { lookup } from "../objects/protocol/lookup.ts";
import { call } from "../objects/protocol/plain.ts";
import { crossing, ThreadField } from "./calls.ts";
import { isInArena, known, newZeroedObject, typeFieldOf } from "./heap.ts";
import { type Layout, layoutOf } from "./layouts/layout.ts";
import { ListLink, readListItems } from "./layouts/lists.ts";
import { newText, readCharacters } from "./layouts/text.ts";
import { readTupleItems } from "./layouts/tuples.ts";
import { drop, editionOf, fresh, hold, Link, newReference, typeAddress, valueAt } from "./links.ts";
import { addToCount, readWord, WORD, writeInt, writeInteger, writeWord } from "./memory.ts";
import type { Address } from "./native.ts";
import { settleClass, structSize } from "./types/classes.ts";
import { compiledOf } from "./types/compiled-class.ts";
import { readyType } from "./types/ready.ts";

/** A mirror this large counts for many, and is not kept for long. */
const LARGE = 65_536;
const LARGE_GRACE = 256;
/** Deeper than this, the items of a container wait their turn to be written. */
const DEEPEST_NESTING = 40;

/** An instance of a C type that derives from `object`. */
export class CompiledInstance extends Instance {
  constructor(
    shape: Shape,
    public link: Link | null,
  ) {
    super(shape);
  }
}

/** One whose `__dict__` is a field of its struct, which C may set. */
class InstanceWithDictField extends CompiledInstance {}

Object.defineProperty(InstanceWithDictField.prototype, "dict", {
  get(this: CompiledInstance): Value | undefined {
    const dict = this.link ? readWord(dictFieldOf(this.link, this.shape.type)) : 0;
    return dict === 0 || dict === known.none ? undefined : valueAt(dict);
  },
  set(this: CompiledInstance, dict: PyDict | undefined) {
    if (this.link) replaceField(dictFieldOf(this.link, this.shape.type), dict);
  },
});

const dictFieldOf = (link: Link, type: PyType): Address => link.address + compiledOf(type)!.dictOffset;

export function replaceField(field: Address, value: Value | undefined): void {
  const old = readWord(field);
  writeWord(field, newReference(value));
  drop(old);
}

/** For an instance of a built-in's subclass, which keeps its `__dict__` as the built-in's other subclasses do. */
function shareDict(object: PyObject, link: Link): void {
  const { type } = object.shape;
  if (!compiledOf(type)?.dictOffset || object instanceof InstanceWithDictField || object instanceof PyType) return;
  const given = readWord(dictFieldOf(link, type));
  const own = instanceDict(object);
  if (given === 0) replaceField(dictFieldOf(link, type), own);
  else if (valueAt(given) instanceof PyDict) object.dict = valueAt(given) as PyDict;
}

function weigh(link: Link, size: number): Link {
  if (size < LARGE) return link;
  link.grace = LARGE_GRACE;
  fresh.credit -= size >> 11;
  return link;
}

const nesting = { depth: 0, waiting: [] as (() => void)[] };

function write(layout: Layout, value: Value, link: Link): void {
  if (nesting.depth === DEEPEST_NESTING)
    return void nesting.waiting.push(() => layout.write!(value as never, link.address, link));
  nesting.depth++;
  try {
    layout.write!(value as never, link.address, link);
    while (nesting.depth === 1 && nesting.waiting.length > 0) nesting.waiting.pop()!();
  } finally {
    nesting.depth--;
  }
}

/** `hooks.settle`. */
export function settle(value: Value): Link {
  if (typeof value === "string" || value instanceof PyWideStr)
    return weigh(new Link(newText(value)).attach(value, false), strLength(value as Str));
  if (value instanceof PyType) return settleClass(value);
  const object = value as PyObject;
  const { type } = object.shape;
  const layout = layoutOf(type);
  const size =
    structSize(type) + (layout.count === undefined ? 0 : (layout.count(object as never) + 1) * layout.itemSize!);
  const weight = object instanceof PyList ? object.items.length * WORD : size;
  const address = newZeroedObject(hold(typeAddress(type)), size);
  const link = new (layout.Link ?? Link)(address).attach(object, type.compiled !== null || object instanceof PyModule);
  if (type.isHeap) link.edition = editionOf(type);
  if (layout.write !== undefined) write(layout, object, link);
  if (type.compiled !== null) shareDict(object, link);
  if (link.isResident) track(address);
  else link.isPlain = layout.destructor === undefined;
  return weigh(link, weight);
}

/** `PyObject_GC_Track`. */
function track(address: Address): void {
  if (isInArena(address)) writeInteger(address - 3, 1, 1);
}

function newBody(address: Address, type: PyType, layout: Layout, link: Link): PyObject {
  if (layout.read !== undefined) return layout.read(address, type);
  if (type.layout === objectType || type === capsuleType)
    return compiledOf(type)?.dictOffset
      ? new InstanceWithDictField(type.dictShape, link)
      : new CompiledInstance(type.rootShape, link);
  return call(
    lookup(
      type.mro.find((base) => !base.isHeap)!,
      "__new__",
    )!,
    [type],
  ) as PyObject;
}

/** Makes the object of a link that has memory already. */
function makeObject(link: Link, type: PyType, layout: Layout, isNew: boolean): Value {
  const body = newBody(link.address, type, layout, link);
  link.attach(body, type.compiled !== null || layout.read === undefined);
  if (link instanceof ListLink) link.share(body as PyList);
  else if (layout.read === undefined) layout.write?.(body as never, link.address, link);
  if (layout.isUnfinished?.(link.address))
    crossing.onReturn.push(() => link.number !== 0 && layout.reread!(body as never, link.address));
  if (!type.isHeap) return body;
  link.isReplaceable = type.compiled?.type === type && !type.hasDict && body instanceof CompiledInstance;
  link.edition = editionOf(type);
  shareDict(body, link);
  if (!isNew || !needsFinalizer(type)) return body;
  const handle = withFinalizer(body);
  link.watch(body);
  link.handle = new WeakRef(handle);
  return link.attach(handle, link.isResident).value!;
}

/** Tells the destructor that is running on this memory, if one is, that there is a link to undo. */
function noteIfDying(link: Link): void {
  for (let dying = readWord(crossing.thread + ThreadField.Dying); dying !== 0; dying = readWord(dying + WORD))
    if (readWord(dying) === link.address) return writeInt(dying + 2 * WORD, link.number);
}

/** `hooks.adopt`. */
export function adopt(address: Address, isLast: boolean): Value {
  const typeField = typeFieldOf(address);
  if (typeField === known.str) {
    const text = readCharacters(address);
    if (!isLast) weigh(new Link(hold(address)).attach(text, false), strLength(text));
    return text;
  }
  if (isLast && typeField === known.tuple) return new PyTuple(readTupleItems(address, true));
  // A static type may leave its own type for `PyType_Ready` to fill in.
  const type = typeField === 0 ? typeType : valueAt(typeField);
  if (!(type instanceof PyType)) throw systemError("an extension passed an object that is not initialized");
  if (type.layout === typeType) return readyType(address);
  const layout = layoutOf(type);
  if (isLast && type === listType) return new PyList(readListItems(address, true));
  if (isLast && type === bytesType) return layout.read!(address, type);
  const link = new (layout.Link ?? Link)(hold(address));
  noteIfDying(link);
  try {
    return makeObject(link, type, layout, true);
  } catch (thrown) {
    link.undo();
    addToCount(address, -1);
    throw thrown;
  }
}

/** `hooks.remake`. */
export function remake(link: Link): Value {
  const type = valueAt(typeFieldOf(link.address)) as PyType;
  if (type.layout === typeType) throw systemError("an extension used a class that it held no reference to");
  link.handle = null;
  return makeObject(link, type, layoutOf(type), false);
}

/** `hooks.retype`. */
export function retype(link: Link, type: PyType): void {
  link.edition = editionOf(type);
  if (typeAddress(type) !== typeFieldOf(link.address)) replaceField(link.address + WORD, type);
}
