/** Starting programs, and waiting for them. */
import { HostError } from "../../host/host.ts";
import type { ChildStatus, Program, ResourceUsage, SpawnAction, SpawnRequest } from "../../host/posix.ts";
import { Readiness, type Watch } from "../../host/waiter.ts";
import { notImplementedError, typeError, valueError } from "../../objects/model/errors.ts";
import type { PyType, Value } from "../../objects/model/object.ts";
import { PyFloat, PyList, PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { findAttr } from "../../objects/protocol/attribute.ts";
import { audit } from "../../objects/protocol/audit.ts";
import { callMethod, importFrom } from "../../objects/protocol/call.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { isIterable, toArray } from "../../objects/protocol/iteration.ts";
import { toIndex, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { defineStructSequence, newStructSequence } from "../../objects/tuple/struct-sequence.ts";
import { retry } from "../../vm/threads/blocking.ts";
import { SIGNAL_LIMIT, signalState } from "../../vm/threads/signals.ts";
import { despiteDropped, flushFilesToDisk } from "../io/open-files.ts";
import { files, toHostText, toPath } from "./paths.ts";
import { constants, system, systemCall } from "./system.ts";
import { finishDroppedWriters } from "../io/dropped-writers.ts";
import { collector } from "../../objects/lifetime/collector.ts";

const WNOHANG = 1;
const WEXITED = 4;
const P_PID = 1;
const P_NOWAIT = 1;
const waitidResultType = defineStructSequence("posix.waitid_result", [
  "si_pid",
  "si_uid",
  "si_signo",
  "si_status",
  "si_code",
]);

/** What a dropped object has not yet written or unlocked, another program would miss. */
export function prepareForProgram(): Resumable<void> {
  wait(finishDroppedWriters());
  for (const release of collector().beforeSharing) wait(release());
}

/** Throws a HostError. */
export function spawn(request: SpawnRequest): number {
  flushFilesToDisk();
  const { blocked } = signalState();
  return system().processes.spawn({ blockedSignals: blocked.size > 0 ? [...blocked] : undefined, ...request });
}

export function toSignalList(signals: Value): Resumable<number[]> {
  return mapEach(wait(toArray(signals)), (item) => {
    const signal = Number(wait(toIndex(item)));
    if (signal < 1 || signal >= SIGNAL_LIMIT)
      throw valueError(`signal number ${wait(toIndex(item))} out of range [1; 64]`);
    return signal;
  });
}

export function newUsage(type: PyType, { userSeconds, systemSeconds, counters }: ResourceUsage): Value {
  return newStructSequence(type, [new PyFloat(userSeconds), new PyFloat(systemSeconds), ...counters]);
}

function toEnvironment(mapping: Value, caller: string): Resumable<string[]> {
  if (wait(findAttr(mapping, "keys")) === undefined) throw typeError(`${caller}: environment must be a mapping object`);
  const values = wait(toArray(wait(callMethod(mapping, "values"))));
  return mapEach(wait(toArray(wait(callMethod(mapping, "keys")))), (key, i) => {
    const name = wait(toHostText(key));
    if (name === "" || name.includes("=", 1)) throw valueError("illegal environment variable name");
    return `${name}=${wait(toHostText(values[i]))}`;
  });
}

function toProgram(path: string, argv: Value, environment: Value, caller: string): Resumable<Program> {
  if (!(argv instanceof PyTuple || argv instanceof PyList)) throw typeError(`${caller}: argv must be a tuple or list`);
  if (argv.items.length === 0) throw valueError(`${caller}: argv must not be empty`);
  const args = wait(mapEach(argv.items.slice(), toHostText));
  if (args[0] === "") throw valueError(`${caller}: argv first element cannot be empty`);
  return { path, args, environment: environment === null ? null : wait(toEnvironment(environment, caller)) };
}

function toAction(item: Value): Resumable<SpawnAction> {
  if (!(item instanceof PyTuple) || item.items.length === 0)
    throw typeError("Each file_actions element must be a non-empty tuple");
  const { items } = item;
  const tag = wait(toSize(items[0]));
  const size = [5, 2, 3][tag];
  if (size === undefined) throw typeError("Unknown file_actions identifier");
  if (items.length !== size)
    throw typeError(`${["An open", "A close", "A dup2"][tag]} file_action tuple must have ${size} elements`);
  const fd = wait(toSize(items[1]));
  if (tag === 0)
    return {
      kind: "open",
      fd,
      path: wait(toHostText(items[2])),
      flags: wait(toSize(items[3])),
      mode: wait(toSize(items[4])),
    };
  return tag === 1 ? { kind: "close", fd } : { kind: "duplicate", fd, target: wait(toSize(items[2])) };
}

function declareSpawn(m: ModuleBuilder, name: string): void {
  const options = "file_actions=(), setpgroup: int32 | None = None, resetids: bool = False, setsid: bool = False";
  m.function(
    `${name}(path, argv, env, /, *, ${options}, setsigmask=?, setsigdef=?, scheduler=None)`,
    (
      given: Value,
      argv: Value,
      environment: Value,
      actions: Value,
      group: number | null,
      resetsIds: boolean,
      newSession: boolean,
      mask: Value | undefined,
      defaults: Value | undefined,
      scheduler: Value,
    ) => {
      const path = wait(toPath(given, name));
      if (scheduler !== null) throw notImplementedError(`${name}: the scheduler option is not supported`);
      if (actions !== null && !isIterable(actions)) throw typeError("file_actions must be a sequence or None");
      const request: SpawnRequest = {
        ...wait(toProgram(path.target, argv, environment, name)),
        actions: actions === null ? [] : wait(mapEach(wait(toArray(actions)), toAction)),
        searchesPath: name === "posix_spawnp",
        processGroup: group ?? undefined,
        resetsIds,
        newSession,
      };
      if (mask !== undefined) request.blockedSignals = wait(toSignalList(mask));
      if (defaults !== undefined) request.defaultSignals = wait(toSignalList(defaults));
      wait(audit("os.posix_spawn", path.object, argv, environment));
      wait(prepareForProgram());
      return despiteDropped(() => systemCall(() => spawn(request), path.object));
    },
  );
}

function execute(given: Value, argv: Value, environment: Value, caller: string): Resumable<never> {
  const path = wait(toPath(given, caller));
  const program = wait(toProgram(path.target, argv, environment, caller));
  wait(audit("os.exec", path.object, argv, environment));
  wait(prepareForProgram());
  flushFilesToDisk();
  const filename = caller === "execve" ? path.object : undefined;
  return despiteDropped(() => systemCall(({ processes }) => processes.execute(program), filename));
}

/** Tries `attempt` until it gives something, at once when the child `pid` ends. */
function retryUntilChildEnds<T>(pid: number, options: number, attempt: () => T | undefined): Resumable<T | undefined> {
  const early = attempt();
  if (early !== undefined || options & WNOHANG) return early;
  const watches: Watch[] = [];
  try {
    if (pid > 0) watches.push({ descriptor: system().processes.openProcess(pid, 0), wanted: Readiness.Read, found: 0 });
  } catch (thrown) {
    // An older kernel makes do with the retries.
    if (!(thrown instanceof HostError)) throw thrown;
  }
  try {
    return wait(retry(attempt, Infinity, watches));
  } finally {
    for (const { descriptor } of watches) files().close(descriptor);
  }
}

function waitForChild(pid: number, options: number): Resumable<ChildStatus | undefined> {
  return retryUntilChildEnds(pid, options, () => systemCall(({ processes }) => processes.tryWait(pid, options)));
}

function waitPid(pid: number, options: number): Resumable {
  const child = wait(waitForChild(pid, options));
  return new PyTuple([child?.pid ?? 0, child?.status ?? 0]);
}

function waitWithUsage(pid: number, options: number): Resumable {
  const type = wait(importFrom("resource", "struct_rusage")) as PyType;
  const unused = { userSeconds: 0, systemSeconds: 0, counters: Array.from({ length: 14 }, () => 0) };
  const child = wait(waitForChild(pid, options));
  return new PyTuple([child?.pid ?? 0, child?.status ?? 0, newUsage(type, child?.usage ?? unused)]);
}

function runShell(command: Value): Resumable {
  const args = ["sh", "-c", wait(toHostText(command))];
  wait(audit("os.system", command));
  const pid = systemCall(() => spawn({ path: "/bin/sh", args, environment: null, actions: [] }));
  return wait(waitForChild(pid, 0))!.status;
}

/** `os.spawnv` and its relatives. A program that cannot start is a child that ends with status 127. */
function spawnAndMaybeWait(name: string, mode: number, path: Value, argv: Value, environment: Value): Resumable {
  const program = wait(toProgram(wait(toPath(path, name)).target, argv, environment, name));
  const pid = systemCall(() => {
    try {
      return spawn({ ...program, actions: [], searchesPath: name.includes("vp") });
    } catch (thrown) {
      if (!(thrown instanceof HostError)) throw thrown;
      return spawn({ path: "/bin/sh", args: ["sh", "-c", "exit 127"], environment: [], actions: [] });
    }
  });
  return mode === P_NOWAIT ? pid : exitCode(wait(waitForChild(pid, 0))!.status);
}

const signalOf = (status: number): number => status & 0x7f;
const codeOf = (status: number): number => (status >> 8) & 0xff;
const isStopped = (status: number): boolean => (status & 0xff) === 0x7f;
const wasSignalled = (status: number): boolean => signalOf(status) !== 0 && signalOf(status) !== 0x7f;

function exitCode(given: Value): Resumable<number> {
  const status = wait(toSize(given));
  if (signalOf(status) === 0) return codeOf(status);
  if (wasSignalled(status)) return -signalOf(status);
  throw valueError(
    isStopped(status) ? `process stopped by delivery of signal ${codeOf(status)}` : `unknown wait status: ${status}`,
  );
}

export function declareChildren(m: ModuleBuilder): void {
  m.types(waitidResultType);
  m.values(constants("W", "NOHANG=1 UNTRACED=2 STOPPED=2 EXITED=4 CONTINUED=8 NOWAIT=0x1000000"));
  m.values(constants("P_", "ALL=0 PID=1 PGID=2 PIDFD=3"));
  m.values(constants("CLD_", "EXITED=1 KILLED=2 DUMPED=3 TRAPPED=4 STOPPED=5 CONTINUED=6"));
  m.values(constants("POSIX_SPAWN_", "OPEN=0 CLOSE=1 DUP2=2"));
  declareSpawn(m, "posix_spawn");
  declareSpawn(m, "posix_spawnp");
  m.values({ P_WAIT: 0, P_NOWAIT, P_NOWAITO: P_NOWAIT });
  for (const name of ["spawnv", "spawnvp"]) {
    m.function(`${name}(mode: int32, file, args)`, (mode: number, path: Value, argv: Value) =>
      spawnAndMaybeWait(name, mode, path, argv, null),
    );
    m.function(`${name}e(mode: int32, file, args, env)`, (mode: number, path: Value, argv: Value, environment: Value) =>
      spawnAndMaybeWait(`${name}e`, mode, path, argv, environment),
    );
  }
  m.function("execv(path, argv, /)", (path: Value, argv: Value) => execute(path, argv, null, "execv"));
  m.function("execve(path, argv, env)", (path: Value, argv: Value, environment: Value) => {
    if (environment === null) throw typeError("execve: environment must be a mapping object");
    return execute(path, argv, environment, "execve");
  });
  m.function("system(command)", runShell, "Run a command in a shell, and return its wait status.");
  m.function("pidfd_open(pid: int32, flags: int32 = 0)", (pid: number, flags: number) =>
    systemCall(({ processes }) => processes.openProcess(pid, flags)),
  );
  m.function("wait()", () => waitPid(-1, 0));
  m.function(
    "waitpid(pid: int32, options: int32, /)",
    waitPid,
    "Wait for a child, and return its pid and wait status.",
  );
  m.function("wait3(options: int32)", (options: number) => waitWithUsage(-1, options));
  m.function("wait4(pid: int32, options: int32)", waitWithUsage);
  m.function("waitid(idtype: int32, id: int32, options: int32, /)", (idType: number, id: number, options: number) => {
    const attempt = () => systemCall(({ processes }) => processes.tryWaitId(idType, id, options));
    const event = wait(retryUntilChildEnds(idType === P_PID && options & WEXITED ? id : -1, options, attempt));
    return event === undefined ? null : newStructSequence(waitidResultType, event);
  });
  m.function("waitstatus_to_exitcode(status)", exitCode);
  m.function("WIFEXITED(status: int32)", (status: number) => signalOf(status) === 0);
  m.function("WIFSIGNALED(status: int32)", wasSignalled);
  m.function("WIFSTOPPED(status: int32)", isStopped);
  m.function("WIFCONTINUED(status: int32)", (status: number) => status === 0xffff);
  m.function("WCOREDUMP(status: int32, /)", (status: number) => (status & 0x80) !== 0);
  m.function("WEXITSTATUS(status: int32)", codeOf);
  m.function("WSTOPSIG(status: int32)", codeOf);
  m.function("WTERMSIG(status: int32)", signalOf);
}
