// Sockets, as descriptors over the I/O thread's.

import { ERRNO } from "../../errno.ts";
import { O_NONBLOCK, O_RDWR, S_IFSOCK } from "../../file-constants.ts";
import { HostError } from "../../host.ts";
import { Family, type SocketAddress, type Sockets, WOULD_BLOCK } from "../../posix.ts";
import type { DescriptorTable } from "./descriptor-table.ts";
import { LARGEST_MESSAGE, type Remote } from "./io-thread.ts";
import type { DatagramSocket, Place, SocketSettings, StreamSocket } from "./io/sockets.ts";
import { addressFromText, formatAddress, resolverCalls } from "./resolver.ts";
import { unsupported } from "./unsupported.ts";

export interface SocketState {
  family: number;
  type: number;
  isPaired?: boolean;
  isBound?: boolean;
  isListening?: boolean;
  /** The bytes of each option that has been set, by "level/option". */
  options: Record<string, number[]>;
}

const SOCK_STREAM = 1;
const SOCK_DGRAM = 2;
const SOCK_TYPE_MASK = 0xf;
const SOL_SOCKET = 1;
const SO_ERROR = 4;
const MSG_OOB = 1;
const MSG_PEEK = 2;
const MEMBERSHIPS = ["0/35", "0/36"];
/** The options that Node can apply. Any other is only remembered. */
const SETTINGS: Record<keyof SocketSettings, string> = {
  noDelay: "6/1",
  keepAlive: "1/9",
  resetsOnClose: "1/13",
  reuseAddress: "1/2",
  reusePort: "1/15",
  ipv6Only: "41/26",
  broadcast: "1/6",
};

function toPlace({ family, bytes, port }: SocketAddress): Place {
  return family === Family.Unix
    ? { host: Buffer.from(bytes).toString() }
    : { host: formatAddress(family, bytes), port };
}

/** With no place, the address of a socket that is not bound. */
function toAddress(family: number, place?: Place): SocketAddress {
  if (place?.port !== undefined) return addressFromText(place.host, place.port)!;
  const bytes =
    family === Family.Unix ? new TextEncoder().encode(place?.host) : new Uint8Array(family === Family.Inet ? 4 : 16);
  return { family, bytes, port: 0, flow: 0, scope: 0 };
}

function settingsOf({ options }: SocketState): Partial<SocketSettings> {
  const isOn = (key: string): boolean =>
    // SO_LINGER resets a connection when it is on, with no time to linger.
    Boolean(options[key]?.slice(0, 4).some(Boolean)) && !options[key].slice(4).some(Boolean);
  return Object.fromEntries(Object.entries(SETTINGS).map(([name, key]) => [name, isOn(key)]));
}

export function socketCalls(table: DescriptorTable): Sockets {
  const { io } = table;
  const stateOf = (fd: number): SocketState => {
    const { socket } = table.get(fd);
    if (socket === undefined) throw new HostError("ENOTSOCK");
    return socket;
  };
  const remote = (fd: number): Remote<StreamSocket> & Remote<DatagramSocket> => (
    stateOf(fd),
    io.object<never>(table.get(fd).id!)
  );
  const add = (id: number, type: number, socket: Omit<SocketState, "type" | "options">): number => {
    const state = { ...socket, type: type & SOCK_TYPE_MASK, options: {} };
    return table.add({ id, kind: S_IFSOCK, flags: O_RDWR | (type & O_NONBLOCK), offset: 0, socket: state });
  };
  const isUdp = ({ type, isPaired }: SocketState): boolean => type === SOCK_DGRAM && !isPaired;

  const bind: Sockets["bind"] = (fd, address) => {
    remote(fd).bind(toPlace(address));
    stateOf(fd).isBound = true;
  };

  const send: Sockets["send"] = (fd, data, flags, to) => {
    if (flags & MSG_OOB) unsupported("urgent data")();
    const piece = Uint8Array.prototype.slice.call(data, 0, LARGEST_MESSAGE);
    const socket: Remote<DatagramSocket> = remote(fd);
    return socket.write(piece, to && toPlace(to)) ?? WOULD_BLOCK;
  };

  const receiveFrom: Sockets["receiveFrom"] = (fd, into, flags) => {
    if (flags & MSG_OOB) unsupported("urgent data")();
    const state = stateOf(fd);
    const [most, peeks] = [Math.min(into.length, LARGEST_MESSAGE), (flags & MSG_PEEK) !== 0];
    const [data, from] = isUdp(state) ? (remote(fd).receiveFrom(most, peeks) ?? []) : [remote(fd).read(most, peeks)];
    if (data) into.set(data);
    return { count: data?.length ?? WOULD_BLOCK, peer: from ? toAddress(state.family, from) : null };
  };

  return {
    ...resolverCalls(io),
    open(family, type) {
      const kind = type & SOCK_TYPE_MASK;
      if (family !== Family.Unix && family !== Family.Inet && family !== Family.Inet6)
        throw new HostError("EAFNOSUPPORT");
      if (kind !== SOCK_STREAM && (kind !== SOCK_DGRAM || family === Family.Unix)) unsupported("this type of socket")();
      return add(io.service.socket(kind === SOCK_STREAM ? "stream" : family === Family.Inet ? "udp4" : "udp6"), type, {
        family,
      });
    },
    openPair(family, type) {
      const ids = io.service.pair(true, (type & SOCK_TYPE_MASK) !== SOCK_STREAM);
      return [add(ids[0], type, { family, isPaired: true }), add(ids[1], type, { family, isPaired: true })];
    },
    bind,
    listen(fd) {
      const state = stateOf(fd);
      if (!state.isBound && state.family === Family.Unix) throw new HostError("EINVAL");
      if (!state.isBound) bind(fd, toAddress(state.family));
      remote(fd).listen();
      state.isListening = true;
    },
    accept(fd) {
      const { family } = stateOf(fd);
      if (!stateOf(fd).isListening) throw new HostError("EINVAL");
      const caller = io.service.accept(table.get(fd).id!);
      if (caller === null) return { fd: WOULD_BLOCK, peer: null };
      return { fd: add(caller.id, SOCK_STREAM, { family }), peer: toAddress(family, caller.peer) };
    },
    connect(fd, address) {
      try {
        return remote(fd).connect(toPlace(address)) ? 0 : ERRNO.EINPROGRESS;
      } catch (error) {
        if (!(error instanceof HostError)) throw error;
        return error.errno;
      }
    },
    shutdown: (fd, how) => remote(fd).shutDown(how !== 1, how !== 0),
    close: (fd) => table.close(fd),
    send,
    receive: (fd, into, flags) => receiveFrom(fd, into, flags).count,
    receiveFrom,
    sendMessage(fd, parts, control, flags, to) {
      if (control.length > 0) unsupported("ancillary data")();
      return send(fd, new Uint8Array(Buffer.concat(parts)), flags, to);
    },
    receiveMessage: (fd, into, _controlSize, flags) => ({ ...receiveFrom(fd, into, flags), control: [], flags: 0 }),
    localAddress: (fd) =>
      toAddress(stateOf(fd).family, stateOf(fd).isPaired ? undefined : remote(fd).addresses().local),
    peerAddress(fd) {
      const { family, isPaired } = stateOf(fd);
      const peer = isPaired ? { host: "" } : remote(fd).addresses().peer;
      if (peer === undefined) throw new HostError("ENOTCONN");
      return toAddress(family, peer);
    },
    getOption(fd, level, option, size) {
      const { options, type, family, isListening, isPaired } = stateOf(fd);
      // SO_TYPE, SO_SNDBUF, SO_RCVBUF, SO_ACCEPTCONN and SO_DOMAIN.
      const facts: Record<number, number> = {
        3: type,
        7: LARGEST_MESSAGE,
        8: LARGEST_MESSAGE,
        30: Number(isListening),
        39: family,
      };
      if (level === SOL_SOCKET && option === SO_ERROR && !isPaired)
        facts[SO_ERROR] = (remote(fd).takeFailure() as HostError | undefined)?.errno ?? 0;
      const value = new Uint8Array(Math.max(size, 4));
      value.set(
        (
          options[`${level}/${option}`] ?? [
            ...new Uint8Array(Int32Array.of(level === SOL_SOCKET ? facts[option] : 0).buffer),
          ]
        ).slice(0, value.length),
      );
      return value.slice(0, size);
    },
    setOption(fd, level, option, value) {
      const state = stateOf(fd);
      const key = `${level}/${option}`;
      if (typeof value === "number") throw new HostError("EINVAL");
      if (MEMBERSHIPS.includes(key))
        return remote(fd).setMembership(
          key === MEMBERSHIPS[0],
          value.slice(0, 4).join("."),
          value.slice(4, 8).join("."),
        );
      state.options[key] = [...value];
      if (!state.isPaired && Object.values(SETTINGS).includes(key)) remote(fd).configure(settingsOf(state));
    },
  };
}
