/**
 * The native modules on Windows. They are the POSIX ones over the portable host, less the names from whose presence
 * programs conclude that they are on a Unix. lib/plat-win32 builds `_winapi` and `msvcrt` on `_posix`, which has them all.
 */
import { nativeSizes } from "../objects/buffer/items.ts";
import { O_CLOEXEC } from "../host/file-constants.ts";
import { builtinModule } from "../host/node/builtin-modules.ts";
import { O_TEMPORARY } from "../host/node/descriptors.ts";
import { spawn } from "../modules/posix/children.ts";
import { hostCall } from "../modules/posix/errors.ts";
import fillPosix from "../modules/posix/index.ts";
import { files, fromHostText, toHostText, toPath } from "../modules/posix/paths.ts";
import { systemCall } from "../modules/posix/system.ts";
import fillSignal from "../modules/signal.ts";
import { PyDict } from "../objects/dict/dict.ts";
import type { Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { fromJs } from "../objects/model/text.ts";
import { newTuple, type PyList } from "../objects/model/values.ts";
import type { ModuleBuilder, NativeModule } from "../objects/native/declare.ts";
import { importFrom, call } from "../objects/protocol/call.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import type { ModuleLoaders } from "../vm/native-modules.ts";

const NT_NAMES = `DirEntry EX_OK F_OK R_OK W_OK X_OK O_APPEND O_CREAT O_EXCL O_RDONLY O_RDWR O_TRUNC O_WRONLY P_NOWAIT
  P_NOWAITO P_WAIT WNOHANG _exit _have_functions _is_inputhook_installed abort access chdir chmod close closerange cpu_count
  device_encoding dup dup2 error execv execve fchmod fspath fstat fsync ftruncate get_blocking get_inheritable
  get_terminal_size getcwd getcwdb getlogin getpid getppid isatty kill link listdir lseek lstat mkdir open pipe putenv read
  readinto readlink remove rename replace rmdir scandir set_blocking set_inheritable spawnv spawnve stat stat_result
  statvfs_result strerror symlink sysconf terminal_size times times_result truncate umask uname_result unlink unsetenv urandom
  utime waitpid waitstatus_to_exitcode write`.split(/\s+/);
const SIGNAL_NAMES =
  /^(SIG(ABRT|FPE|ILL|INT|SEGV|TERM|_DFL|_IGN)|NSIG|default_int_handler|getsignal|raise_signal|set_wakeup_fd|signal|strsignal|valid_signals)$/;
const UNIX_MODULES = ["posix", "fcntl", "grp", "pwd", "resource", "termios"];

function keepOnly({ module: { dict } }: ModuleBuilder, isKept: (name: string) => boolean): void {
  for (const name of dict.keys() as string[]) if (!name.startsWith("__") && !isKept(name)) dict.delete(name);
}

function declarePaths(m: ModuleBuilder): void {
  const path = builtinModule("node:path").win32;
  const converting = (name: string, convert: (text: string) => string): unknown =>
    m.function(`${name}(path, /)`, (given: Value) => {
      const { target, object, isBytes } = wait(toPath(given, name));
      return fromHostText(
        hostCall(() => convert(target), object),
        isBytes,
      );
    });
  nativeSizes.long = 4;
  m.values({ _LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR: 0x100, _LOAD_LIBRARY_SEARCH_DEFAULT_DIRS: 0x1000 });
  converting("_getfullpathname", (text) => path.resolve(text) + (/[^:][/\\]$/.test(text) ? "\\" : ""));
  converting("_getfinalpathname", (text) => path.toNamespacedPath(files().realpath(text)));
  converting("_findfirstfile", (text) => (files().stat(text, false), path.basename(text)));
  m.function("_path_splitroot(path: text)", (text: string) => {
    const { length } = path.parse(text).root;
    return newTuple([fromJs(text.slice(0, length)), fromJs(text.slice(length))]);
  });
  m.function("_getdiskusage(path, /)", (given: Value) => {
    const { target, object } = wait(toPath(given, "_getdiskusage"));
    const { blockSize, blocks, blocksAvailable } = hostCall(() => files().statFileSystem(target), object);
    return newTuple([blocks * blockSize, blocksAvailable * blockSize]);
  });
}

function fillNt(m: ModuleBuilder): Resumable<void> {
  wait(fillPosix(m));
  keepOnly(m, (name) => NT_NAMES.includes(name));
  const createEnviron = (): PyDict =>
    PyDict.from(current.interpreter.host.environment.entries().map(([name, value]) => [fromJs(name), fromJs(value)]));
  // Descriptors are always binary: it is `io` that translates newlines.
  m.values({
    O_BINARY: 0,
    O_TEXT: 0,
    O_RANDOM: 0,
    O_SEQUENTIAL: 0,
    O_SHORT_LIVED: 0,
    O_NOINHERIT: O_CLOEXEC,
    O_TEMPORARY,
  });
  m.value("environ", createEnviron());
  m.function("_create_environ()", createEnviron);
  m.function("_supports_virtual_terminal()", () => process.stderr.isTTY === true);
  m.function("system(command)", (command: Value) => call(wait(importFrom("_winapi", "_run_in_shell")), [command]));
  declarePaths(m);
}

/** Starts a program with a command line that is already quoted, and gives its pid. */
function createProcess(
  path: string,
  first: string,
  rest: string,
  variables: Value,
  cwd: string | null,
  streams: PyList,
  isDetached: boolean,
): Resumable<number> {
  let environment: string[] | null = null;
  if (variables !== null) {
    environment = [];
    for (const entry of (variables as PyList).items) environment.push(wait(toHostText(entry)));
  }
  const duplicates = streams.items.map((fd, target) => ({ kind: "duplicate" as const, fd: fd as number, target }));
  const actions = cwd === null ? duplicates : [...duplicates, { kind: "chdir" as const, path: cwd }];
  const args = rest === "" ? [first] : [first, rest];
  return systemCall(() =>
    spawn({ path, args, environment, actions, searchesPath: true, isCommandLine: true, newSession: isDetached }),
  );
}

function fillWholePosix(m: ModuleBuilder): Resumable<void> {
  wait(fillPosix(m));
  m.function(
    "create_process(path: text, first: text, rest: text, environment, cwd: text | None, streams: list, detached: bool, /)",
    createProcess,
  );
}

function fillWindowsSignal(m: ModuleBuilder): Resumable<void> {
  wait(fillSignal(m));
  keepOnly(m, (name) => SIGNAL_NAMES.test(name));
  m.values({ CTRL_C_EVENT: 0, CTRL_BREAK_EVENT: 1, SIGBREAK: 21 });
}

export function windowsModules(usual: ModuleLoaders): ModuleLoaders {
  const loader = (fill: NativeModule) => () => ({ default: fill });
  const fillSocket = (m: ModuleBuilder): Resumable<void> => {
    wait((usual._socket() as { default: NativeModule }).default(m));
    keepOnly(m, (name) => !/^(AF_UNIX|SO_REUSEPORT|SCM_\w+|CMSG_\w+)$/.test(name));
  };
  return {
    ...Object.fromEntries(Object.entries(usual).filter(([name]) => !UNIX_MODULES.includes(name))),
    _terminal: usual.termios,
    nt: loader(fillNt),
    _posix: loader(fillWholePosix),
    _signal: loader(fillWindowsSignal),
    _socket: loader(fillSocket),
  };
}
