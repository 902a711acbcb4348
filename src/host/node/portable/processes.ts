// This process and its children.

import { existsSync, realpathSync } from "node:fs";
import * as flag from "../../file-constants.ts";
import { HostError } from "../../host.ts";
import type { IntegerCall, Processes, ResourceUsage, SpawnRequest } from "../../posix.ts";
import { Readiness } from "../../waiter.ts";
import { builtinModule } from "../builtin-modules.ts";
import { attempt } from "../system-error.ts";
import type { DescriptorTable, OpenFile } from "./descriptor-table.ts";
import type { ChildStream } from "./io/children.ts";
import type { SpawnOrder } from "./io/service.ts";
import { type PortableSignals, sendSignal, signalNumber } from "./signals.ts";
import { checkTerminal } from "./terminals.ts";
import { unsupported } from "./unsupported.ts";

const LOANS = "__TAIPAN_DESCRIPTORS__";
const WNOWAIT = 0x1000000;
const P_PID = 1;
const SIGCHLD = 17;
const CLD_EXITED = 1;
const CLD_KILLED = 2;
const RLIMIT_NOFILE = 7;
const MOST_FILES = 1024;
const NO_USAGE: ResourceUsage = { userSeconds: 0, systemSeconds: 0, counters: Array.from({ length: 14 }, () => 0) };

type Loan = Pick<OpenFile, "flags" | "kind" | "socket"> & { fd: number };

/** Takes up the descriptors that a Taipan parent has lent. */
export function borrowDescriptors(table: DescriptorTable): void {
  const text = process.env[LOANS];
  if (text === undefined) return;
  delete process.env[LOANS];
  const [address, loans] = JSON.parse(text) as [string, [string, Loan][]];
  const ids = table.io.service.borrow(
    address,
    loans.map(([ticket]) => ticket),
  );
  loans.forEach(([, { fd, ...file }], i) => table.place(fd, { ...file, id: ids[i], offset: 0 }, true));
}

function childStream(file: OpenFile | undefined, fd: number): ChildStream<number> {
  if (file === undefined) return null;
  if (file.real !== undefined) return { fd: file.real, readsFrom: fd === 0 && file.isSeeked ? file.offset : undefined };
  const access = file.flags & flag.O_ACCMODE;
  return { endpoint: file.id!, reads: access !== flag.O_WRONLY, writes: access !== flag.O_RDONLY };
}

/** The variables, from `NAME=value` entries. On Windows a name may start with `=`. */
function variablesOf(entries: readonly string[] | null): NodeJS.ProcessEnv {
  if (entries === null) return { ...process.env };
  return Object.fromEntries(
    entries.map((entry) => [entry.slice(0, entry.indexOf("=", 1)), entry.slice(entry.indexOf("=", 1) + 1)]),
  );
}

export function processCalls(table: DescriptorTable, signals: PortableSignals): Processes {
  const { service } = table.io;
  const os = (): typeof import("node:os") => builtinModule("node:os");
  // A launcher's variable is gone by the time of the first child.
  const launcher = process.env.__PYVENV_LAUNCHER__;
  const isCommand = (path: string): boolean => existsSync(path) && realpathSync(path) === realpathSync(process.argv[1]);

  function orderFor(request: SpawnRequest, opened: number[]): SpawnOrder {
    if (request.groups !== undefined) unsupported("setting a child's groups")();
    if (request.processGroup) unsupported("joining another process group")();
    const files = new Map(Array.from(table.inheritable, (fd) => [fd, table.get(fd)]));
    const replaced = new Set<number>();
    let cwd: string | undefined;
    for (const action of request.actions) {
      if (action.kind === "chdir") cwd = action.path;
      else if (action.kind === "close") files.delete(action.fd);
      else if (action.kind === "duplicate") {
        files.set(action.target, (replaced.has(action.fd) && files.get(action.fd)) || table.get(action.fd));
        replaced.add(action.target);
      } else {
        opened.push(table.open(action.path, action.flags, action.mode));
        files.set(action.fd, table.get(opened.at(-1)!));
        replaced.add(action.fd);
      }
    }
    const isBare = !request.searchesPath && !/[/\\]/.test(request.path);
    let path = isBare ? `./${request.path}` : request.path;
    let [argv0, ...args] = request.args;
    const isTaipan = isCommand(path);
    // Only a Unix with Node on its PATH can run the command's own file.
    if (isTaipan)
      [path, argv0, args] = [
        process.execPath,
        request.isCommandLine ? `"${process.execPath}"` : process.execPath,
        ["--", request.isCommandLine ? `"${path}"` : path, ...args],
      ];
    const lent =
      isTaipan || path === launcher ? [...files].filter(([fd, { real }]) => fd > 2 && real === undefined) : [];
    for (const [fd] of lent) files.delete(fd);
    const entries = lent.map(([fd, { id, flags, kind, socket }]): [number, Loan] => [id!, { fd, flags, kind, socket }]);
    const [uid, gid] = [request.user, request.group].map((id) => (id === -1 ? undefined : id));
    const detached = request.newSession || request.processGroup === 0;
    const env = variablesOf(request.environment);
    return {
      path,
      args,
      options: { argv0, cwd, env, uid, gid, detached, windowsVerbatimArguments: request.isCommandLine },
      streams: Array.from({ length: Math.max(2, ...files.keys()) + 1 }, (_, fd) => childStream(files.get(fd), fd)),
      loans: entries.length > 0 ? { variable: LOANS, entries } : undefined,
    };
  }

  function spawn(request: SpawnRequest): number {
    const opened: number[] = [];
    try {
      return service.spawn(orderFor(request, opened));
    } finally {
      for (const fd of opened) table.close(fd);
    }
  }

  function integerCall(name: IntegerCall, ...args: number[]): number {
    const [first, second, third] = args;
    switch (name) {
      case "setuid":
      case "setgid":
      case "seteuid":
      case "setegid":
        return (attempt(() => (process[name] ?? unsupported(`${name}()`))(first >>> 0)), 0);
      case "getpriority":
        return os().getPriority(second);
      case "setpriority":
        return (os().setPriority(second, third), 0);
      case "nice":
        return (os().setPriority(Math.min(19, os().getPriority() + first)), os().getPriority());
      case "tcdrain":
      case "tcflush":
        return (checkTerminal(table, first), 0);
      case "sysconf": {
        // The ticks in a second, the open files, the size of a page, the longest vector, and the processors.
        const count = os().availableParallelism();
        return { 2: 100, 4: MOST_FILES, 30: 4096, 60: 1024, 83: count, 84: count }[first] ?? -1;
      }
      default:
        return unsupported(`${name}()`)();
    }
  }

  return {
    parentId: () => process.ppid,
    spawn,
    // Node cannot replace a process, so this one waits for the other and ends as it did.
    execute(program) {
      const pid = spawn({ ...program, actions: [] });
      const watched = service.openChild(pid);
      signals.setDisposition(signalNumber("SIGINT"), "ignore");
      while (service.poll([watched], [Readiness.Read], 60_000).found[0] === 0);
      const { code, signal } = service.reap(pid, false)!;
      return process.exit(code ?? 128 + signalNumber(signal!));
    },
    exit: (status) => process.exit(status),
    kill(pid, signal) {
      if (pid === process.pid && signal !== 0) return signals.raise(signal);
      try {
        sendSignal(pid, signal);
      } catch (error) {
        // Node has reaped a child that Python has yet to wait for.
        if ((error as HostError).errno !== new HostError("ESRCH").errno || !service.hasChild(pid)) throw error;
      }
    },
    tryWait(pid) {
      const child = service.reap(pid, false);
      return (
        child && {
          pid: child.pid,
          status: child.signal ? signalNumber(child.signal) : child.code! * 256,
          usage: NO_USAGE,
        }
      );
    },
    tryWaitId(idType, id, options) {
      if (idType > P_PID) unsupported("this kind of id for waitid()")();
      const child = service.reap(idType === P_PID ? id : -1, (options & WNOWAIT) !== 0);
      if (child === undefined) return undefined;
      const [status, code] = child.signal ? [signalNumber(child.signal), CLD_KILLED] : [child.code!, CLD_EXITED];
      return [child.pid, process.getuid?.() ?? 0, SIGCHLD, status, code];
    },
    openProcess(pid) {
      if (!service.hasChild(pid)) unsupported("watching a process that is not a child")();
      return table.add({ id: service.openChild(pid), kind: 0, flags: flag.O_RDONLY, offset: 0 });
    },
    inheritableDescriptors: () => [...table.inheritable],
    integerCall: (name, ...args) => attempt(() => integerCall(name, ...args)),
    configurationText: () => null,
    loadAverage: () => os().loadavg(),
    affinity: () => Array.from({ length: os().availableParallelism() }, (_, i) => i),
    setAffinity: unsupported("choosing processors"),
    changeRoot: unsupported("chroot()"),
    usage(who) {
      if (who !== 0) return NO_USAGE;
      const { userCPUTime, systemCPUTime, ...counters } = process.resourceUsage();
      return { userSeconds: userCPUTime / 1e6, systemSeconds: systemCPUTime / 1e6, counters: Object.values(counters) };
    },
    exchangeLimits(_pid, resource, limits) {
      if (limits !== undefined) unsupported("setting a limit")();
      return resource === RLIMIT_NOFILE ? [BigInt(MOST_FILES), BigInt(MOST_FILES)] : [-1n, -1n];
    },
  };
}
