/**
 * Finding all that an interpreter holds. The engine shows nobody its heap, so this walks the objects that represent
 * Python's values, from some roots. A type declares its size (`TypeBuilder.size`). What it refers to is found in its
 * fields, through arrays, maps and helper objects, unless it declares that too (`TypeBuilder.referents`).
 *
 * What only a closure holds cannot be found, nor can the variables of compiled code and natives that are running. So a
 * census is best taken just after `setAside`, when those are in frames and continuations.
 */
import { PyDict } from "../dict/dict.ts";
import { Instance } from "../model/instance.ts";
import { PyObject, PyType, Shape } from "../model/object.ts";
import { PyFloat, PyList, PyTuple } from "../model/values.ts";
import { typeDict } from "../protocol/lookup.ts";
import type { Continuation } from "../protocol/suspension.ts";

/** Roughly what the engine takes, in bytes. */
const WORD = 8;
const OBJECT_BYTES = 24;
const ARRAY_BYTES = 48;
const TYPED_ARRAY_BYTES = 180;
const MAP_ENTRY_BYTES = 40;
const INSTANCE_BYTES = 104;
/** An array longer than this may be in a continuation as well as in its list, and a buffer may have many views. */
const LONG = 256;
/** A Set cannot grow much further. */
const MOST_IN_A_SET = 2 ** 23;

export interface Tally {
  /** `storage` is what its representation takes. With null, that belongs to no Python object. True ends the census. */
  object(object: PyObject | null, storage: number): boolean;
  /** Each time that one is met: nothing tells whether two equal ones are the same. */
  scalar(value: string | number | bigint): void;
}

export interface Roots {
  held: unknown[];
  /** What must not be walked, since it leads out of the interpreter. */
  outside: object[];
  /** Native objects may be keys of these. */
  sideTables: WeakMap<object, unknown>[];
}

class Census {
  private readonly seen: Set<object>[];
  private readonly objects: PyObject[] = [];
  /** The parts of the object that is being looked at. */
  private readonly parts: object[] = [];
  private storage = 0;

  constructor(
    private readonly roots: Roots,
    private readonly tally: Tally,
  ) {
    this.seen = [new Set(roots.outside)];
  }

  take(): void {
    this.meet(this.roots.held);
    for (let object: PyObject | null = null; ; this.open(object)) {
      for (let part; (part = this.parts.pop()) !== undefined;) this.openPart(part);
      if (this.tally.object(object, this.storage) || this.objects.length === 0) return;
      object = this.objects.pop()!;
      this.storage = 0;
    }
  }

  private isNew(object: object): boolean {
    const { seen } = this;
    for (let i = 0; i < seen.length; i++) if (seen[i].has(object)) return false;
    if (seen[0].add(object).size >= MOST_IN_A_SET) seen.unshift(new Set());
    return true;
  }

  private meet(held: unknown): void {
    if (typeof held === "object") {
      if (held === null || held instanceof Shape) return;
      if (held instanceof PyType && !held.isHeap) return;
      if (!this.isNew(held)) return;
      if (held instanceof PyObject && held.shape !== undefined) this.objects.push(held);
      else this.parts.push(held);
    } else if (typeof held === "string" || typeof held === "bigint") this.tally.scalar(held);
    else if (typeof held === "function") this.meetSaved((held as Continuation).saved);
  }

  /** A native's variables may be the host's objects, which must not be looked into. */
  private meetSaved(saved: unknown): void {
    if (saved instanceof PyObject || ArrayBuffer.isView(saved) || typeof saved === "string") this.meet(saved);
    else if ((Array.isArray(saved) || saved instanceof Set) && this.isNew(saved)) {
      this.storage += ARRAY_BYTES + WORD * (Array.isArray(saved) ? saved.length : saved.size);
      for (const item of saved)
        if (!Array.isArray(item) || saved instanceof Set || saved.length < LONG) this.meetSaved(item);
    }
  }

  /** For the items of a container, among which a number is an int. */
  private meetItems(items: readonly unknown[]): void {
    if (items.length > LONG && !this.isNew(items)) return;
    this.storage += ARRAY_BYTES + WORD * items.length;
    for (let i = 0, previous; i < items.length; previous = items[i++]) {
      const item = items[i];
      if (typeof item === "number") this.tally.scalar(item);
      else if (typeof item !== "object" || item !== previous) this.meet(item);
    }
  }

  private open(object: PyObject): void {
    const { type } = object.shape;
    if (type.isHeap) this.meet(type);
    if (object instanceof Instance) {
      this.storage = INSTANCE_BYTES;
      for (const held of [object.f0, object.f1, object.f2, object.f3, object.f4, object.f5, object.dict])
        this.meet(held);
      if (object.more !== undefined) this.meetItems(object.more);
    } else if (object instanceof PyFloat && !type.isHeap) this.storage = 2 * OBJECT_BYTES;
    else if ((object instanceof PyList || object instanceof PyTuple) && !type.isHeap) {
      this.storage = OBJECT_BYTES + 2 * WORD;
      this.meetItems(object.items);
    } else {
      if (type.layout.declarations !== null) typeDict(type.layout);
      const declared = type.layout.referents?.(object as never);
      if (declared === undefined) this.openFields(object);
      else for (const held of declared) this.meet(held);
      if (!(object instanceof PyDict)) for (const table of this.roots.sideTables) this.meet(table.get(object));
    }
  }

  private openFields(object: object): void {
    const fields = Object.values(object);
    this.storage += OBJECT_BYTES + WORD * fields.length;
    for (const field of fields) {
      if (Array.isArray(field) && field.length <= LONG) this.meetShort(field);
      else this.meet(field);
    }
  }

  /** Most of these have one owner, and remembering them all would double the cost. */
  private meetShort(items: unknown[]): void {
    this.storage += ARRAY_BYTES + WORD * items.length;
    for (let i = 0; i < items.length; i++) this.meet(items[i]);
  }

  private openPart(part: object): void {
    if (Array.isArray(part)) this.meetShort(part);
    else if (ArrayBuffer.isView(part)) {
      this.storage += TYPED_ARRAY_BYTES;
      // A short one may be cut from a pool that all interpreters share.
      if (part.byteLength <= LONG * WORD) this.storage += part.byteLength;
      else this.meet(part.buffer);
    } else if (part instanceof ArrayBuffer) this.storage += part.byteLength;
    else if (part instanceof Map || part instanceof Set) {
      this.storage += ARRAY_BYTES + MAP_ENTRY_BYTES * part.size;
      part.forEach((value: unknown, key: unknown) => {
        this.meet(value);
        if (typeof key === "object") this.meet(key);
      });
    } else this.openFields(part);
  }
}

export function takeCensus(roots: Roots, tally: Tally): void {
  new Census(roots, tally).take();
}
