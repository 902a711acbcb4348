/** A Link over a MessagePort. Each end has a bell in shared memory, which the other rings so that a blocked thread wakes. */
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import type { Link } from "../../link.ts";

/** What a thread needs to open its end. `port` must be transferred. */
export interface LinkEnd {
  port: MessagePort;
  bell: Int32Array;
  otherBell: Int32Array;
}

export function newBell(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

export function linkEnds(): [LinkEnd, LinkEnd] {
  const { port1, port2 } = new MessageChannel();
  const [first, second] = [newBell(), newBell()];
  return [
    { port: port1, bell: first, otherBell: second },
    { port: port2, bell: second, otherBell: first },
  ];
}

export function openLink<Message>({ port, bell, otherBell }: LinkEnd): Link<Message> {
  return {
    send(message) {
      port.postMessage(message);
      Atomics.add(otherBell, 0, 1);
      Atomics.notify(otherBell, 0);
    },
    receive(timeoutMs) {
      const rings = Atomics.load(bell, 0);
      const waiting = receiveMessageOnPort(port);
      if (waiting !== undefined || timeoutMs <= 0) return waiting?.message as Message | undefined;
      Atomics.wait(bell, 0, rings, timeoutMs);
      return receiveMessageOnPort(port)?.message as Message | undefined;
    },
    listen: (listener) => void port.on("message", listener),
    hold: (isHeld) => (isHeld ? port.ref() : port.unref()),
    close: () => port.close(),
  };
}
