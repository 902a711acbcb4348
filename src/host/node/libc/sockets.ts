// Sockets. Transfers never block, whatever the socket's own mode.

import { O_CLOEXEC } from "../../file-constants.ts";
import { type SocketAddress, type Sockets, WOULD_BLOCK } from "../../posix.ts";
import { checkedTransfer } from "./descriptors.ts";
import { allocate, checked, declare, errno } from "./foreign.ts";
import { resolver } from "./resolver.ts";
import { decodeAddress, encodeAddress, LARGEST_ADDRESS } from "./socket-addresses.ts";
import { messageCalls, MSG_DONTWAIT } from "./socket-messages.ts";
import { withoutBlocking } from "./time-limit.ts";

const c = declare({
  socket: "int(int, int, int)",
  socketpair: "int(int, int, int, void*)",
  bind: "int(int, void*, uint)",
  listen: "int(int, int)",
  accept4: "int(int, void*, void*, int)",
  connect: "int(int, void*, uint)",
  shutdown: "int(int, int)",
  close: "int(int)",
  send: "long(int, void*, size_t, int)",
  sendto: "long(int, void*, size_t, int, void*, uint)",
  recv: "long(int, void*, size_t, int)",
  recvfrom: "long(int, void*, size_t, int, void*, void*)",
  getsockname: "int(int, void*, void*)",
  getpeername: "int(int, void*, void*)",
  getsockopt: "int(int, int, int, void*, void*)",
  setsockopt: "int(int, int, int, void*, uint)",
});

const addressOut = allocate(LARGEST_ADDRESS);
const lengthOut = new Uint32Array(1);

function lengthOf(size: number): Uint32Array {
  lengthOut[0] = size;
  return lengthOut;
}

function addressReceived(result: number): SocketAddress | null {
  return result === WOULD_BLOCK ? null : decodeAddress(addressOut, lengthOut[0]);
}

export const sockets: Sockets = {
  ...resolver,
  ...messageCalls,
  open: (family, type, protocol) => checked(c.socket(family, type | O_CLOEXEC, protocol)),
  openPair(family, type, protocol) {
    const ends = new Int32Array(2);
    checked(c.socketpair(family, type | O_CLOEXEC, protocol, ends));
    return [ends[0], ends[1]];
  },
  bind(fd, address) {
    const encoded = encodeAddress(address);
    checked(c.bind(fd, encoded, encoded.length));
  },
  listen: (fd, backlog) => void checked(c.listen(fd, backlog)),
  accept(listener, mayBlock) {
    const take = (): number => checkedTransfer(c.accept4(listener, addressOut, lengthOf(LARGEST_ADDRESS), O_CLOEXEC));
    const fd = mayBlock ? withoutBlocking(take) : take();
    return { fd, peer: addressReceived(fd) };
  },
  connect(fd, address) {
    const encoded = encodeAddress(address);
    return c.connect(fd, encoded, encoded.length) === 0 ? 0 : errno();
  },
  shutdown: (fd, how) => void checked(c.shutdown(fd, how)),
  close: (fd) => void checked(c.close(fd)),
  send(fd, data, flags, to) {
    if (to === undefined) return checkedTransfer(c.send(fd, data, data.length, flags | MSG_DONTWAIT));
    const encoded = encodeAddress(to);
    return checkedTransfer(c.sendto(fd, data, data.length, flags | MSG_DONTWAIT, encoded, encoded.length));
  },
  receive: (fd, into, flags) => checkedTransfer(c.recv(fd, into, into.length, flags | MSG_DONTWAIT)),
  receiveFrom(fd, into, flags) {
    const length = lengthOf(LARGEST_ADDRESS);
    const count = checkedTransfer(c.recvfrom(fd, into, into.length, flags | MSG_DONTWAIT, addressOut, length));
    return { count, peer: addressReceived(count) };
  },
  localAddress: (fd) => addressReceived(checked(c.getsockname(fd, addressOut, lengthOf(LARGEST_ADDRESS)))),
  peerAddress: (fd) => addressReceived(checked(c.getpeername(fd, addressOut, lengthOf(LARGEST_ADDRESS)))),
  getOption(fd, level, option, size) {
    const value = new Uint8Array(size);
    checked(c.getsockopt(fd, level, option, value, lengthOf(size)));
    return value.slice(0, lengthOut[0]);
  },
  setOption(fd, level, option, value) {
    if (typeof value === "number") checked(c.setsockopt(fd, level, option, null, value));
    else checked(c.setsockopt(fd, level, option, value, value.length));
  },
};
