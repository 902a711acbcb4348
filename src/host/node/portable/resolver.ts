// Addresses as text, and looking up names.

import { HostError } from "../../host.ts";
import {
  type AddressQuery,
  type AddressRecord,
  Family,
  ResolverError,
  type SocketAddress,
  type Sockets,
} from "../../posix.ts";
import { builtinModule } from "../builtin-modules.ts";
import { readTable } from "./accounts.ts";
import type { IoThread } from "./io-thread.ts";

const AI_PASSIVE = 1;
const AI_CANONNAME = 2;
const AI_NUMERICHOST = 4;
const AI_NUMERICSERV = 1024;
const NI_NUMERICHOST = 1;
const NI_NUMERICSERV = 2;
const NI_NAMEREQD = 8;
/** Each type of socket, with its usual protocol. */
const TYPES = [
  [1, 6],
  [2, 17],
  [3, 0],
];
const ETC = process.platform === "win32" ? `${process.env.SystemRoot}\\System32\\drivers\\etc` : "/etc";

const unknownName = (): ResolverError => new ResolverError(-2, "Name or service not known");

export function parseAddress(family: number, text: string): Uint8Array | undefined {
  if (family !== Family.Inet && family !== Family.Inet6) throw new HostError("EAFNOSUPPORT");
  if (builtinModule("node:net").isIP(text) !== (family === Family.Inet ? 4 : 6) || text.includes("%")) return undefined;
  if (family === Family.Inet) return Uint8Array.from(text.split("."), Number);
  const bytesOf = (group: string): number[] =>
    group.includes(".") ? group.split(".").map(Number) : [parseInt(group, 16) >> 8, parseInt(group, 16) & 0xff];
  const [head, tail = []] = text.split("::").map((half) => half.split(":").filter(Boolean).flatMap(bytesOf));
  const bytes = new Uint8Array(16);
  bytes.set(head);
  bytes.set(tail, 16 - tail.length);
  return bytes;
}

export function formatAddress(family: number, bytes: Uint8Array): string {
  if (family === Family.Inet) return bytes.join(".");
  const address = Buffer.from(bytes)
    .toString("hex")
    .replace(/.{4}(?!$)/g, "$&:");
  return new (builtinModule("node:net").SocketAddress)({ address, family: "ipv6" }).address;
}

/** For an IP address in either family. */
export function addressFromText(text: string, port: number): SocketAddress | undefined {
  const family = text.includes(":") ? Family.Inet6 : Family.Inet;
  const bytes = family === Family.Inet ? parseLooseAddress(text) : parseAddress(family, text.split("%")[0]);
  return bytes && { family, bytes, port, flow: 0, scope: 0 };
}

/** One to four numbers, the last of which fills the bytes that are left. */
function parseLooseAddress(text: string): Uint8Array | undefined {
  if (!/^(0x[\da-f]+|0[0-7]*|[1-9]\d*)(\.(0x[\da-f]+|0[0-7]*|[1-9]\d*)){0,3}$/i.test(text)) return undefined;
  const parts = text.split(".").map((part) => Number(part.replace(/^0(?=\d)/, "0o")));
  const last = parts.pop()!;
  if (parts.some((part) => part > 255) || last >= 256 ** (4 - parts.length)) return undefined;
  return Uint8Array.from([24, 16, 8, 0], (shift, i) => parts[i] ?? last >>> shift);
}

function service(key: string | number, protocol: string | null): { name: string; port: number } | undefined {
  const listed = readTable(`${ETC}/services`, /\s+/);
  for (const [name, where, ...aliases] of [...listed, ["http", "80/tcp"], ["https", "443/tcp"]]) {
    const [port, carrier] = where.split("/");
    const isMeant = key === Number(port) || key === name || aliases.includes(key as string);
    if (isMeant && (protocol ?? carrier) === carrier) return { name, port: Number(port) };
  }
  return undefined;
}

function portOf({ service: given, flags }: AddressQuery): number {
  const text = Buffer.from(given ?? []).toString();
  if (/^\d*$/.test(text)) return Number(text) & 0xffff;
  if (flags & AI_NUMERICSERV) throw unknownName();
  const found = service(text, null);
  if (found === undefined) throw new ResolverError(-8, "Servname not supported for ai_socktype");
  return found.port;
}

function resolve(io: IoThread, query: AddressQuery): () => AddressRecord[] | undefined {
  const { family, flags } = query;
  if (![Family.Unspecified, Family.Inet, Family.Inet6].includes(family))
    throw new ResolverError(-6, "ai_family not supported");
  if (query.host === null && query.service === null) throw unknownName();
  const host = query.host && Buffer.from(query.host).toString();
  const port = portOf(query);
  const types = TYPES.filter(
    ([type, protocol]) => (query.type || type) === type && (query.protocol || protocol) === protocol,
  );
  if (types.length === 0) throw new ResolverError(-7, "ai_socktype not supported");
  const recordsOf = (texts: string[]): AddressRecord[] => {
    const addresses = texts
      .map((text) => addressFromText(text, port)!)
      .filter((one) => (family || one.family) === one.family);
    if (addresses.length === 0) throw new ResolverError(-9, "Address family for hostname not supported");
    const records = addresses.flatMap((address) =>
      types.map(([type, protocol]) => ({ type, protocol, canonicalName: "", address })),
    );
    if (flags & AI_CANONNAME) records[0].canonicalName = host ?? "";
    return records;
  };
  if (host === null || addressFromText(host, port)) {
    const records = recordsOf(host !== null ? [host] : flags & AI_PASSIVE ? ["0.0.0.0", "::"] : ["::1", "127.0.0.1"]);
    return () => records;
  }
  if (flags & AI_NUMERICHOST || host === "") throw unknownName();
  const id = io.service.startLookup(host, family === Family.Inet ? 4 : family === Family.Inet6 ? 6 : 0);
  return () => {
    const answer = io.service.finishLookup(id);
    if (answer?.code === "EAI_AGAIN") throw new ResolverError(-3, "Temporary failure in name resolution");
    if (answer?.code !== undefined) throw unknownName();
    return answer && recordsOf(answer.addresses!);
  };
}

export function resolverCalls(io: IoThread) {
  return {
    resolve: (query) => resolve(io, query),
    nameOf({ family, bytes, port }, flags) {
      const text = formatAddress(family, bytes);
      const name = flags & NI_NUMERICHOST ? undefined : io.service.nameOf(text, port)?.hostname;
      if (name === undefined && flags & NI_NAMEREQD) throw unknownName();
      return [name ?? text, (flags & NI_NUMERICSERV ? undefined : service(port, null)?.name) ?? String(port)];
    },
    service,
    protocolNumber(name) {
      const listed = [...readTable(`${ETC}/protocols`, /\s+/), ["icmp", "1"], ["tcp", "6"], ["udp", "17"]];
      const found = listed.find((fields) => fields.includes(name));
      return found && Number(found[1]);
    },
    parseAddress,
    parseLooseAddress,
    formatAddress,
    interfaces: () => Object.keys(builtinModule("node:os").networkInterfaces()).map((name, i) => [i + 1, name]),
  } satisfies Partial<Sockets>;
}
