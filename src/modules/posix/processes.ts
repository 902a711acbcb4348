/** This process and its neighbours: ids, groups, priorities, signals and exits. */
import { typeError, valueError } from "../../objects/model/errors.ts";
import type { PyDict } from "../../objects/dict/dict.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { PyFloat, PyList, PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { audit } from "../../objects/protocol/audit.ts";
import { isCallable } from "../../objects/protocol/call.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { defineStructSequence, newStructSequence } from "../../objects/tuple/struct-sequence.ts";
import { handleSignals, yieldToThreads } from "../../vm/threads/blocking.ts";
import { flushFilesToDisk } from "../io/open-files.ts";
import { osError } from "./errors.ts";
import { fromHostText, toHostText, toPath } from "./paths.ts";
import { constants, integerCall, systemCall, toId } from "./system.ts";

const SIGABRT = 6;
const MOST_GROUPS = 65536;
const RUSAGE_CHILDREN = -1;
const TIMES = ["user", "system", "children_user", "children_system", "elapsed"];
const timesResultType = defineStructSequence("posix.times_result", TIMES);

function kill(pid: number, signal: number): Resumable<null> {
  flushFilesToDisk();
  systemCall(({ processes }) => processes.kill(pid, signal));
  return handleSignals();
}

function times(): Value {
  const { clocks, posix } = current.interpreter.host;
  const own = clocks.processorUs();
  const children = posix && systemCall(({ processes }) => processes.usage(RUSAGE_CHILDREN));
  const seconds = [own.user / 1e6, own.system / 1e6, children?.userSeconds ?? 0, children?.systemSeconds ?? 0];
  return newStructSequence(
    timesResultType,
    [...seconds, clocks.monotonicMs() / 1000].map((each) => new PyFloat(each)),
  );
}

/** There is no `fork`, so the functions would never be called. */
function registerAtFork(keywords: PyDict | null): void {
  if (keywords === null || keywords.size === 0) throw typeError("At least one argument is required.");
  for (const name of keywords.keys() as string[]) {
    if (!["before", "after_in_child", "after_in_parent"].includes(name))
      throw typeError(`register_at_fork() got an unexpected keyword argument '${name}'`);
    if (!isCallable(keywords.get(name)!)) throw typeError(`'${name}' must be callable`);
  }
}

function declareIds(m: ModuleBuilder): void {
  const { posix } = current.interpreter.host;
  for (const id of ["uid", "euid", "gid", "egid"] as const) {
    const kind = id.endsWith("uid") ? "uid" : "gid";
    m.function(`get${id}()`, () => posix?.accounts.ids()[id] ?? 0);
    m.function(`set${id}(${id}, /)`, (value: Value) => void integerCall(`set${id}`, toId(value, kind) | 0));
  }
  for (const kind of ["uid", "gid"] as const) {
    m.function(`setre${kind}(r${kind}, e${kind}, /)`, (real: Value, effective: Value) => {
      integerCall(`setre${kind}`, toId(real, kind) | 0, toId(effective, kind) | 0);
    });
    m.function(`getres${kind}()`, () => new PyTuple(systemCall(({ accounts }) => accounts.allIds(kind))));
    m.function(`setres${kind}(r${kind}, e${kind}, s${kind}, /)`, (real: Value, effective: Value, saved: Value) => {
      integerCall(`setres${kind}`, ...[real, effective, saved].map((id) => toId(id, kind) | 0));
    });
  }
  m.function("getgroups()", () => new PyList(systemCall(({ accounts }) => accounts.memberships())));
  m.function("setgroups(groups, /)", (groups: Value) => {
    const ids = wait(toArray(groups)).map((group) => toId(group, "gid"));
    if (ids.length > MOST_GROUPS) throw valueError("too many groups");
    systemCall(({ accounts }) => accounts.setMemberships(ids));
  });
  const groupsOf = (user: Value, group: Value): Resumable<number[]> => {
    const name = wait(toHostText(user));
    return systemCall(({ accounts }) => accounts.groupsOf(name, toId(group, "gid") >>> 0));
  };
  m.value("NGROUPS_MAX", MOST_GROUPS);
  m.function("getgrouplist(user, group, /)", (user: Value, group: Value) => new PyList(wait(groupsOf(user, group))));
  m.function("initgroups(username, gid, /)", (user: Value, group: Value) =>
    systemCall(({ accounts }) => accounts.setMemberships(barrier(() => groupsOf(user, group)))),
  );
  m.function("getlogin()", () => fromHostText(systemCall(({ accounts }) => accounts.loginName())));
}

export function declareProcesses(m: ModuleBuilder): void {
  declareIds(m);
  m.types(timesResultType);
  m.values(constants("PRIO_", "PROCESS=0 PGRP=1 USER=2"));
  m.values(constants("EX_", "OK=0 USAGE=64 DATAERR=65 NOINPUT=66 NOUSER=67 NOHOST=68 UNAVAILABLE=69 SOFTWARE=70"));
  m.values(constants("EX_", "OSERR=71 OSFILE=72 CANTCREAT=73 IOERR=74 TEMPFAIL=75 PROTOCOL=76 NOPERM=77 CONFIG=78"));
  m.function("getppid()", () => current.interpreter.host.posix?.processes.parentId() ?? 0);
  m.function("getpgrp()", () => integerCall("getpgid", 0));
  m.function("getpgid(pid: int32)", (pid: number) => integerCall("getpgid", pid));
  m.function("getsid(pid: int32, /)", (pid: number) => integerCall("getsid", pid));
  m.function("setpgrp()", () => void integerCall("setpgid", 0, 0));
  m.function(
    "setpgid(pid: int32, pgrp: int32, /)",
    (pid: number, group: number) => void integerCall("setpgid", pid, group),
  );
  m.function("setsid()", () => void integerCall("setsid"));
  m.function("nice(increment: int32, /)", (increment: number) => integerCall("nice", increment));
  m.function("getpriority(which: int32, who: int32)", (which: number, who: number) =>
    integerCall("getpriority", which, who),
  );
  m.function(
    "setpriority(which: int32, who: int32, priority: int32)",
    (which: number, who: number, priority: number) => {
      integerCall("setpriority", which, who, priority);
    },
  );
  m.function("kill(pid: int32, signal: int32, /)", (pid: number, signal: number) => {
    wait(audit("os.kill", pid, signal));
    return kill(pid, signal);
  });
  m.function("killpg(pgid: int32, signal: int32, /)", (group: number, signal: number) => {
    wait(audit("os.killpg", group, signal));
    if (group < 0) throw osError("EINVAL");
    return kill(-group, signal);
  });
  m.function("_exit(status: int32)", (status: number) => {
    flushFilesToDisk();
    return systemCall(({ processes }) => processes.exit(status));
  });
  m.function("abort()", () =>
    systemCall(({ signals }) => {
      signals.setDisposition(SIGABRT, "default");
      signals.raise(SIGABRT);
    }),
  );
  m.function("chroot(path)", (given: Value) => {
    const path = wait(toPath(given, "chroot"));
    systemCall(({ processes }) => processes.changeRoot(path.target), path.object);
  });
  m.function("times()", times);
  m.function("sched_yield()", () => {
    wait(yieldToThreads());
    return null;
  });
  m.function(
    "getloadavg()",
    () => new PyTuple(systemCall(({ processes }) => processes.loadAverage()).map((load) => new PyFloat(load))),
  );
  m.function("register_at_fork(**kwargs)", registerAtFork);
}
