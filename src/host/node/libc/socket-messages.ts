// `struct msghdr`, with its buffers and its ancillary data.

import { type ControlMessage, type Sockets, WOULD_BLOCK } from "../../posix.ts";
import { checkedTransfer } from "./descriptors.ts";
import { addressOf, allocate, bytesIn, declare } from "./foreign.ts";
import { decodeAddress, encodeAddress, LARGEST_ADDRESS } from "./socket-addresses.ts";

const c = declare({ sendmsg: "long(int, void*, int)", recvmsg: "long(int, void*, int)" });

export const MSG_DONTWAIT = 0x40;
const CONTROL_HEADER_SIZE = 16;
const enum Field {
  Name = 0,
  NameLength = 8,
  Parts = 16,
  PartCount = 24,
  Control = 32,
  ControlLength = 40,
  Flags = 48,
  End = 56,
}

const aligned = (size: number): number => Math.ceil(size / 8) * 8;
const pointerTo = (memory: ArrayBufferView): bigint => (memory.byteLength === 0 ? 0n : addressOf(memory));

/** The header, followed by its array of `struct iovec`. It is valid while the arguments are kept. */
function headerOf(name: ArrayBufferView, parts: readonly Uint8Array[], control: DataView): DataView {
  const header = allocate(Field.End + 16 * parts.length);
  const put = (at: number, value: number | bigint): void => header.setBigUint64(at, BigInt(value), true);
  put(Field.Name, pointerTo(name));
  put(Field.NameLength, name.byteLength);
  put(Field.Parts, addressOf(header) + BigInt(Field.End));
  put(Field.PartCount, parts.length);
  put(Field.Control, pointerTo(control));
  put(Field.ControlLength, control.byteLength);
  parts.forEach((part, i) => {
    put(Field.End + 16 * i, pointerTo(part));
    put(Field.End + 16 * i + 8, part.length);
  });
  return header;
}

function encodeControl(messages: readonly ControlMessage[]): DataView {
  const block = allocate(messages.reduce((size, { data }) => size + CONTROL_HEADER_SIZE + aligned(data.length), 0));
  let at = 0;
  for (const { level, type, data } of messages) {
    block.setBigUint64(at, BigInt(CONTROL_HEADER_SIZE + data.length), true);
    block.setInt32(at + 8, level, true);
    block.setInt32(at + 12, type, true);
    bytesIn(block).set(data, at + CONTROL_HEADER_SIZE);
    at += CONTROL_HEADER_SIZE + aligned(data.length);
  }
  return block;
}

function decodeControl(block: DataView, end: number): ControlMessage[] {
  const messages: ControlMessage[] = [];
  for (let at = 0; at + CONTROL_HEADER_SIZE <= end;) {
    const size = Math.max(block.getUint32(at, true), CONTROL_HEADER_SIZE);
    const data = bytesIn(block).slice(at + CONTROL_HEADER_SIZE, Math.min(at + size, end));
    messages.push({ level: block.getInt32(at + 8, true), type: block.getInt32(at + 12, true), data });
    at += aligned(size);
  }
  return messages;
}

/** What the header of the call under way points to, so that the engine does not collect it. */
const kept: unknown[] = [];

export const messageCalls: Pick<Sockets, "sendMessage" | "receiveMessage"> = {
  sendMessage(fd, parts, messages, flags, to) {
    const [name, control] = [to === undefined ? allocate(0) : encodeAddress(to), encodeControl(messages)];
    kept.splice(0, 2, name, control);
    return checkedTransfer(c.sendmsg(fd, headerOf(name, parts, control), flags | MSG_DONTWAIT));
  },
  receiveMessage(fd, into, controlSize, flags) {
    const [name, control] = [allocate(LARGEST_ADDRESS), allocate(controlSize)];
    const header = headerOf(name, [into], control);
    const count = checkedTransfer(c.recvmsg(fd, header, flags | MSG_DONTWAIT));
    if (count === WOULD_BLOCK) return { count, peer: null, control: [], flags: 0 };
    return {
      count,
      peer: decodeAddress(name, header.getUint32(Field.NameLength, true)),
      control: decodeControl(control, header.getUint32(Field.ControlLength, true)),
      flags: header.getInt32(Field.Flags, true),
    };
  },
};
