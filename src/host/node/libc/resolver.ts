// Names of hosts, services and interfaces.

import { HostError } from "../../host.ts";
import { type AddressQuery, type AddressRecord, Family, ResolverError, type Sockets } from "../../posix.ts";
import {
  addressOf,
  allocate,
  bytesIn,
  checked,
  cString,
  declare,
  errno,
  hasSymbol,
  peek,
  type Pointer,
  pointerAt,
  textAt,
  textIn,
} from "./foreign.ts";
import { lookUpInPool } from "./pooled-lookup.ts";
import { decodeAddress, encodeAddress } from "./socket-addresses.ts";

const c = declare({
  getaddrinfo: "int(void*, void*, void*, void*)",
  getaddrinfo_a: "int(int, void*, int, void*)",
  gai_error: "int(void*)",
  gai_strerror: "str(int)",
  freeaddrinfo: "void(void*)",
  getnameinfo: "int(void*, uint, void*, uint, void*, uint, int)",
  getservbyname: "void*(str, str)",
  getservbyport: "void*(int, str)",
  getprotobyname: "void*(str)",
  inet_pton: "int(int, str, void*)",
  inet_aton: "int(str, void*)",
  inet_ntop: "str(int, void*, void*, uint)",
  if_nameindex: "void*()",
  if_freenameindex: "void(void*)",
});

const ADDRINFO_SIZE = 48;
const GAICB_SIZE = 64;
const AI_NUMERICHOST = 4;
const EAI_NONAME = -2;
const EAI_SYSTEM = -11;
const EAI_INPROGRESS = -100;
const GAI_NOWAIT = 1;

/** The memory of look-ups that libc's threads may still write to. */
const unanswered = new Set<DataView>();

function resolved(code: number): void {
  if (code === EAI_SYSTEM) throw new HostError(errno());
  if (code !== 0) throw new ResolverError(code, c.gai_strerror(code)!);
}

function takeRecords(first: Pointer): AddressRecord[] {
  const records: AddressRecord[] = [];
  for (let at = first; at !== 0n;) {
    const info = peek(at, ADDRINFO_SIZE);
    const length = info.getUint32(16, true);
    records.push({
      type: info.getInt32(8, true),
      protocol: info.getInt32(12, true),
      canonicalName: textAt(pointerAt(info, 32)),
      address: decodeAddress(peek(pointerAt(info, 24), length), length)!,
    });
    at = pointerAt(info, 40);
  }
  c.freeaddrinfo(first);
  return records;
}

function hintsOf({ flags, family, type, protocol }: AddressQuery, moreFlags = 0): Uint8Array {
  const hints = new Int32Array(ADDRINFO_SIZE / 4);
  hints.set([flags | moreFlags, family, type, protocol]);
  return new Uint8Array(hints.buffer);
}

/** A name may take seconds, so a thread of libc's looks it up. */
function resolveInBackground(query: AddressQuery): () => AddressRecord[] | undefined {
  // One block holds a `struct gaicb` and the three things that it points to.
  const parts = [query.host && cString(query.host), query.service && cString(query.service), hintsOf(query)];
  const spaceFor = (part: Uint8Array | null): number => ((part?.length ?? 0) + 7) & ~7;
  const request = allocate(parts.reduce((size, part) => size + spaceFor(part), GAICB_SIZE));
  const address = addressOf(request);
  let offset = GAICB_SIZE;
  parts.forEach((part, i) => {
    if (part === null) return;
    request.setBigUint64(8 * i, address + BigInt(offset), true);
    bytesIn(request).set(part, offset);
    offset += spaceFor(part);
  });
  resolved(c.getaddrinfo_a(GAI_NOWAIT, BigUint64Array.of(address), 1, null));
  unanswered.add(request);
  return () => {
    const code = c.gai_error(request);
    if (code === EAI_INPROGRESS) return undefined;
    unanswered.delete(request);
    resolved(code);
    return takeRecords(pointerAt(request, 24));
  };
}

export function resolveInPool(query: AddressQuery): () => AddressRecord[] | undefined {
  const ask = lookUpInPool(
    cString(query.host!),
    query.service === null ? null : cString(query.service),
    hintsOf(query),
  );
  return () => {
    const answer = ask();
    if (answer === undefined) return undefined;
    resolved(answer.code);
    return takeRecords(answer.records!);
  };
}

function resolve(query: AddressQuery): () => AddressRecord[] | undefined {
  const [host, service] = [query.host && cString(query.host), query.service && cString(query.service)];
  const found = allocate(8);
  let code = c.getaddrinfo(host, service, hintsOf(query, AI_NUMERICHOST), found);
  if (code === EAI_NONAME && host !== null && !(query.flags & AI_NUMERICHOST)) {
    if (textIn(host) !== "localhost") return (hasSymbol("getaddrinfo_a") ? resolveInBackground : resolveInPool)(query);
    code = c.getaddrinfo(host, service, hintsOf(query), found);
  }
  resolved(code);
  const records = takeRecords(pointerAt(found, 0));
  return () => records;
}

const swapped = (port: number): number => ((port & 0xff) << 8) | (port >> 8);

export const resolver = {
  resolve,
  nameOf(address, flags) {
    const [encoded, host, service] = [encodeAddress(address), new Uint8Array(1025), new Uint8Array(32)];
    resolved(c.getnameinfo(encoded, encoded.length, host, host.length, service, service.length, flags));
    return [textIn(host), textIn(service)];
  },
  service(key, protocol) {
    const found = typeof key === "number" ? c.getservbyport(swapped(key), protocol) : c.getservbyname(key, protocol);
    if (found === null) return undefined;
    const entry = peek(found, 24);
    return { name: textAt(pointerAt(entry, 0)), port: entry.getUint16(16) };
  },
  protocolNumber(name) {
    const found = c.getprotobyname(name);
    return found === null ? undefined : peek(found, 24).getInt32(16, true);
  },
  parseAddress(family, text) {
    const bytes = new Uint8Array(family === Family.Inet ? 4 : 16);
    return checked(c.inet_pton(family, text, bytes)) === 1 ? bytes : undefined;
  },
  parseLooseAddress(text) {
    const bytes = new Uint8Array(4);
    return c.inet_aton(text, bytes) === 0 ? undefined : bytes;
  },
  formatAddress: (family, bytes) =>
    family === Family.Inet ? bytes.join(".") : c.inet_ntop(family, bytes, allocate(64), 64)!,
  interfaces() {
    const list = c.if_nameindex();
    if (list === null) throw new HostError(errno());
    const found: [number, string][] = [];
    for (let at = list, entry; (entry = peek(at, 16)).getUint32(0, true) !== 0; at += 16n) {
      found.push([entry.getUint32(0, true), textAt(pointerAt(entry, 8))]);
    }
    c.if_freenameindex(list);
    return found;
  },
} satisfies Partial<Sockets>;
