/** Socket addresses, between Python's tuples and the host's records. */
import { pathFromBytes, pathToBytes } from "../../host/path-text.ts";
import { type AddressQuery, type AddressRecord, Family, type SocketAddress } from "../../host/posix.ts";
import { bytesOf, requireBytes } from "../../objects/buffer/buffer.ts";
import { overflowError, typeError } from "../../objects/model/errors.ts";
import { typeName, type Value } from "../../objects/model/object.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { PyBytes, PyTuple } from "../../objects/model/values.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { toIndex } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { retry } from "../../vm/threads/blocking.ts";
import { socketCall, socketError } from "./errors.ts";

const LONGEST_UNIX_PATH = 108;
export const LARGEST_FLOW = 0xfffff;
/** A name that the `idna` codec would give back as it is, which saves importing that. */
const PLAIN_NAME = /^(?:[ -\-/-~]{1,63}(?:\.|$))*$/;

export function toHostName(value: Value): Resumable<Uint8Array | undefined> {
  const text = textValue(value);
  if (text === undefined) return bytesOf(value);
  return PLAIN_NAME.test(text) ? pathToBytes(text) : requireBytes(wait(callMethod(value, "encode", ["idna"])));
}

export function resolve(query: AddressQuery): Resumable<AddressRecord[]> {
  const answer = socketCall((sockets) => sockets.resolve(query));
  return wait(retry(() => socketCall(answer), Infinity))!;
}

/** The first address that a host's name or number stands for. */
export function resolveHost(name: Value, family: number): Resumable<SocketAddress> {
  const host = wait(toHostName(name));
  if (host === undefined) throw typeError(`str, bytes or bytearray expected, not ${typeName(name)}`);
  if (host.includes(0)) throw typeError("host name must not contain null character");
  const known = (bytes: Uint8Array): SocketAddress => ({
    family: bytes.length === 4 ? Family.Inet : Family.Inet6,
    bytes,
    port: 0,
    flow: 0,
    scope: 0,
  });
  if (host.length === 0) return known(new Uint8Array(family === Family.Inet6 ? 16 : 4));
  if (host[0] === 0x3c && pathFromBytes(host) === "<broadcast>") {
    if (family === Family.Inet6) throw socketError("address family mismatched");
    return known(Uint8Array.of(255, 255, 255, 255));
  }
  return wait(resolve({ host, service: null, family, type: 0, protocol: 0, flags: 0 }))[0].address;
}

function toUnixAddress(value: Value): Resumable<SocketAddress> {
  const text = textValue(value);
  const bytes = text === undefined ? wait(requireBytes(value)) : pathToBytes(text);
  const isAbstract = bytes.length === 0 || bytes[0] === 0;
  if (bytes.length > LONGEST_UNIX_PATH - (isAbstract ? 0 : 1)) throw socketError("AF_UNIX path too long");
  return { family: Family.Unix, bytes, port: 0, flow: 0, scope: 0 };
}

/** `caller` is for error messages. */
export function toAddress(value: Value, family: number, caller: string): Resumable<SocketAddress> {
  if (family === Family.Unix) return toUnixAddress(value);
  if (family !== Family.Inet && family !== Family.Inet6) throw socketError(`${caller}(): bad family`);
  const familyName = family === Family.Inet ? "AF_INET" : "AF_INET6";
  if (!(value instanceof PyTuple))
    throw typeError(`${caller}(): ${familyName} address must be tuple, not ${typeName(value)}`);
  const { items } = value;
  if (family === Family.Inet && items.length !== 2) throw typeError("AF_INET address must be a pair (host, port)");
  if (items.length < 2 || items.length > 4)
    throw typeError("AF_INET6 address must be a tuple (host, port[, flowinfo[, scopeid]])");
  const [port, flow = 0, scope] = wait(mapEach(items.slice(1), (item) => Number(wait(toIndex(item)))));
  const address = wait(resolveHost(items[0], family));
  if (port < 0 || port > 0xffff) throw overflowError(`${caller}(): port must be 0-65535.`);
  if (flow < 0 || flow > LARGEST_FLOW) throw overflowError(`${caller}(): flowinfo must be 0-1048575.`);
  return { ...address, port, flow, scope: scope ?? address.scope };
}

export function numericHost({ family, bytes }: SocketAddress): string {
  return socketCall((sockets) => sockets.formatAddress(family, bytes));
}

export function fromAddress(address: SocketAddress | null): Value {
  if (address === null) return null;
  const { family, bytes, port, flow, scope } = address;
  if (family === Family.Inet) return new PyTuple([numericHost(address), port]);
  if (family === Family.Inet6) return new PyTuple([numericHost(address), port, flow, scope]);
  if (family !== Family.Unix) return new PyTuple([family, new PyBytes(bytes)]);
  if (bytes[0] === 0) return new PyBytes(bytes);
  return fromJs(pathFromBytes(bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes));
}
