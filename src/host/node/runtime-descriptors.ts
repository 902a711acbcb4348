// The descriptors that Node's event loops hold. Node aborts if one is closed or replaced, so Python sees them as closed:
// `os.closerange(3, 256)` is common in daemons.

import fs from "node:fs";
import { isSpareDescriptor, withSpareIfNeeded } from "./spare-descriptors.ts";

const FIRST = 3;

/** Node took the lowest free numbers as it started, so its own lie below `firstFree`, among inherited ones. */
const state: { firstFree: number; atStart?: Set<number>; later: Set<number> } = { firstFree: FIRST, later: new Set() };

function targetOf(fd: number): string {
  try {
    return fs.readlinkSync(`/proc/self/fd/${fd}`);
  } catch {
    return "";
  }
}

function startingDescriptors(): number[] {
  return Array.from({ length: state.firstFree - FIRST }, (_, i) => FIRST + i);
}

function findAtStart(): Set<number> {
  const targets = startingDescriptors().map(targetOf);
  // Node holds both ends of its pipes, and an inherited pipe has hardly ever both.
  const isOwnPipe = (target: string): boolean =>
    target.startsWith("pipe:") && targets.indexOf(target) !== targets.lastIndexOf(target);
  return new Set(
    targets.flatMap((target, i) => (target.startsWith("anon_inode:") || isOwnPipe(target) ? [FIRST + i] : [])),
  );
}

/** Call before Python opens anything. */
export function noteStartingDescriptors(): void {
  try {
    fs.closeSync((state.firstFree = fs.openSync("/", "r")));
  } catch {
    // Then none is protected.
  }
}

/** Runs `action`, and counts what it opens as the runtime's. */
export function openingRuntimeDescriptors(action: () => void): void {
  const list = (): string[] => (fs.existsSync("/proc/self/fd") ? fs.readdirSync("/proc/self/fd") : []);
  const open = (): number[] =>
    withSpareIfNeeded(list)
      .map(Number)
      .filter((fd) => targetOf(fd) !== "" && !isSpareDescriptor(fd));
  const before = new Set(open());
  action();
  for (const fd of open()) if (!before.has(fd)) state.later.add(fd);
}

export function isRuntimeDescriptor(fd: number): boolean {
  return (
    state.later.has(fd) ||
    isSpareDescriptor(fd) ||
    (fd >= FIRST && fd < state.firstFree && (state.atStart ??= findAtStart()).has(fd))
  );
}
