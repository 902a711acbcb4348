/** `_posixsubprocess`. What CPython does between `fork` and `exec` is put to `posix_spawn` as a list of actions. */
import { ERRNO } from "../host/errno.ts";
import { X_OK } from "../host/file-constants.ts";
import { HostError } from "../host/host.ts";
import type { SpawnAction, SpawnRequest } from "../host/posix.ts";
import { notImplementedError, typeError, valueError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { PyList, PyTuple } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { importFrom } from "../objects/protocol/call.ts";
import { mapEach } from "../objects/protocol/each.ts";
import { toArray } from "../objects/protocol/iteration.ts";
import { intValue } from "../objects/protocol/number.ts";
import { barrier, type Resumable, wait } from "../objects/protocol/suspension.ts";
import { prepareForProgram, spawn } from "./posix/children.ts";
import { files, toHostText } from "./posix/paths.ts";
import { system, systemCall, toId } from "./posix/system.ts";
import { isHostError, toOsError } from "./posix/errors.ts";
import { reclaimSparingly } from "../vm/collection.ts";

/** SIGPIPE and SIGXFSZ, which Python ignores. */
const RESTORED_SIGNALS = [13, 25];
const F_DUPFD_CLOEXEC = 1030;

function toKeptDescriptors({ items }: PyTuple): number[] {
  return items.map((item, i) => {
    const fd = intValue(item);
    if (typeof fd !== "number" || fd < 0 || fd > 0x7fffffff || (i > 0 && fd <= intValue(items[i - 1])!))
      throw valueError("bad value(s) in fds_to_keep");
    return fd;
  });
}

/** Two functions that people often give have an equal among the attributes of `posix_spawn`. */
function applyPreexec(request: SpawnRequest, action: Value): Resumable<void> {
  if (action === wait(importFrom("posix", "setsid"))) request.newSession = true;
  else if (action === wait(importFrom("posix", "setpgrp"))) request.processGroup = 0;
  else throw notImplementedError("preexec_fn needs fork(), which Taipan lacks; use start_new_session or process_group");
}

/** Gives the pid, or the error number of the first candidate that exists. */
function spawnFirst(request: SpawnRequest, candidates: readonly string[], folder: string | null): number | HostError {
  let failure = new HostError("ENOENT");
  let isFound = false;
  for (const [i, path] of candidates.entries()) {
    // Starting a process only to learn that a file is missing is slow.
    const isPlain = folder === null || path.startsWith("/");
    if (isPlain && i < candidates.length - 1 && files().kindOf(path) === undefined) continue;
    try {
      return spawn({ ...request, path });
    } catch (thrown) {
      if (!(thrown instanceof HostError) || thrown.message !== undefined) throw thrown;
      if (!isFound) failure = thrown;
      isFound ||= thrown.errno !== ERRNO.ENOENT && thrown.errno !== ERRNO.ENOTDIR;
    }
  }
  return failure;
}

/** `subprocess` expects to read of a failure from the pipe, and then to reap a child. */
function reportFailure(pipe: number, { errno }: HostError, stage: string): number {
  files().write(pipe, new TextEncoder().encode(`OSError:${errno.toString(16)}:${stage}`));
  return spawn({ path: "/bin/sh", args: ["sh", "-c", "exit 255"], environment: [], actions: [] });
}

function forkExec(
  mayRetry: boolean,
  args: Value,
  executables: Value,
  closesOthers: boolean,
  keptTuple: PyTuple,
  cwd: Value,
  environment: Value,
  stdin: number,
  stdinWriter: number,
  stdoutReader: number,
  stdout: number,
  stderrReader: number,
  stderr: number,
  errorReader: number,
  errorPipe: number,
  restoresSignals: boolean,
  newSession: boolean,
  processGroup: number,
  group: Value,
  groups: Value,
  user: Value,
  umask: number,
  preexec: Value,
): Resumable<number> {
  if (closesOthers && errorPipe < 3) throw valueError("errpipe_write must be >= 3");
  const kept = toKeptDescriptors(keptTuple).filter((fd) => fd !== errorPipe);
  const candidates = wait(mapEach(wait(toArray(executables)), toHostText));
  const folder = cwd === null ? null : wait(toHostText(cwd));
  if (groups !== null && !(groups instanceof PyList)) throw typeError("setgroups argument must be a list");
  const actions: SpawnAction[] = [];
  const request: SpawnRequest = {
    path: "",
    args: args === null ? [] : wait(mapEach(wait(toArray(args)), toHostText)),
    environment: environment === null ? null : wait(mapEach(wait(toArray(environment)), toHostText)),
    actions,
    newSession,
    processGroup: processGroup >= 0 ? processGroup : undefined,
    defaultSignals: restoresSignals ? RESTORED_SIGNALS : undefined,
    user: user === null ? undefined : toId(user, "uid") | 0,
    group: group === null ? undefined : toId(group, "gid") | 0,
    groups: groups?.items.map(toExtraGroup),
  };
  if (preexec !== null) wait(applyPreexec(request, preexec));

  const { descriptors, processes } = system();
  const copies: number[] = [];
  const ownMask = umask >= 0 ? files().umask(umask) : undefined;
  try {
    for (const fd of kept) actions.push({ kind: "duplicate", fd, target: fd });
    for (const fd of [stdinWriter, stdoutReader, stderrReader, errorReader])
      if (fd >= 0) actions.push({ kind: "close", fd });
    const streams = [stdin, stdout, stderr];
    streams.forEach((source, target) => {
      if (source < 0) return;
      // An earlier stream may already have taken the place of this one's source.
      const isReplaced = source < target && streams[source] >= 0 && streams[source] !== source;
      if (isReplaced) copies.push(descriptors.fcntl(source, F_DUPFD_CLOEXEC, 3));
      actions.push({ kind: "duplicate", fd: isReplaced ? copies.at(-1)! : source, target });
    });
    if (folder !== null) actions.push({ kind: "chdir", path: folder });
    for (const fd of closesOthers ? processes.inheritableDescriptors() : [])
      if (fd > 2 && !kept.includes(fd)) actions.push({ kind: "close", fd });

    const outcome = spawnFirst(request, candidates, folder);
    if (typeof outcome === "number") return outcome;
    if (mayRetry && outcome.errno === ERRNO.ETXTBSY) throw outcome;
    if (folder !== null && !(files().kindOf(folder) === "directory" && files().access(folder, X_OK)))
      return reportFailure(errorPipe, outcome, "noexec:chdir");
    return reportFailure(
      errorPipe,
      outcome,
      outcome.errno === ERRNO.EPERM || outcome.errno === ERRNO.EBADF ? "noexec" : "",
    );
  } finally {
    if (ownMask !== undefined) files().umask(ownMask);
    for (const fd of copies) files().close(fd);
  }
}

type Arguments = Parameters<typeof forkExec> extends [boolean, ...infer Rest] ? Rest : never;

/** A program cannot start while a file object, which may have been dropped, has it open for writing. */
function forkExecDespiteDropped(...args: Arguments): Resumable<number> {
  wait(prepareForProgram());
  try {
    return barrier(() => forkExec(true, ...args));
  } catch (thrown) {
    if (!isHostError(thrown, "ETXTBSY")) throw toOsError(thrown);
  }
  wait(reclaimSparingly());
  return systemCall(() => barrier(() => forkExec(false, ...args)));
}

function toExtraGroup(group: Value): number {
  const id = intValue(group);
  if (id === undefined) throw typeError("extra_groups must be integers");
  if (id < -1 || id >= 0xffffffff) throw valueError("invalid group id");
  return Number(id);
}

export default function fill(m: ModuleBuilder): void {
  m.doc("Starting a program, for the subprocess module.");
  m.function(
    "fork_exec(args, executable_list, close_fds: bool, pass_fds: tuple, cwd, env, p2cread: int32, p2cwrite: int32, " +
      "c2pread: int32, c2pwrite: int32, errread: int32, errwrite: int32, errpipe_read: int32, errpipe_write: int32, " +
      "restore_signals: bool, call_setsid: bool, pgid_to_set: int32, gid, extra_groups, uid, child_umask: int32, " +
      "preexec_fn, /)",
    forkExecDespiteDropped,
  );
}
