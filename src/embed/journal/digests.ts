/** Short marks by which a replay knows that Python did the same again. Saved sessions store them, so they cannot change. */
import { crc32 } from "../../modules/compression/checksums.ts";
import type { Atom, Wire, WireNode } from "../remote/wire.ts";

export const EMPTY_DIGEST = 0x811c9dc5;

/** The address in `<Point object at 0x100010>` may differ from one release to the next. */
export function withoutAddresses(text: string): string {
  return text.includes(" at 0x") ? text.replace(/ at 0x[0-9a-f]+/g, " at 0x") : text;
}

/** FNV-1a over UTF-16 units, so that it does not matter in what pieces a text comes. */
export function digestText(text: string, digest = EMPTY_DIGEST): number {
  for (let i = 0; i < text.length; i++) digest = Math.imul(digest ^ text.charCodeAt(i), 0x01000193);
  return digest >>> 0;
}

export function digestBytes(bytes: Uint8Array): number {
  return crc32(bytes) >>> 0;
}

function atomText(atom: Atom): string {
  return typeof atom === "string" ? `"${withoutAddresses(atom)}"` : `${typeof atom}:${String(atom)},`;
}

function nodeText(node: WireNode): string {
  if ("items" in node) return `${node.kind}(${node.items.map(atomText).join("")})`;
  if ("data" in node) return `${node.kind}(${digestBytes(node.data)})`;
  return node.kind === "date" ? `date(${node.time})` : "reference";
}

export function digestWire({ root, nodes }: Wire): number {
  return nodes.reduce((digest, node) => digestText(nodeText(node), digest), digestText(atomText(root)));
}
