/**
 * JavaScript values on their way to another process, or into a journal. Data becomes a flat table, so cycles and any depth are safe.
 * Whatever is not data stays where it is, and is named by a Reference.
 */
import { bufferFormat, memoryOf, typedArray } from "../buffers.ts";
import { DEFINITION, FLOAT, KEYWORDS, marked, TUPLE } from "../markers.ts";
import { isKind, isObject, isPlainObject, setOwn } from "../members.ts";
import type { Traits } from "./stand-ins.ts";

/** A primitive, or the index of a node. */
export type Atom = undefined | null | boolean | number | bigint | string | [index: number];

export interface Reference extends Traits {
  id: number;
  /** Whose it is and what: "yours" has come home. */
  kind: "yours" | "object" | "function" | "promise";
  /** In a journal: the types of native modules of which it is an instance. */
  classes?: string[];
}

type Mark = keyof typeof MARKS;
type Container = "array" | "object" | "map" | "set" | Mark;
export type WireNode =
  | { kind: Container; items: Atom[] }
  | { kind: "bytes"; data: Uint8Array }
  | { kind: "numbers"; format: string; data: Uint8Array }
  | { kind: "date"; time: number }
  | Reference;

export interface Wire {
  root: Atom;
  nodes: WireNode[];
}

export interface References {
  readonly copiesDates: boolean;
  readonly copiesTypedArrays: boolean;
  /** Whether it crosses by reference though it looks like data. */
  staysPut(value: object): boolean;
  /** `owner` is the plain object that holds it. */
  refer(value: object, owner: object | undefined): Reference;
  resolve(reference: Reference): unknown;
}

const MARKS = { keywords: KEYWORDS, definition: DEFINITION, tuple: TUPLE, float: FLOAT };
const MARK_NAMES = Object.keys(MARKS) as Mark[];

function contentsOf(value: object): [Container, unknown[]] | undefined {
  for (const kind of MARK_NAMES)
    if (marked(value, MARKS[kind]) !== undefined) return [kind, [marked(value, MARKS[kind])]];
  if (Array.isArray(value)) return ["array", Array.from(value)];
  if (isKind(value, "Set")) return ["set", [...(value as Set<unknown>)]];
  if (isKind(value, "Map")) return ["map", [...(value as Map<unknown, unknown>)].flat()];
  return isPlainObject(value) ? ["object", Object.entries(value).flat()] : undefined;
}

export function encode(root: unknown, references: References): Wire {
  const nodes: WireNode[] = [];
  const indices = new Map<object, number>();
  const unfilled: (() => void)[] = [];
  const nodeFor = (value: object, owner: object | undefined): WireNode => {
    if (isKind(value, "Uint8Array")) return { kind: "bytes", data: new Uint8Array(value as Uint8Array) };
    if (references.copiesDates && isKind(value, "Date")) return { kind: "date", time: (value as Date).getTime() };
    if (references.copiesTypedArrays && ArrayBuffer.isView(value) && !isKind(value, "DataView"))
      return { kind: "numbers", format: bufferFormat(value)!, data: memoryOf(value).bytes.slice() };
    const contents = references.staysPut(value) ? undefined : contentsOf(value);
    if (contents === undefined) return references.refer(value, owner);
    const node = { kind: contents[0], items: [] as Atom[] };
    unfilled.push(
      () => (node.items = contents[1].map((item) => atom(item, node.kind === "object" ? value : undefined))),
    );
    return node;
  };
  const atom = (value: unknown, owner: object | undefined): Atom => {
    if (typeof value === "symbol") return atom(Object(value), undefined);
    if (!isObject(value)) return value as Atom;
    if (typeof value === "function" || !indices.has(value)) indices.set(value, nodes.push(nodeFor(value, owner)) - 1);
    return [indices.get(value)!];
  };
  const wire = { root: atom(root, undefined), nodes };
  for (let fill; (fill = unfilled.pop());) fill();
  return wire;
}

function emptyValue(node: WireNode, references: References): unknown {
  if (node.kind === "bytes") return new Uint8Array(node.data);
  if (node.kind === "numbers") return typedArray(node.format, node.data);
  if (node.kind === "date") return new Date(node.time);
  if (!("items" in node)) return references.resolve(node);
  return node.kind === "array" ? [] : node.kind === "map" ? new Map() : node.kind === "set" ? new Set() : {};
}

export function decode({ root, nodes }: Wire, references: References): unknown {
  const values = nodes.map((node) => emptyValue(node, references));
  const valueOf = (atom: Atom): unknown => (Array.isArray(atom) ? values[atom[0]] : atom);
  nodes.forEach((node, index) => {
    if (!("items" in node)) return;
    const [target, items] = [values[index], node.items.map(valueOf)];
    if (node.kind in MARKS) Reflect.set(target as object, MARKS[node.kind as Mark], items[0]);
    else if (Array.isArray(target)) for (const item of items) target.push(item);
    else if (target instanceof Set) for (const item of items) target.add(item);
    else {
      for (let i = 0; i < items.length; i += 2) {
        if (target instanceof Map) target.set(items[i], items[i + 1]);
        else setOwn(target as Record<string, unknown>, items[i] as string, items[i + 1]);
      }
    }
  });
  return valueOf(root);
}
