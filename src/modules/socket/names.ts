/** The functions of `_socket` that turn names into numbers and back. */
import { pathToBytes } from "../../host/path-text.ts";
import { type AddressRecord, Family, ResolverError } from "../../host/posix.ts";
import { overflowError, typeError, valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { PyBytes, PyList, PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { audit } from "../../objects/protocol/audit.ts";
import { call } from "../../objects/protocol/call.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { hasIndex, toIndex, toSize } from "../../objects/protocol/number.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { osError } from "../posix/errors.ts";
import { toHostText } from "../posix/paths.ts";
import { fromAddress, LARGEST_FLOW, numericHost, resolve, resolveHost, toHostName } from "./addresses.ts";
import { hostErrorType, socketCall, socketError } from "./errors.ts";

const AI_CANONNAME = 2;
const AI_NUMERICHOST = 4;
const NI_NAMEREQD = 8;
const SOCK_DGRAM = 2;

function toService(port: Value): Resumable<Uint8Array | null> {
  if (port === null) return null;
  if (port instanceof PyBytes) return port.data;
  const text = hasIndex(port) ? String(wait(toIndex(port))) : textValue(port);
  if (text === undefined) throw socketError("Int or String expected");
  return pathToBytes(text);
}

function getAddresses(
  name: Value,
  port: Value,
  family: number,
  type: number,
  protocol: number,
  flags: number,
): Resumable {
  const host = name === null ? null : wait(toHostName(name));
  if (host === undefined) throw typeError("getaddrinfo() argument 1 must be string or None");
  wait(audit("socket.getaddrinfo", name, port, family, type, protocol));
  const shown = (record: AddressRecord): Value =>
    new PyTuple([
      record.address.family,
      record.type,
      record.protocol,
      fromJs(record.canonicalName),
      fromAddress(record.address),
    ]);
  const records = wait(resolve({ host, service: wait(toService(port)), family, type, protocol, flags }));
  return new PyList(records.map(shown));
}

function getNames(given: Value, flags: number): Resumable {
  if (!(given instanceof PyTuple)) throw typeError("getnameinfo() argument 1 must be a tuple");
  const [name, ...numbers] = given.items;
  const text = textValue(name);
  if (text === undefined || numbers.length < 1 || numbers.length > 3)
    throw typeError("getnameinfo(): illegal sockaddr argument");
  const [port, flow = 0, scope = 0] = wait(mapEach(numbers, (item) => toSize(item)));
  if (flow < 0 || flow > LARGEST_FLOW) throw overflowError("getnameinfo(): flowinfo must be 0-1048575.");
  const query = {
    host: pathToBytes(text),
    service: wait(toService(port)),
    family: 0,
    type: SOCK_DGRAM,
    protocol: 0,
    flags: AI_NUMERICHOST,
  };
  const [{ address }] = wait(resolve(query));
  if (address.family === Family.Inet && numbers.length > 1) throw socketError("IPv4 sockaddr must be 2 tuple");
  return new PyTuple(socketCall((sockets) => sockets.nameOf({ ...address, flow, scope }, flags)).map(fromJs));
}

function hostEntryByName(name: Value): Resumable {
  const first = wait(resolveHost(name, Family.Inet));
  const given = wait(toHostName(name))!;
  const host = given.length > 0 ? given : pathToBytes(numericHost(first));
  const query = { host, service: null, family: Family.Inet, type: SOCK_DGRAM, protocol: 0, flags: AI_CANONNAME };
  const records = wait(resolve(query));
  const numbers = new Set(records.map(({ address }) => numericHost(address)));
  return new PyTuple([fromJs(records[0].canonicalName), new PyList([]), new PyList([...numbers])]);
}

function hostEntryByAddress(name: Value): Resumable {
  wait(audit("socket.gethostbyaddr", name));
  const address = wait(resolveHost(name, Family.Unspecified));
  const [host] = socketCall((sockets) => {
    try {
      return sockets.nameOf(address, NI_NAMEREQD);
    } catch (thrown) {
      throw thrown instanceof ResolverError ? barrier(() => call(hostErrorType, [1, "Unknown host"])) : thrown;
    }
  });
  return new PyTuple([fromJs(host), new PyList([]), new PyList([numericHost(address)])]);
}

function found<T>(result: T | undefined, missing: string): T {
  if (result === undefined) throw socketError(missing);
  return result;
}

function withoutNull(text: string): string {
  if (text.includes("\0")) throw valueError("embedded null character");
  return text;
}

function declareNumericAddresses(m: ModuleBuilder): void {
  m.function("inet_aton(ip_addr: text, /)", (text: string) => {
    const bytes = socketCall((sockets) => sockets.parseLooseAddress(withoutNull(text)));
    return new PyBytes(found(bytes, "illegal IP address string passed to inet_aton"));
  });
  m.function("inet_ntoa(packed_ip: buffer, /)", (bytes: Uint8Array) => {
    if (bytes.length !== 4) throw socketError("packed IP wrong length");
    return bytes.join(".");
  });
  m.function("inet_pton(af: int32, ip: text, /)", (family: number, text: string) => {
    const bytes = socketCall((sockets) => sockets.parseAddress(family, withoutNull(text)));
    return new PyBytes(found(bytes, "illegal IP address string passed to inet_pton"));
  });
  m.function("inet_ntop(af: int32, packed_ip: buffer, /)", (family: number, bytes: Uint8Array) => {
    if (family !== Family.Inet && family !== Family.Inet6) throw valueError(`unknown address family ${family}`);
    if (bytes.length !== (family === Family.Inet ? 4 : 16))
      throw valueError("invalid length of packed IP address string");
    return socketCall((sockets) => sockets.formatAddress(family, bytes));
  });
  for (const name of ["htons", "ntohs", "htonl", "ntohl"]) {
    const size = name.endsWith("s") ? 2 : 4;
    m.function(`${name}(integer: int, /)`, (integer: number) => {
      if (integer < 0) throw valueError("Cannot convert negative int");
      if (integer >= 256 ** size) throw overflowError(`Python int too large for C uint${8 * size}_t`);
      let swapped = 0;
      for (let i = 0; i < size; i++) swapped = swapped * 256 + ((integer >>> (8 * i)) & 0xff);
      return swapped;
    });
  }
}

export function declareNames(m: ModuleBuilder): void {
  const interfaces = (): [number, string][] => socketCall((sockets) => sockets.interfaces());
  declareNumericAddresses(m);
  m.function(
    "getaddrinfo(host, port, family: int32 = 0, type: int32 = 0, proto: int32 = 0, flags: int32 = 0)",
    getAddresses,
  );
  m.function("getnameinfo(sockaddr, flags: int32, /)", getNames);
  m.function("gethostname() -> str", () => current.interpreter.host.identity().nodename);
  m.function("gethostbyname(host, /)", (name: Value) => {
    wait(audit("socket.gethostbyname", name));
    return numericHost(wait(resolveHost(name, Family.Inet)));
  });
  m.function("gethostbyname_ex(host, /)", hostEntryByName);
  m.function("gethostbyaddr(host, /)", hostEntryByAddress);
  m.function(
    "getservbyname(servicename: text, protocolname: text = ?, /)",
    (name: string, protocol?: string) =>
      found(
        socketCall((sockets) => sockets.service(withoutNull(name), protocol ?? null)),
        "service/proto not found",
      ).port,
  );
  m.function("getservbyport(port: int32, protocolname: text = ?, /) -> str", (port: number, protocol?: string) => {
    if (port < 0 || port > 0xffff) throw overflowError("getservbyport: port must be 0-65535.");
    return found(
      socketCall((sockets) => sockets.service(port, protocol ?? null)),
      "port/proto not found",
    ).name;
  });
  m.function("getprotobyname(name: text, /)", (name: string) =>
    found(
      socketCall((sockets) => sockets.protocolNumber(withoutNull(name))),
      "protocol not found",
    ),
  );
  m.function(
    "if_nameindex()",
    () => new PyList(interfaces().map(([index, name]) => new PyTuple([index, fromJs(name)]))),
  );
  m.function("if_nametoindex(oname, /)", (given: Value) => {
    const wanted = wait(toHostText(given));
    return found(
      interfaces().find(([, name]) => name === wanted),
      "no interface with this name",
    )[0];
  });
  m.function("if_indextoname(if_index: size, /) -> str", (wanted: number) => {
    const entry = interfaces().find(([index]) => index === wanted);
    if (entry === undefined) throw osError("ENXIO");
    return entry[1];
  });
}
