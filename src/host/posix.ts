// What a host with a real operating system offers beyond files: processes, signals, sockets and terminals.
//
// Numbers (signals, socket options, requests) are Linux's, and a failure is a thrown `HostError`. No call blocks
// unless it says so: the interpreter waits through `Waiter`, so that its other threads go on.

import type { HostPath } from "./host.ts";
import type { LinuxFiles } from "./linux.ts";

export interface Posix {
  readonly descriptors: Descriptors;
  readonly processes: Processes;
  readonly accounts: Accounts;
  readonly signals: Signals;
  readonly sockets: Sockets;
  readonly terminals: Terminals;
  readonly semaphores: Semaphores;
  readonly mappings: Mappings;
  readonly linuxFiles: LinuxFiles;
}

/** What a call gives in place of a count or a descriptor when it would have had to wait. */
export const WOULD_BLOCK = -1;

export interface Descriptors {
  pipe(flags: number): [read: number, write: number];
  makeFifo(path: HostPath, mode: number): void;
  /** An array is passed by address, and may be written to. */
  fcntl(fd: number, command: number, argument: number | Uint8Array): number;
  ioctl(fd: number, request: number, argument: number | Uint8Array): number;
  /** Gives false if the lock is another's. */
  tryLockFile(fd: number, operation: number): boolean;
  tryLockRange(fd: number, type: number, whence: number, start: number, length: number): boolean;
  /** Copies within the kernel, from `offset` or else from the source's own. May give WOULD_BLOCK. */
  sendFile(to: number, from: number, offset: number | null, count: number): number;
  createEpoll(): number;
  controlEpoll(epoll: number, operation: number, fd: number, events: number): void;
  /** What is ready now, as a descriptor and its events in turn. */
  readEpoll(epoll: number, most: number): number[];
}

export type SpawnAction =
  | { kind: "open"; fd: number; path: HostPath; flags: number; mode: number }
  | { kind: "close"; fd: number }
  /** With equal descriptors, it only lets the child inherit that one. */
  | { kind: "duplicate"; fd: number; target: number }
  | { kind: "chdir"; path: HostPath };

export interface Program {
  path: HostPath;
  args: readonly HostPath[];
  /** `NAME=value` entries, or null for this process's own. */
  environment: readonly HostPath[] | null;
}

export interface SpawnRequest extends Program {
  actions: readonly SpawnAction[];
  searchesPath?: boolean;
  /** For Windows: the arguments are pieces of a command line, and already quoted. */
  isCommandLine?: boolean;
  newSession?: boolean;
  processGroup?: number;
  resetsIds?: boolean;
  blockedSignals?: readonly number[];
  defaultSignals?: readonly number[];
  user?: number;
  group?: number;
  groups?: readonly number[];
}

export interface ResourceUsage {
  userSeconds: number;
  systemSeconds: number;
  /** The fields of `struct rusage` from `ru_maxrss` on. */
  counters: number[];
}

export interface ChildStatus {
  pid: number;
  status: number;
  usage: ResourceUsage;
}

export type ChildEvent = [pid: number, uid: number, signal: number, status: number, code: number];

/** Calls that take and give only integers, by their names in C. */
export type IntegerCall =
  | "getpgid"
  | "getsid"
  | "setpgid"
  | "setsid"
  | "setuid"
  | "setgid"
  | "seteuid"
  | "setegid"
  | "setreuid"
  | "setregid"
  | "setresuid"
  | "setresgid"
  | "sched_getscheduler"
  | "sched_get_priority_max"
  | "sched_get_priority_min"
  | "posix_fadvise"
  | "posix_fallocate"
  | "posix_openpt"
  | "grantpt"
  | "unlockpt"
  | "login_tty"
  | "sync"
  | "setpriority"
  | "getpriority"
  | "nice"
  | "sysconf"
  | "fpathconf"
  | "tcgetpgrp"
  | "tcsetpgrp"
  | "tcdrain"
  | "tcflush"
  | "tcflow"
  | "tcsendbreak";

export interface Processes {
  parentId(): number;
  spawn(request: SpawnRequest): number;
  /** Replaces this process. */
  execute(program: Program): never;
  exit(status: number): never;
  kill(pid: number, signal: number): void;
  /** Undefined while the children in question have nothing to report. */
  tryWait(pid: number, options: number): ChildStatus | undefined;
  tryWaitId(idType: number, id: number, options: number): ChildEvent | undefined;
  /** A descriptor that becomes readable when the process ends. */
  openProcess(pid: number, flags: number): number;
  /** The open descriptors that a child would inherit. */
  inheritableDescriptors(): number[];
  integerCall(name: IntegerCall, ...args: number[]): number;
  configurationText(name: number): string | null;
  loadAverage(): number[];
  /** The processors that it may run on. */
  affinity(pid: number): number[];
  setAffinity(pid: number, processors: readonly number[]): void;
  changeRoot(path: HostPath): void;
  usage(who: number): ResourceUsage;
  /** Gives the soft and hard limit as they were, and sets them if `limits` is given. -1 is no limit. */
  exchangeLimits(pid: number, resource: number, limits?: readonly bigint[]): bigint[];
}

export interface User {
  name: string;
  password: string;
  uid: number;
  gid: number;
  description: string;
  home: string;
  shell: string;
}

export interface Group {
  name: string;
  password: string;
  gid: number;
  members: string[];
}

export interface Accounts {
  ids(): { uid: number; euid: number; gid: number; egid: number };
  /** Real, effective and saved. */
  allIds(kind: "uid" | "gid"): number[];
  memberships(): number[];
  /** The groups that list the user, and `group`. */
  groupsOf(user: string, group: number): number[];
  setMemberships(groups: readonly number[]): void;
  loginName(): string;
  user(key: number | string): User | undefined;
  group(key: number | string): Group | undefined;
  users(): User[];
  groups(): Group[];
}

export type Disposition = "default" | "ignore" | "catch";
/** In seconds. */
export type Timer = [delay: number, interval: number];

export interface Signals {
  /** A caught signal comes out of `Waiter.takeSignals`. */
  setDisposition(signal: number, disposition: Disposition): void;
  /** Has it take effect before returning. */
  raise(signal: number): void;
  /** Gives the timer as it was, and sets it if `timer` is given. */
  exchangeTimer(which: number, timer?: Timer): Timer;
}

export const enum Family {
  Unspecified = 0,
  Unix = 1,
  Inet = 2,
  Inet6 = 10,
}

export interface SocketAddress {
  family: number;
  /** An IP address in network order, or the path of a Unix socket. */
  bytes: Uint8Array;
  port: number;
  flow: number;
  scope: number;
}

export interface AddressQuery {
  host: Uint8Array | null;
  service: Uint8Array | null;
  family: number;
  type: number;
  protocol: number;
  flags: number;
}

export interface AddressRecord {
  type: number;
  protocol: number;
  canonicalName: string;
  address: SocketAddress;
}

/** A failure of the resolver, which has numbers of its own. */
export class ResolverError {
  constructor(
    readonly code: number,
    readonly message: string,
  ) {}
}

export interface ControlMessage {
  level: number;
  type: number;
  data: Uint8Array;
}

export interface ReceivedMessage {
  count: number;
  peer: SocketAddress | null;
  control: ControlMessage[];
  flags: number;
}

export interface Sockets {
  open(family: number, type: number, protocol: number): number;
  openPair(family: number, type: number, protocol: number): [number, number];
  bind(fd: number, address: SocketAddress): void;
  listen(fd: number, backlog: number): void;
  /** May give WOULD_BLOCK. If the socket is in blocking mode, say so: it then waits a few milliseconds at most. */
  accept(fd: number, mayBlock: boolean): { fd: number; peer: SocketAddress | null };
  /** Blocks if the socket does. Gives an error number, or 0. */
  connect(fd: number, address: SocketAddress): number;
  shutdown(fd: number, how: number): void;
  close(fd: number): void;
  /** These may give WOULD_BLOCK. */
  send(fd: number, data: Uint8Array, flags: number, to?: SocketAddress): number;
  receive(fd: number, into: Uint8Array, flags: number): number;
  receiveFrom(fd: number, into: Uint8Array, flags: number): { count: number; peer: SocketAddress | null };
  sendMessage(
    fd: number,
    parts: readonly Uint8Array[],
    control: readonly ControlMessage[],
    flags: number,
    to?: SocketAddress,
  ): number;
  receiveMessage(fd: number, into: Uint8Array, controlSize: number, flags: number): ReceivedMessage;
  localAddress(fd: number): SocketAddress | null;
  peerAddress(fd: number): SocketAddress | null;
  getOption(fd: number, level: number, option: number, size: number): Uint8Array;
  /** A number stands for a null pointer with that length. */
  setOption(fd: number, level: number, option: number, value: Uint8Array | number): void;

  /** Starts a look-up. The function that it returns gives undefined until there is an answer. */
  resolve(query: AddressQuery): () => AddressRecord[] | undefined;
  /** Blocks. */
  nameOf(address: SocketAddress, flags: number): [host: string, service: string];
  service(key: string | number, protocol: string | null): { name: string; port: number } | undefined;
  protocolNumber(name: string): number | undefined;
  parseAddress(family: number, text: string): Uint8Array | undefined;
  /** Also takes the old forms of an IPv4 address, such as `127.1`. */
  parseLooseAddress(text: string): Uint8Array | undefined;
  formatAddress(family: number, bytes: Uint8Array): string;
  interfaces(): [index: number, name: string][];
}

export interface TerminalSettings {
  /** Input, output, control and local. */
  flags: number[];
  inputSpeed: number;
  outputSpeed: number;
  characters: Uint8Array;
}

export interface Terminals {
  openPair(): [master: number, slave: number];
  nameOf(fd: number): HostPath;
  /** The name of a pseudo-terminal's other end. */
  nameOfPeer(master: number): HostPath;
  size(fd: number): [columns: number, lines: number];
  settings(fd: number): TerminalSettings;
  configure(fd: number, when: number, settings: TerminalSettings): void;
}

/** A semaphore that processes share by name. */
export interface Semaphore {
  tryWait(): boolean;
  post(): void;
  value(): number;
}

export interface Semaphores {
  /** Creates it, if there is an initial value. */
  open(name: string, initial?: number): Semaphore;
  unlink(name: string): void;
}

export interface Mappings {
  /** The mapping lasts as long as its bytes are kept. */
  map(fd: number, offset: number, size: number, protection: number, flags: number): Uint8Array;
  sync(part: Uint8Array, flags: number): void;
  advise(part: Uint8Array, advice: number): void;
  /** Where C would find the bytes, if C can be called. */
  addressOf(bytes: Uint8Array): number | undefined;
}
