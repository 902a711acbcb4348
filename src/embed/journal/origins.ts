/**
 * Finding the host's objects again in another process. What Python reached from a module or from `globals`, by
 * properties alone, is reached the same way from those that `resumePython` was given. What a function returned is lost.
 */
import { isObject } from "../members.ts";
import type { Atom, Wire } from "../remote/wire.ts";
import type { Crossing, Held } from "./crossing.ts";
import type { Target } from "./format.ts";

/** Gives what is at some place now, and the plain object that holds it. */
type Place = () => [value: unknown, owner?: object];

export class Origins {
  private readonly places = new Map<Target, Place>();

  constructor(
    private readonly crossing: Crossing,
    private readonly globals: Record<string, unknown>,
  ) {}

  /** `wire` is what `read` gave the first time. */
  noteRead(wire: Wire, read: () => unknown): void {
    this.note(wire, wire.root, () => [read()], new Set());
  }

  /** `args` are those of a request to run code. */
  noteGlobals(args: Wire): void {
    const itemsOf = (atom: Atom): Atom[] => {
      const node = Array.isArray(atom) ? args.nodes[atom[0]] : undefined;
      return node !== undefined && "items" in node ? node.items : [];
    };
    for (const pair of itemsOf(itemsOf(args.root)[2])) {
      const [name, value] = itemsOf(pair) as [string, Atom];
      this.note(args, value, () => [Object.hasOwn(this.globals, name) ? this.globals[name] : undefined], new Set());
    }
  }

  find(target: Target): Held {
    const [value, owner] = this.places.get(target)?.() ?? [];
    if (!isObject(value)) {
      throw new Error(
        this.places.has(target) || typeof target === "string"
          ? "the host gave this object before the session was saved, but not to resumePython"
          : "this object of the host's was left behind when the session was saved",
      );
    }
    const held = { value, owner: typeof value === "function" ? owner : undefined };
    this.crossing.adopt(target as number, held);
    return held;
  }

  private note(wire: Wire, atom: Atom, place: Place, seen: Set<number>): void {
    if (!Array.isArray(atom) || seen.has(atom[0])) return;
    seen.add(atom[0]);
    const node = wire.nodes[atom[0]];
    if (!("items" in node)) {
      if ((node.kind === "object" || node.kind === "function") && !this.places.has(node.id))
        this.places.set(node.id, place);
      return;
    }
    if (node.kind !== "array" && node.kind !== "object") return;
    node.items.forEach((item, i) => {
      if (!Array.isArray(item)) return;
      const key = node.kind === "array" ? i : (node.items[i - 1] as string);
      const within: Place = () => {
        const [holder] = place();
        if (!isObject(holder) || !Object.hasOwn(holder, key)) return [undefined];
        return [Reflect.get(holder, key), node.kind === "object" ? holder : undefined];
      };
      this.note(wire, item, within, seen);
    });
  }
}
