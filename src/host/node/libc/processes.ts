// Starting, waiting for and asking about processes. A JavaScript engine cannot survive `fork`, so all is `posix_spawn`.

import fs from "node:fs";
import { ERRNO } from "../../errno.ts";
import { F_GETFD, F_SETFD, FD_CLOEXEC, O_PATH } from "../../file-constants.ts";
import { HostError } from "../../host.ts";
import type { Processes, Program, ResourceUsage, SpawnAction, SpawnRequest } from "../../posix.ts";
import { builtinModule } from "../builtin-modules.ts";
import { attempt } from "../system-error.ts";
import { accounts } from "./accounts.ts";
import {
  allocate,
  checked,
  clearErrno,
  cString,
  cStringArray,
  declare,
  errno,
  hasSymbol,
  isLoaded,
  peek,
  type Pointer,
  pointerAt,
  succeeded,
  symbol,
  textIn,
} from "./foreign.ts";
import { translatedFlags } from "./open-flags.ts";
import { signalSet } from "./signals.ts";

const SPAWN = "int(void*, void*, void*, void*, void*, void*)";
const c = declare({
  posix_spawn: SPAWN,
  posix_spawnp: SPAWN,
  posix_spawn_file_actions_init: "int(void*)",
  posix_spawn_file_actions_destroy: "int(void*)",
  posix_spawn_file_actions_addopen: "int(void*, int, void*, int, uint)",
  posix_spawn_file_actions_addclose: "int(void*, int)",
  posix_spawn_file_actions_adddup2: "int(void*, int, int)",
  posix_spawn_file_actions_addchdir_np: "int(void*, void*)",
  posix_spawnattr_init: "int(void*)",
  posix_spawnattr_setflags: "int(void*, short)",
  posix_spawnattr_setpgroup: "int(void*, int)",
  posix_spawnattr_setsigmask: "int(void*, void*)",
  posix_spawnattr_setsigdefault: "int(void*, void*)",
  execve: "int(void*, void*, void*)",
  kill: "int(int, int)",
  wait4: "int(int, void*, int, void*)",
  waitid: "int(int, int, void*, int)",
  syscall: "long(long, long, long)",
  fcntl: "int(int, int, int)",
  chdir: "int(void*)",
  fchdir: "int(int)",
  confstr: "size_t(int, void*, size_t)",
  getrusage: "int(int, void*)",
  prlimit: "int(int, int, void*, void*)",
  setresuid: "int(int, int, int)",
  setresgid: "int(int, int, int)",
  getpgid: "int(int)",
  getsid: "int(int)",
  setpgid: "int(int, int)",
  setsid: "int()",
  setuid: "int(int)",
  setgid: "int(int)",
  seteuid: "int(int)",
  setegid: "int(int)",
  setreuid: "int(int, int)",
  setregid: "int(int, int)",
  sched_getaffinity: "int(int, size_t, void*)",
  sched_setaffinity: "int(int, size_t, void*)",
  sched_getscheduler: "int(int)",
  sched_get_priority_max: "int(int)",
  sched_get_priority_min: "int(int)",
  posix_fadvise: "int(int, long, long, int)",
  posix_fallocate: "int(int, long, long)",
  posix_openpt: "int(int)",
  grantpt: "int(int)",
  unlockpt: "int(int)",
  login_tty: "int(int)",
  sync: "void()",
  chroot: "int(void*)",
  setpriority: "int(int, int, int)",
  getpriority: "int(int, int)",
  nice: "int(int)",
  sysconf: "long(int)",
  fpathconf: "long(int, int)",
  tcgetpgrp: "int(int)",
  tcsetpgrp: "int(int, int)",
  tcdrain: "int(int)",
  tcflush: "int(int, int)",
  tcflow: "int(int, int)",
  tcsendbreak: "int(int, int)",
});

const enum SpawnFlag {
  ResetIds = 1,
  SetGroup = 2,
  SetDefaultSignals = 4,
  SetSignalMask = 8,
  SetSession = 0x80,
}
const WNOHANG = 1;
const SC_IOV_MAX = 60;
const IOV_MAX = 1024;
const SYS_PIDFD_OPEN = 434;
/** Bytes for as many processors as Linux can have. */
const PROCESSOR_SET_SIZE = 1024;
const RUSAGE_SIZE = 144;
/** More than any C library needs for either of posix_spawn's opaque structures. */
const OPAQUE_SIZE = 512;

function environmentOf({ environment }: Program): DataView | Pointer {
  return environment === null ? pointerAt(peek(symbol("environ"), 8), 0) : cStringArray(environment);
}

function addAction(actions: DataView, action: SpawnAction): number {
  switch (action.kind) {
    case "open":
      return c.posix_spawn_file_actions_addopen(
        actions,
        action.fd,
        cString(action.path),
        translatedFlags(action.flags),
        action.mode,
      );
    case "close":
      return c.posix_spawn_file_actions_addclose(actions, action.fd);
    case "duplicate":
      return c.posix_spawn_file_actions_adddup2(actions, action.fd, action.target);
    case "chdir":
      return c.posix_spawn_file_actions_addchdir_np(actions, cString(action.path));
  }
}

function attributesOf(request: SpawnRequest): DataView {
  const attributes = allocate(OPAQUE_SIZE);
  succeeded(c.posix_spawnattr_init(attributes));
  let flags = (request.newSession ? SpawnFlag.SetSession : 0) | (request.resetsIds ? SpawnFlag.ResetIds : 0);
  if (request.processGroup !== undefined) {
    flags |= SpawnFlag.SetGroup;
    succeeded(c.posix_spawnattr_setpgroup(attributes, request.processGroup));
  }
  if (request.blockedSignals !== undefined) {
    flags |= SpawnFlag.SetSignalMask;
    succeeded(c.posix_spawnattr_setsigmask(attributes, signalSet(request.blockedSignals)));
  }
  if (request.defaultSignals !== undefined) {
    flags |= SpawnFlag.SetDefaultSignals;
    succeeded(c.posix_spawnattr_setsigdefault(attributes, signalSet(request.defaultSignals)));
  }
  succeeded(c.posix_spawnattr_setflags(attributes, flags));
  return attributes;
}

/** `posix_spawn` cannot change ids, so this process takes them meanwhile. Its saved ids, which `exec` drops, lead back. */
function withIds<T>({ user, group, groups }: SpawnRequest, action: () => T): T {
  if (user === undefined && group === undefined && groups === undefined) return action();
  const { uid, euid, gid, egid } = accounts.ids();
  const undoing: (() => void)[] = [];
  try {
    if (groups !== undefined) {
      const own = accounts.memberships();
      accounts.setMemberships(groups);
      undoing.push(() => accounts.setMemberships(own));
    }
    if (group !== undefined) {
      checked(c.setresgid(group, group, -1));
      undoing.push(() => checked(c.setresgid(gid, egid, -1)));
    }
    if (user !== undefined) {
      checked(c.setresuid(user, user, -1));
      undoing.push(() => checked(c.setresuid(uid, euid, -1)));
    }
    return action();
  } finally {
    for (const undo of undoing.reverse()) undo();
  }
}

/**
 * Before glibc 2.29, no action changes the folder, and duplicating a descriptor onto itself does not keep it open.
 * So this process does both meanwhile.
 */
function spawnWithOldLibc(request: SpawnRequest): number {
  const undoing: (() => void)[] = [];
  try {
    for (const action of request.actions) {
      if (action.kind === "chdir") {
        const home = attempt(() => fs.openSync(".", O_PATH));
        undoing.push(() => (c.fchdir(home), fs.closeSync(home)));
        checked(c.chdir(cString(action.path)));
      } else if (action.kind === "duplicate" && action.fd === action.target) {
        const flags = c.fcntl(action.fd, F_GETFD, 0);
        undoing.push(() => c.fcntl(action.fd, F_SETFD, flags));
        c.fcntl(action.fd, F_SETFD, 0);
      }
    }
    return spawn({ ...request, actions: request.actions.filter(({ kind }) => kind !== "chdir") });
  } finally {
    for (const undo of undoing.reverse()) undo();
  }
}

function spawn(request: SpawnRequest): number {
  const actions = allocate(OPAQUE_SIZE);
  succeeded(c.posix_spawn_file_actions_init(actions));
  const hidden: number[] = [];
  try {
    for (const action of request.actions) {
      const code = addAction(actions, action);
      // glibc will not close a descriptor that was opened before the limit was lowered beneath it.
      const isTooHigh = code === ERRNO.EBADF && action.kind === "close" && c.fcntl(action.fd, F_GETFD, 0) === 0;
      if (!isTooHigh) succeeded(code);
      else if (c.fcntl(action.fd, F_SETFD, FD_CLOEXEC) === 0) hidden.push(action.fd);
    }
    const pid = new Int32Array(1);
    const start = request.searchesPath ? c.posix_spawnp : c.posix_spawn;
    const [attributes, args] = [attributesOf(request), cStringArray(request.args)];
    succeeded(
      withIds(request, () => start(pid, cString(request.path), actions, attributes, args, environmentOf(request))),
    );
    return pid[0];
  } finally {
    for (const fd of hidden) c.fcntl(fd, F_SETFD, 0);
    c.posix_spawn_file_actions_destroy(actions);
  }
}

function usageIn(memory: BigInt64Array): ResourceUsage {
  const [userWhole, userPart, systemWhole, systemPart, ...counters] = Array.from(memory, Number);
  return { userSeconds: userWhole + userPart / 1e6, systemSeconds: systemWhole + systemPart / 1e6, counters };
}

function ownAffinity(): number[] {
  const status = fs.existsSync("/proc/self/status") ? fs.readFileSync("/proc/self/status", "latin1") : "";
  const ranges =
    /^Cpus_allowed_list:\s*(\S+)/m.exec(status)?.[1] ?? `0-${builtinModule("node:os").availableParallelism() - 1}`;
  return ranges.split(",").flatMap((range) => {
    const [first, last = first] = range.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  });
}

export const processes: Processes = {
  parentId: () => process.ppid,
  spawn: (request) => (hasSymbol("posix_spawn_file_actions_addchdir_np") ? spawn : spawnWithOldLibc)(request),
  execute(program) {
    c.execve(cString(program.path), cStringArray(program.args), environmentOf(program));
    throw new HostError(errno());
  },
  exit: (status) => process.exit(status & 0xff),
  kill: (pid, signal) => void checked(c.kill(pid, signal)),
  tryWait(pid, options) {
    const status = new Int32Array(1);
    const usage = new BigInt64Array(RUSAGE_SIZE / 8);
    const found = checked(c.wait4(pid, status, options | WNOHANG, usage));
    return found === 0 ? undefined : { pid: found, status: status[0], usage: usageIn(usage) };
  },
  tryWaitId(idType, id, options) {
    const info = new Int32Array(32);
    checked(c.waitid(idType, id, info, options | WNOHANG));
    const [signal, , code, , pid, uid, status] = info;
    return pid === 0 ? undefined : [pid, uid >>> 0, signal, status, code];
  },
  openProcess: (pid, flags) => checked(c.syscall(SYS_PIDFD_OPEN, pid, flags)),
  inheritableDescriptors() {
    let open: number[];
    try {
      open = fs.readdirSync("/dev/fd").map(Number);
    } catch {
      open = Array.from({ length: 1024 }, (_, fd) => fd);
    }
    // The -1 for a closed descriptor has the flag too.
    return open.filter((fd) => (c.fcntl(fd, F_GETFD, 0) & FD_CLOEXEC) === 0);
  },
  integerCall(name, ...args) {
    // `asyncio` asks as it is imported, which should not load libc.
    if (name === "sysconf" && args[0] === SC_IOV_MAX) return IOV_MAX;
    // Some of them give -1 as an answer.
    clearErrno();
    const result = c[name](...args);
    if (result === -1 && errno() !== 0) throw new HostError(errno());
    return Number(result);
  },
  configurationText(name) {
    const text = new Uint8Array(4096);
    clearErrno();
    if (c.confstr(name, text, text.length) > 0) return textIn(text);
    succeeded(errno());
    return null;
  },
  loadAverage: () => builtinModule("node:os").loadavg(),
  affinity(pid) {
    // Every thread pool asks, and threads work without libc.
    if (pid === 0 && !isLoaded()) return ownAffinity();
    const set = new Uint8Array(PROCESSOR_SET_SIZE);
    checked(c.sched_getaffinity(pid, set.length, set));
    return Array.from({ length: 8 * set.length }, (_, i) => i).filter((i) => set[i >> 3] & (1 << (i & 7)));
  },
  setAffinity(pid, processors) {
    const set = new Uint8Array(PROCESSOR_SET_SIZE);
    for (const i of processors) set[i >> 3] |= 1 << (i & 7);
    checked(c.sched_setaffinity(pid, set.length, set));
  },
  changeRoot: (path) => void checked(c.chroot(cString(path))),
  usage(who) {
    const usage = new BigInt64Array(RUSAGE_SIZE / 8);
    checked(c.getrusage(who, usage));
    return usageIn(usage);
  },
  exchangeLimits(pid, resource, limits) {
    const previous = new BigInt64Array(2);
    checked(c.prlimit(pid, resource, limits === undefined ? null : BigInt64Array.from(limits), previous));
    return [...previous];
  },
};
