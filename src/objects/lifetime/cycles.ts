/**
 * Finalizing cycles. The collector holds the body of each object that has `__del__` (finalizers.ts), so a body that
 * leads back to a handle keeps it alive. For the length of one collection, a Blueprint stands in for such bodies: it
 * describes every object on the way to a handle, and holds none of them. Afterwards it gives back those that
 * survived, and builds the others again for `__del__` to see.
 *
 * Only plain containers can be built again. A cycle through anything else (a frame, a class) stays until exit.
 */
import { Instance } from "../model/instance.ts";
import { PyObject } from "../model/object.ts";

const REBUILDABLE = new Set(["dict", "list", "tuple", "set", "frozenset", "deque", "cell", "method", "function"]);
/** The search gives up past this many objects. */
const MOST_OBJECTS = 300_000;

function isRebuildable(value: unknown): value is PyObject {
  return value instanceof PyObject && (value instanceof Instance || REBUILDABLE.has(value.shape?.type.layout.name));
}

/** Stands for the object at this place in a blueprint. */
class Link {
  constructor(readonly index: number) {}
}

interface Description {
  readonly original: WeakRef<PyObject>;
  readonly prototype: object;
  readonly fields: [name: string, value: unknown][];
}

/** The objects from which a handle can be reached, found by walking out from `bodies`. */
function leadingToHandles(bodies: readonly PyObject[], isHandle: (object: PyObject) => boolean): Set<PyObject> {
  const holders = new Map<PyObject, PyObject[]>(bodies.map((body) => [body, []]));
  for (const object of holders.keys()) {
    if (holders.size > MOST_OBJECTS) break;
    for (const held of Object.values(object).flat().filter(isRebuildable)) {
      if (!holders.get(held)?.push(object)) holders.set(held, [object]);
    }
  }
  const found = new Set([...holders.keys()].filter(isHandle));
  for (const object of found) for (const holder of holders.get(object)!) found.add(holder);
  return found;
}

export class Blueprint {
  private readonly descriptions: Description[];
  /** For a handle, the place of its body. */
  private readonly bodyOf = new Map<number, number>();
  private objects: PyObject[] | null = null;
  /** For each of the given bodies, its place, or undefined if it leads to no handle. */
  readonly places: (number | undefined)[];

  /** `unwrap` gives a handle's body, and undefined for any other object. */
  constructor(bodies: readonly PyObject[], unwrap: (object: PyObject) => PyObject | undefined) {
    const members = leadingToHandles(bodies, (object) => unwrap(object) !== undefined);
    for (const member of members) members.add(unwrap(member) ?? member);
    const links = new Map<unknown, Link>([...members].map((member, index) => [member, new Link(index)]));
    // A Map is a dict's index of its keys, which it makes again when it needs one.
    const describe = (field: unknown): unknown =>
      Array.isArray(field)
        ? field.map((item) => links.get(item) ?? item)
        : field instanceof Map
          ? null
          : (links.get(field) ?? field);
    this.descriptions = [];
    for (const member of members) {
      const body = unwrap(member);
      if (body !== undefined) this.bodyOf.set(this.descriptions.length, links.get(body)!.index);
      const fields = Object.entries(member).map(([name, field]): [string, unknown] => [name, describe(field)]);
      this.descriptions.push({ original: new WeakRef(member), prototype: Object.getPrototypeOf(member), fields });
    }
    this.places = bodies.map((body) => links.get(body)?.index);
  }

  objectAt(place: number): PyObject {
    return (this.objects ??= this.build())[place];
  }

  private build(): PyObject[] {
    const survivors = this.descriptions.map(({ original }) => original.deref());
    const objects = survivors.map((object, i): PyObject => object ?? Object.create(this.descriptions[i].prototype));
    // Where the handle has died, `__del__` gets the body, so that is what its neighbours must hold.
    for (const [handle, body] of this.bodyOf) if (survivors[handle] === undefined) objects[handle] = objects[body];
    const restore = (field: unknown): unknown =>
      field instanceof Link ? objects[field.index] : Array.isArray(field) ? field.map(restore) : field;
    this.descriptions.forEach(({ fields }, i) => {
      if (survivors[i] !== undefined || this.bodyOf.has(i)) return;
      Object.assign(objects[i], Object.fromEntries(fields.map(([name, field]) => [name, restore(field)])));
    });
    return objects;
  }
}
