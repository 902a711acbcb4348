import { createRequire } from "node:module";

interface BuiltinModules {
  "node:async_hooks": typeof import("node:async_hooks");
  "node:crypto": typeof import("node:crypto");
  "node:net": typeof import("node:net");
  "node:os": typeof import("node:os");
  "node:path": typeof import("node:path");
  "node:tls": typeof import("node:tls");
  "node:tty": typeof import("node:tty");
  "node:v8": typeof import("node:v8");
  "node:vm": typeof import("node:vm");
  "node:worker_threads": typeof import("node:worker_threads");
}

/** Loads one of Node's modules at first need. Each costs milliseconds, which start-up cannot spare. */
export function builtinModule<Name extends keyof BuiltinModules>(name: Name): BuiltinModules[Name] {
  return createRequire(process.execPath)(name) as BuiltinModules[Name];
}
