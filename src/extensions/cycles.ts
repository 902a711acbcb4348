/**
 * Cycles through C objects. Before a collection, `tp_traverse` tells which references come from other objects. Those
 * are copied to where the engine sees them, and whatever has no other references is held weakly until C next runs.
 *
 * What the engine frees is gone before C hears of it, yet a destructor may want what its object holds. So ordinary
 * rounds loosen only C's own objects, whose memory stays; Python's objects are loosened in a last round, by when
 * only cycles are left.
 */
import { collector } from "../objects/lifetime/collector.ts";
import { PyObject, type Value } from "../objects/model/object.ts";
import { callRaw, crossing, enter, leave } from "./calls.ts";
import { api } from "./declare.ts";
import { cellLinks, drop, dropStale, hold, type Link, linkAt, mirrors, residents } from "./links.ts";
import { findSymbol, readInt } from "./memory.ts";
import type { Address } from "./native.ts";
import { Resident } from "./residents.ts";

const visiting = { found: [] as Address[], visitor: 0 };

api("int _Py_Visit(raw, void *)", (object: Address) => void visiting.found.push(object));

export function traverse(slot: Address, object: Address): Address[] {
  const found: Address[] = (visiting.found = []);
  callRaw(slot, object, (visiting.visitor ||= findSymbol("_Py_Visit")));
  return found;
}

interface Loosening {
  readonly edges: WeakMap<PyObject, Value[]>;
  readonly loosened: [Link, WeakRef<PyObject>][];
  readonly holders: Resident[];
}

const collection = { includesMirrors: false, garbage: [] as Resident[] };

function trackedResidents(): Resident[] {
  return [...residents.values()].filter((link): link is Resident => link instanceof Resident && link.isTracked);
}

function findReferences(includesMirrors: boolean): [holder: Link, object: PyObject, held: Link[]][] {
  const holders: Link[] = trackedResidents().filter((resident) => !resident.isDead);
  if (includesMirrors) for (const link of cellLinks) if (link?.lent || link?.parts) holders.push(link);
  const isCandidate = (link: Link): boolean => (link instanceof Resident ? link.isTracked : includesMirrors);
  return holders.map((holder) => {
    const object = holder.object() as PyObject;
    const held = holder.references().filter((address) => readInt(address) > 0);
    return [holder, holder instanceof Resident ? holder.body! : object, held.map(linkAt).filter(isCandidate)];
  });
}

function loosen(): void {
  const outer = enter();
  for (const link of cellLinks) if (link?.lent) dropStale(link);
  for (const link of residents.values()) dropStale(link);
  leave(outer);
  const references = findReferences(collection.includesMirrors);
  collection.includesMirrors = false;

  const loosening: Loosening = { edges: new WeakMap(), loosened: [], holders: [] };
  const internalCounts = new Map<Link, number>();
  for (const [holder, object, held] of references) {
    if (held.length === 0) continue;
    if (holder instanceof Resident) loosening.holders.push(holder);
    loosening.edges.set(
      object,
      held.map((link) => link.object()),
    );
    for (const link of held) internalCounts.set(link, (internalCounts.get(link) ?? 0) + 1);
  }
  for (const [link, count] of internalCounts) {
    const { value } = link;
    if (count !== readInt(link.address) || !(value instanceof PyObject)) continue;
    loosening.loosened.push([link, new WeakRef(value)]);
    mirrors.remove(value, link);
    link.value = undefined;
  }
  if (loosening.loosened.length > 0) crossing.restoreLinks = restorer(loosening);
}

/** Apart from `loosen`, whose variables a closure would keep alive. */
function restorer(loosening: Loosening): () => void {
  return () => {
    crossing.restoreLinks = null;
    for (const [link, weak] of loosening.loosened) {
      const value = weak.deref();
      if (link instanceof Resident) link.value = value ?? link.body;
      else if ((link.value = value ?? null) !== null && !mirrors.get(link.value)) mirrors.add(link.value, link);
    }
    for (const holder of loosening.holders) if (holder.isDead) collection.garbage.push(holder);
  };
}

function destroyGarbage(): void {
  crossing.restoreLinks?.();
  const garbage = collection.garbage.splice(0).filter((resident) => resident.isDead && !resident.isDestroyed);
  // What is in no cycle goes first, as its counts fall.
  for (const resident of garbage) resident.died();
  const cyclic = garbage.filter((resident) => !resident.isDestroyed && resident.count > 0);
  const outer = enter();
  try {
    for (const resident of cyclic) hold(resident.address);
    for (const resident of cyclic) resident.finalize();
    // A finalizer that has shown its object to Python may have revived it. The next collection will tell.
    if (cyclic.every((resident) => resident.body === undefined)) for (const resident of cyclic) resident.clear();
    for (const resident of cyclic) drop(resident.address);
  } finally {
    leave(outer);
  }
}

export function startCollecting(): void {
  const { beforeCollection, afterCollection, lastResorts } = collector();
  beforeCollection.push(loosen);
  afterCollection.push(destroyGarbage);
  lastResorts.push(() => (collection.includesMirrors = trackedResidents().length > 0));
}
