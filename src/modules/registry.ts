/** Every native module, loaded at its first import. One line each. */
import type { ModuleLoaders } from "../vm/native-modules.ts";

export const nativeModules: ModuleLoaders = {
  _abc: () => import("./abc.ts"),
  _struct: () => import("./struct/index.ts"),
  _random: () => import("./random.ts"),
  _math_integer: () => import("./math/integer.ts"),
  math: () => import("./math/index.ts"),
  _contextvars: () => import("./contextvars.ts"),
  _io: () => import("./io/fill.ts"),
  _locale: () => import("./locale.ts"),
  _stat: () => import("./stat.ts"),
  errno: () => import("./errno.ts"),
  posix: () => import("./posix/index.ts"),
  time: () => import("./time/index.ts"),
  _queue: () => import("./queue.ts"),
  _sre: () => import("./sre/index.ts"),
  _thread: () => import("./thread/index.ts"),
  _types: () => import("./types.ts"),
  _typing: () => import("./typing.ts"),
  _warnings: () => import("./warnings/module.ts"),
  _weakref: () => import("./weakref/module.ts"),
  atexit: () => import("./atexit.ts"),
  gc: () => import("./gc.ts"),
  _imp: () => import("./imp.ts"),
  marshal: () => import("./marshal.ts"),
};
