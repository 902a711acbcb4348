/**
 * What a host can ask of an interpreter. python.ts puts the public API in front of a Session, which is the interpreter
 * itself, or a link to one in another process, or a journal around one.
 */
import type { CallOptions } from "./api.ts";

/** The arguments of each request. Saved sessions store these, so one may be added but none changed. */
export interface Requests {
  /** The variables are pairs, since a function in an object would be called with that object as `this`. */
  run: [code: string, filename: string | undefined, variables: [string, unknown][]];
  import: [name: string];
  call: [callee: unknown, args: unknown[]];
  live: [value: unknown];
  copy: [value: unknown];
  repr: [value: unknown];
  operate: [operator: string, operands: unknown[]];
  readFile: [path: string];
  writeFile: [path: string, content: Uint8Array];
  listFiles: [path: string];
  removeFile: [path: string];
}

export type RequestName = keyof Requests;

/** Runs code of the host's in the asynchronous context that a call was made in. */
export type Context = <T>(action: () => T) => T;

export interface Call extends CallOptions {
  context?: Context;
}

export interface Session {
  request<Name extends RequestName>(name: Name, args: Requests[Name], call: Call): unknown;
  requestAsync<Name extends "run" | "call">(name: Name, args: Requests[Name], call: Call): Promise<unknown>;
  addWheel(bytes: Uint8Array): Promise<void>;
  save(): Uint8Array;
  dispose(): void;
}

export interface Started {
  session: Session;
  /** Of a session that was resumed. */
  pending: Promise<unknown>[];
}
