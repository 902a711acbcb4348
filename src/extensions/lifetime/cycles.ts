/**
 * Cycles through C objects. `tp_traverse` tells which references come from other objects. Whatever has no others, and
 * cannot be reached from anything that has, is a *suspect*. Their references are copied to where the engine sees them,
 * their links are made weak, and the engine collects. The suspects that die are garbage.
 *
 * What the engine frees is gone before C hears of it, yet a destructor may want what its object holds. So this comes
 * after the ordinary rounds, by when only cycles are left.
 */
import { collectGarbage } from "../../host/node/garbage.ts";
import { PyObject } from "../../objects/model/object.ts";
import { callRaw, callUnraisable, enter, leave } from "../calls.ts";
import { countOf, Family, isOfFamily, typeFieldOf } from "../heap.ts";
import { drop, dropStale, findLink, hold, type Link, links } from "../links.ts";
import { readWords } from "../memory.ts";
import { type Address, callNative, Field, native, word } from "../native.ts";
import { readSlot } from "../types/type-fields.ts";
import { peek, reap, release } from "./sweeping.ts";

interface Node {
  readonly address: Address;
  readonly link: Link | undefined;
  referents: Node[];
  /** The references to it that no other node accounts for. */
  outside: number;
  isReachable: boolean;
}

export function referentsAt(address: Address): Address[] {
  const count = callNative(native.addon.listReferents, address);
  return readWords(word(Field.Referents / 2), count);
}

function buildGraph(): Node[] {
  const nodes = new Map<Address, Node>();
  const nodeAt = (address: Address): Node => {
    let node = nodes.get(address);
    if (node === undefined) {
      const link = findLink(address);
      const outside = countOf(address) - (link === undefined ? 0 : 1);
      nodes.set(address, (node = { address, link, referents: [], outside, isReachable: false }));
    }
    return node;
  };
  for (const link of links)
    if (link !== undefined && typeof link.value !== "string" && countOf(link.address) > 0) nodeAt(link.address);
  for (let address = 0; (address = callNative(native.addon.trackedAfter, address)) !== 0;)
    if (countOf(address) > 0) nodeAt(address);
  for (const node of nodes.values()) {
    const held = node.link?.references().filter((address) => countOf(address) > 0) ?? [];
    node.referents = referentsAt(node.address).concat(held).map(nodeAt);
    for (const referent of node.referents) referent.outside--;
  }
  return [...nodes.values()];
}

function findSuspects(): Node[] {
  const nodes = buildGraph();
  const isRoot = ({ outside, link }: Node): boolean =>
    outside !== 0 || (link !== undefined && !link.isResident && !(link.value instanceof PyObject));
  for (const pending = nodes.filter(isRoot); pending.length > 0;) {
    const node = pending.pop()!;
    if (node.isReachable) continue;
    node.isReachable = true;
    for (const referent of node.referents) pending.push(referent);
  }
  return nodes.filter((node) => !node.isReachable);
}

/** Returns what the engine must not lose before it has collected, and the links to make strong again afterwards. */
function loosen(suspects: readonly Node[]): [edges: object, loosened: Link[]] {
  const edges = new WeakMap<object, object[]>();
  const objects = new Map(suspects.map((node) => [node, (node.link && peek(node.link)) ?? {}]));
  for (const [{ referents, link }, object] of objects) {
    if (referents.length > 0)
      edges.set(
        link?.watched() ?? object,
        referents.flatMap((referent) => objects.get(referent) ?? []),
      );
  }
  const loosened = suspects.flatMap(({ link }) => (link?.value === undefined ? [] : link));
  for (const link of loosened) link.weaken();
  return [edges, loosened];
}

function findGarbage(suspects: readonly Node[]): Node[] {
  for (const pending = suspects.filter(({ link }) => link?.hasDied === false); pending.length > 0;) {
    const node = pending.pop()!;
    if (node.isReachable) continue;
    node.isReachable = true;
    for (const referent of node.referents) pending.push(referent);
  }
  return suspects.filter((node) => !node.isReachable);
}

function destroy(garbage: readonly Node[]): void {
  for (const { address } of garbage) hold(address);
  for (const { address } of garbage)
    if (readSlot(typeFieldOf(address), "tp_finalize") !== 0)
      callUnraisable(native.addon.runFinalizer, address, "tp_finalize");
  // A finalizer that has shown its object to Python may have revived it. The next collection will tell.
  if (garbage.every(({ address }) => findLink(address)?.value === undefined)) {
    for (const { address, link } of garbage) {
      const clear = readSlot(typeFieldOf(address), "tp_clear");
      if (clear !== 0) callUnraisable(clear, address, "tp_clear");
      if (isOfFamily(address, Family.List)) callRaw(native.addon.dropItems, address);
      link?.dropReferences();
    }
    // A dead mirror stands for None until the destructors have run.
    for (const { link } of garbage) if (link?.isResident && link.number !== 0 && link.hasDied) release(link);
  }
  for (const { address } of garbage) drop(address);
}

/** Returns how many objects were garbage. */
export function collectCycles(): number {
  const outer = enter();
  try {
    for (const link of links) if (link?.lent || link?.stored) dropStale(link);
    const suspects = findSuspects();
    // What is weak already, and holds nothing, the engine collects by itself.
    if (suspects.every(({ link }) => link !== undefined && link.value === undefined && countOf(link.address) === 1))
      return 0;
    const [edges, loosened] = loosen(suspects);
    kept.edges = edges;
    collectGarbage();
    for (const link of loosened) if (!link.hasDied) link.object();
    const garbage = findGarbage(suspects);
    kept.edges = null;
    destroy(garbage);
    reap();
    return garbage.length;
  } finally {
    leave(outer);
  }
}

/** The engine may drop a variable that nothing reads again. */
const kept = { edges: null as object | null };
