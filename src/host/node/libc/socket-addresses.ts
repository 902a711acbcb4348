// `struct sockaddr`, for the Unix and Internet families.

import { Family, type SocketAddress } from "../../posix.ts";

/** The size of `struct sockaddr_storage`. */
export const LARGEST_ADDRESS = 128;

export function encodeAddress({ family, bytes, port, flow, scope }: SocketAddress): Uint8Array {
  const encoded = new Uint8Array(family === Family.Unix ? 2 + bytes.length : family === Family.Inet ? 16 : 28);
  encoded[0] = family;
  if (family === Family.Unix) {
    encoded.set(bytes, 2);
    return encoded;
  }
  const view = new DataView(encoded.buffer);
  view.setUint16(2, port);
  encoded.set(bytes, family === Family.Inet ? 4 : 8);
  if (family === Family.Inet6) {
    view.setUint32(4, flow);
    view.setUint32(24, scope, true);
  }
  return encoded;
}

export function decodeAddress(view: DataView, length: number): SocketAddress | null {
  if (length === 0) return null;
  const family = view.getUint16(0, true);
  const copy = (start: number, end: number): Uint8Array => new Uint8Array(view.buffer, start, end - start).slice();
  if (family === Family.Inet) return { family, bytes: copy(4, 8), port: view.getUint16(2), flow: 0, scope: 0 };
  if (family !== Family.Inet6) return { family, bytes: copy(2, length), port: 0, flow: 0, scope: 0 };
  const [flow, scope] = [view.getUint32(4), view.getUint32(24, true)];
  return { family, bytes: copy(8, 24), port: view.getUint16(2), flow, scope };
}
