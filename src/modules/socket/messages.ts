/** `sendmsg` and `recvmsg`: scattered buffers, and ancillary data such as descriptors. */
import type { ControlMessage, ReceivedMessage, Sockets } from "../../host/posix.ts";
import { Readiness } from "../../host/waiter.ts";
import { requireBytes } from "../../objects/buffer/buffer.ts";
import { allocateBytes } from "../../objects/bytes/builder.ts";
import { overflowError, typeError, valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { PyBytes, PyList, PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder, TypeBuilder } from "../../objects/native/declare.ts";
import { audit } from "../../objects/protocol/audit.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { trimmed } from "../io/stream.ts";
import { scatter, toWritableParts } from "../posix/descriptors.ts";
import { fromAddress, toAddress } from "./addresses.ts";
import type { Socket } from "./socket.ts";

const CONTROL_HEADER_SIZE = 16;
const LARGEST_CONTROL = 0x7fffffff;

function toControlMessage(item: Value): Resumable<ControlMessage> {
  const parts = wait(toArray(item));
  if (parts.length !== 3) throw typeError("[sendmsg ancillary data items]() argument must be sequence of length 3");
  return { level: wait(toSize(parts[0])), type: wait(toSize(parts[1])), data: wait(requireBytes(parts[2])) };
}

function sendMessage(self: Socket, buffers: Value, ancillary: Value, flags: number, to: Value): Resumable {
  const parts = wait(mapEach(wait(toArray(buffers)), requireBytes));
  const control = wait(mapEach(wait(toArray(ancillary)), toControlMessage));
  const address = to === null ? undefined : wait(toAddress(to, self.family, "sendmsg"));
  wait(audit("socket.sendmsg", self, to));
  return self.transfer(Readiness.Write, flags, (sockets) =>
    sockets.sendMessage(self.fd, parts, control, flags, address),
  );
}

function receiveMessage(
  self: Socket,
  into: Uint8Array,
  controlSize: number,
  flags: number,
  shown: (count: number) => Value,
): Resumable {
  if (controlSize < 0 || controlSize > LARGEST_CONTROL) throw valueError("invalid ancillary data buffer length");
  let message!: ReceivedMessage;
  const attempt = (sockets: Sockets): number =>
    (message = sockets.receiveMessage(self.fd, into, controlSize, flags)).count;
  const count = wait(self.transfer(Readiness.Read, flags, attempt));
  const control = message.control.map(({ level, type, data }) => new PyTuple([level, type, new PyBytes(data)]));
  return new PyTuple([shown(count), new PyList(control), message.flags, fromAddress(message.peer)]);
}

export function declareMessageMethods(t: TypeBuilder): void {
  t.method("sendmsg(self, buffers, ancdata=(), flags: int32 = 0, address=None, /)", sendMessage);
  t.method(
    "recvmsg(self, bufsize: size, ancbufsize: size = 0, flags: int32 = 0, /)",
    (self: Socket, size: number, controlSize: number, flags: number) => {
      if (size < 0) throw valueError("negative buffer size in recvmsg()");
      const room = allocateBytes(size);
      return receiveMessage(
        self,
        room,
        controlSize,
        flags,
        (count) => new PyBytes(trimmed(room, Math.min(count, size))),
      );
    },
  );
  t.method(
    "recvmsg_into(self, buffers, ancbufsize: size = 0, flags: int32 = 0, /)",
    (self: Socket, buffers: Value, controlSize: number, flags: number) => {
      const parts = wait(toWritableParts(buffers));
      const room = allocateBytes(parts.reduce((total, part) => total + part.length, 0));
      return receiveMessage(self, room, controlSize, flags, (count) => scatter(room, count, parts));
    },
  );
}

export function declareControlSizes(m: ModuleBuilder): void {
  const declare = (name: string, padded: (length: number) => number): void =>
    void m.function(`${name}(length: size, /)`, (length: number) => {
      const size = CONTROL_HEADER_SIZE + padded(length);
      if (length < 0 || size > LARGEST_CONTROL) throw overflowError(`${name}() argument out of range`);
      return size;
    });
  declare("CMSG_LEN", (length) => length);
  declare("CMSG_SPACE", (length) => Math.ceil(length / 8) * 8);
}
