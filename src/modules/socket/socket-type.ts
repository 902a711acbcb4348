/** The methods of `_socket.socket`. */
import { ERRNO } from "../../host/errno.ts";
import { Family, type SocketAddress, type Sockets } from "../../host/posix.ts";
import { Readiness } from "../../host/waiter.ts";
import { requireBytes } from "../../objects/buffer/buffer.ts";
import { allocateBytes } from "../../objects/bytes/builder.ts";
import { blockingIOErrorType, isError, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, type PyType, typeName, type Value, withType } from "../../objects/model/object.ts";
import { PyBytes, PyFloat, PyTuple } from "../../objects/model/values.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { audit } from "../../objects/protocol/audit.ts";
import { hasIndex, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { osError } from "../posix/errors.ts";
import { fromAddress, toAddress } from "./addresses.ts";
import { socketCall, socketError, timedOut } from "./errors.ts";
import { declareMessageMethods } from "./messages.ts";
import { closeSocket, integerOption, MSG_DONTWAIT, Socket, SOL_SOCKET, toSocketTimeout } from "./socket.ts";
import { despiteDropped } from "../io/open-files.ts";

const SOCK_STREAM = 1;
const SO_TYPE = 3;
const SO_PROTOCOL = 38;
const SO_DOMAIN = 39;
const MSG_PEEK = 2;
const MSG_WAITALL = 0x100;
/** asyncio asks for this much each time, and mostly gets little. */
const SCRATCH_SIZE = 256 * 1024;

export const socketType = defineType("_socket.socket", Socket, { subclassable: true });

/** Holds nothing from one call to the next. */
const scratch: { bytes?: Uint8Array } = {};

function roomFor(size: number, caller: string): Uint8Array {
  if (size < 0) throw valueError(`negative buffersize in ${caller}`);
  return size > SCRATCH_SIZE ? allocateBytes(size) : (scratch.bytes ??= new Uint8Array(SCRATCH_SIZE)).subarray(0, size);
}

function partOf(buffer: Uint8Array, size: number, caller: string, tooSmall: string): Uint8Array {
  if (size < 0) throw valueError(`negative buffersize in ${caller}`);
  if (size > buffer.length) throw valueError(tooSmall);
  return size === 0 ? buffer : buffer.subarray(0, size);
}

function initialize(self: Socket, family: number, type: number, protocol: number, given: Value): Resumable<void> {
  wait(audit("socket.__new__", self, family, type, protocol));
  if (given === null) {
    if (family === -1) family = Family.Inet;
    if (type === -1) type = SOCK_STREAM;
    if (protocol === -1) protocol = 0;
    self.adopt(
      wait(despiteDropped(() => socketCall((sockets) => sockets.open(family, type, protocol)))),
      family,
      type,
      protocol,
    );
    return;
  }
  const fd = wait(toSize(given));
  if (fd < 0) throw valueError("negative file descriptor");
  // Asking for the type also checks that it is a socket.
  const actualType = integerOption(fd, SOL_SOCKET, SO_TYPE);
  self.adopt(
    fd,
    family === -1 ? integerOption(fd, SOL_SOCKET, SO_DOMAIN) : family,
    type === -1 ? actualType : type,
    protocol === -1 ? integerOption(fd, SOL_SOCKET, SO_PROTOCOL) : protocol,
  );
}

function waitsForAll(self: Socket, flags: number): boolean {
  return (
    (flags & (MSG_WAITALL | MSG_PEEK | MSG_DONTWAIT)) === MSG_WAITALL &&
    self.timeout === Infinity &&
    self.type === SOCK_STREAM
  );
}

function receiveAll(self: Socket, into: Uint8Array, flags: number): Resumable<number> {
  let total = 0;
  try {
    for (let count = -1; count !== 0 && total < into.length; total += count)
      count = wait(receive(self, into.subarray(total), flags & ~MSG_WAITALL));
  } catch (thrown) {
    // When SO_RCVTIMEO runs out, what has come is not lost.
    if (total === 0 || !isError(thrown, blockingIOErrorType)) throw thrown;
  }
  return total;
}

function receive(self: Socket, into: Uint8Array, flags: number): Resumable<number> {
  if (into.length === 0) return 0;
  if (waitsForAll(self, flags)) return receiveAll(self, into, flags);
  return self.transfer(Readiness.Read, flags, (sockets) => sockets.receive(self.fd, into, flags));
}

function receiveFrom(self: Socket, into: Uint8Array, flags: number, shown: (count: number) => Value): Resumable {
  let peer: SocketAddress | null = null;
  const attempt = (sockets: Sockets): number => {
    const received = sockets.receiveFrom(self.fd, into, flags);
    peer = received.peer;
    return received.count;
  };
  const count = wait(self.transfer(Readiness.Read, flags, attempt));
  return new PyTuple([shown(count), fromAddress(peer)]);
}

function send(self: Socket, data: Uint8Array, flags: number, to?: SocketAddress): Resumable<number> {
  // A blocking stream takes everything before it returns.
  if (self.timeout === Infinity && self.type === SOCK_STREAM && to === undefined && !(flags & MSG_DONTWAIT)) {
    wait(self.sendAll(data, flags));
    return data.length;
  }
  return self.transfer(Readiness.Write, flags, (sockets) => sockets.send(self.fd, data, flags, to));
}

function setOption(
  self: Socket,
  level: number,
  option: number,
  value: Value,
  length: number | undefined,
): Resumable<void> {
  if ((value === null) !== (length !== undefined))
    throw typeError(
      value === null
        ? "setsockopt() requires 4 arguments when the third argument is None"
        : `setsockopt() only takes 4 arguments when the third argument is None (got ${typeName(value)})`,
    );
  const encoded =
    length ?? (hasIndex(value) ? new Uint8Array(Int32Array.of(wait(toSize(value))).buffer) : wait(requireBytes(value)));
  socketCall((sockets) => sockets.setOption(self.fd, level, option, encoded));
}

function getOption(self: Socket, level: number, option: number, size: number): Value {
  if (size === 0) return integerOption(self.fd, level, option);
  if (size < 0 || size > 1024) throw socketError("getsockopt buflen out of range");
  return new PyBytes(socketCall((sockets) => sockets.getOption(self.fd, level, option, size)));
}

export function timeoutValue(timeout: number): Value {
  return timeout === Infinity ? null : new PyFloat(timeout / 1000);
}

function declareConnecting(t: TypeBuilder): void {
  const connect = (self: Socket, given: Value, caller: string): Resumable<number | null> => {
    const address = wait(toAddress(given, self.family, caller));
    wait(audit("socket.connect", self, given));
    return self.connect(address);
  };
  t.method("bind(self, address, /)", (self: Socket, given: Value) => {
    const address = wait(toAddress(given, self.family, "bind"));
    wait(audit("socket.bind", self, given));
    wait(despiteDropped(() => socketCall((sockets) => sockets.bind(self.fd, address))));
  });
  t.method("listen(self, backlog: int32 = 128, /)", (self: Socket, backlog: number) =>
    wait(despiteDropped(() => socketCall((sockets) => sockets.listen(self.fd, Math.max(0, backlog))))),
  );
  t.method("_accept(self, /)", (self: Socket) =>
    despiteDropped(() => {
      const [fd, peer] = wait(self.accept());
      return new PyTuple([fd, fromAddress(peer)]);
    }),
  );
  t.method("connect(self, address, /)", (self: Socket, given: Value) => {
    const errno = wait(connect(self, given, "connect"));
    if (errno !== 0) throw errno === null ? timedOut() : osError(errno);
  });
  t.method(
    "connect_ex(self, address, /)",
    (self: Socket, given: Value) => wait(connect(self, given, "connect_ex")) ?? ERRNO.EAGAIN,
  );
  t.method("shutdown(self, how: int32, /)", (self: Socket, how: number) =>
    socketCall((sockets) => sockets.shutdown(self.fd, how)),
  );
  t.method("getsockname(self, /)", (self: Socket) =>
    fromAddress(socketCall((sockets) => sockets.localAddress(self.fd))),
  );
  t.method("getpeername(self, /)", (self: Socket) =>
    fromAddress(socketCall((sockets) => sockets.peerAddress(self.fd))),
  );
}

function declareTransfers(t: TypeBuilder): void {
  const INTO = "(self, /, buffer: writable, nbytes: size = 0, flags: int32 = 0)";
  t.method("recv(self, buffersize: size, flags: int32 = 0, /)", (self: Socket, size: number, flags: number) => {
    // Other threads use the shared room while this one waits for the rest.
    const room = size > 0 && waitsForAll(self, flags) ? allocateBytes(size) : roomFor(size, "recv");
    return new PyBytes(room.slice(0, wait(receive(self, room, flags))));
  });
  t.method(`recv_into${INTO}`, (self: Socket, buffer: Uint8Array, size: number, flags: number) =>
    receive(self, partOf(buffer, size, "recv_into", "buffer too small for requested bytes"), flags),
  );
  t.method("recvfrom(self, buffersize: size, flags: int32 = 0, /)", (self: Socket, size: number, flags: number) => {
    const room = roomFor(size, "recvfrom");
    return receiveFrom(self, room, flags, (count) => new PyBytes(room.slice(0, count)));
  });
  t.method(`recvfrom_into${INTO}`, (self: Socket, buffer: Uint8Array, size: number, flags: number) => {
    const into = partOf(buffer, size, "recvfrom_into", "nbytes is greater than the length of the buffer");
    return receiveFrom(self, into, flags, (count) => count);
  });
  t.method("send(self, data: buffer, flags: int32 = 0, /)", (self: Socket, data: Uint8Array, flags: number) =>
    send(self, data, flags),
  );
  t.method("sendall(self, data: buffer, flags: int32 = 0, /)", (self: Socket, data: Uint8Array, flags: number) =>
    self.sendAll(data, flags),
  );
  t.method("sendto(self, /, *args)", (self: Socket, args: Value[]) => {
    if (args.length !== 2 && args.length !== 3)
      throw typeError(`sendto() takes 2 or 3 arguments (${args.length} given)`);
    const [data, flags] = [wait(requireBytes(args[0])), args.length === 3 ? wait(toSize(args[1])) : 0];
    const address = wait(toAddress(args.at(-1) as Value, self.family, "sendto"));
    wait(audit("socket.sendto", self, args.at(-1) as Value));
    return send(self, data, flags, address);
  });
}

declareMembers(socketType, (t) => {
  t.doc("One end of a connection. Use it through socket.socket.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new Socket(), cls));
  t.method("__init__(self, /, family: int32 = -1, type: int32 = -1, proto: int32 = -1, fileno=None)", initialize);
  t.member("family", (self: Socket) => self.family);
  t.member("type", (self: Socket) => self.type);
  t.member("proto", (self: Socket) => self.protocol);
  t.property("timeout", (self: Socket) => timeoutValue(self.timeout));
  t.method("fileno(self, /)", (self: Socket) => self.fd);
  t.method("detach(self, /)", (self: Socket) => self.detach());
  t.method("close(self, /)", (self: Socket) => {
    if (self.fd >= 0) closeSocket(self.detach());
  });
  t.method("gettimeout(self, /)", (self: Socket) => timeoutValue(self.timeout));
  t.method("settimeout(self, timeout, /)", (self: Socket, seconds: Value) =>
    self.setTimeout(wait(toSocketTimeout(seconds))),
  );
  t.method("getblocking(self, /)", (self: Socket) => self.timeout !== 0);
  t.method("setblocking(self, flag: bool, /)", (self: Socket, blocks: boolean) =>
    self.setTimeout(blocks ? Infinity : 0),
  );
  t.method("getsockopt(self, level: int32, option: int32, buffersize: int32 = 0, /)", getOption);
  t.method("setsockopt(self, level: int32, option: int32, value, optlen: int32 = ?, /)", setOption);
  t.method(
    "__repr__(self, /)",
    ({ fd, family, type, protocol }: Socket) =>
      `<socket object, fd=${fd}, family=${family}, type=${type}, proto=${protocol}>`,
  );
  declareConnecting(t);
  declareTransfers(t);
  declareMessageMethods(t);
});
