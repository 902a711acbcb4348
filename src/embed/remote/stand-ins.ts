/**
 * A stand-in is a Proxy for an object that is out of direct reach: in another process, or behind a journal. Whatever
 * is done to it becomes an Operation, which `perform` carries out on the object itself.
 */
import { bufferFormat, BYTES, FORMAT, memoryOf } from "../buffers.ts";
import { CALLING, type Calling, callingOf } from "../markers.ts";
import { hasMember, INSPECT, isThenable, memberNames, proxyTarget, setMember, standIns } from "../members.ts";

/** Saved sessions store these names. */
export type Operation = "get" | "symbol" | "has" | "set" | "delete" | "names" | "bytes" | "apply" | "construct";

/** What a stand-in knows without asking. */
export interface Traits {
  isThenable?: boolean;
  calling?: Calling;
  /** Of a buffer. */
  format?: string;
}

export interface Channel {
  ask(operation: Operation, args: unknown[]): unknown;
  /** Whether this is a stand-in of the same channel. No other `this` crosses. */
  isSibling(value: object): boolean;
  isGone(): boolean;
}

/** Only these symbols cross, by their place here. The host answers for the first three alone. */
const SYMBOLS = [Symbol.iterator, Symbol.asyncIterator, Symbol.hasInstance, Symbol.toPrimitive, INSPECT];
const HOST_SYMBOLS = 3;

export function traitsOf(value: object): Traits {
  const traits: Traits = {};
  if (isThenable(value)) traits.isThenable = true;
  const calling = typeof value === "function" ? callingOf(value) : undefined;
  if (calling !== undefined) traits.calling = calling;
  const format = bufferFormat(value);
  if (format !== undefined) traits.format = format;
  return traits;
}

export function createStandIn(traits: Traits & { kind: string }, channel: Channel): object {
  const ask = <T>(operation: Operation, ...args: unknown[]): T => channel.ask(operation, args) as T;
  const handler: ProxyHandler<object> = {
    get(_, name) {
      if (typeof name === "string") return name === "then" && !traits.isThenable ? undefined : ask("get", name);
      if (name === CALLING) return traits.calling;
      if (name === FORMAT) return traits.format;
      if (name === BYTES) return ask("bytes");
      return SYMBOLS.includes(name) ? ask("symbol", SYMBOLS.indexOf(name)) : undefined;
    },
    has: (target, name) =>
      typeof name === "string" ? ask("has", name) : handler.get!(target, name, null) !== undefined,
    set: (_, name, value) => typeof name === "string" && ask("set", name, value),
    deleteProperty: (_, name) => typeof name === "string" && ask("delete", name),
    ownKeys: () => ask("names"),
    apply: (_, receiver, args) => ask("apply", channel.isSibling(receiver) ? receiver : undefined, args),
    construct: (_, args) => ask("construct", args),
  };
  const describe = (): unknown =>
    channel.isGone() ? "<disposed>" : ask<(() => string) | undefined>("symbol", SYMBOLS.indexOf(INSPECT))?.();
  const target = Object.defineProperty(proxyTarget(traits.kind === "function"), INSPECT, {
    value: describe,
    configurable: true,
  });
  const standIn = new Proxy(target, handler);
  standIns.add(standIn);
  return standIn;
}

/** A function is called with `owner` as `this`. To the host's objects the sandbox's rules apply here too. */
export function perform(
  value: object,
  owner: object | undefined,
  operation: Operation,
  [first, second]: unknown[],
  isHosts: boolean,
): unknown {
  const name = typeof first === "string" ? first : "";
  switch (operation) {
    case "get":
      return !isHosts || hasMember(value, name) ? Reflect.get(value, name) : undefined;
    case "symbol":
      return !isHosts || (first as number) < HOST_SYMBOLS ? Reflect.get(value, SYMBOLS[first as number]) : undefined;
    case "has":
      return isHosts ? hasMember(value, name) : name in value;
    case "set":
      return (isHosts ? setMember : Reflect.set)(value, name, second);
    case "delete":
      return !isHosts && Reflect.deleteProperty(value, name);
    case "names":
      return memberNames(value);
    case "bytes":
      return bufferFormat(value) === undefined ? undefined : memoryOf(value).bytes;
    case "apply":
      return Reflect.apply(value as Function, owner ?? first, second as unknown[]);
    case "construct":
      return Reflect.construct(value as Function, first as unknown[]);
  }
}
