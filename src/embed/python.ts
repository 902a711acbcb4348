/** The object that a host holds. It checks what it is given, and passes it on to a Session. */
import type {
  CallOptions,
  FileEntry,
  Python,
  PythonFiles,
  PythonOptions,
  ResumedPython,
  ResumeOptions,
  RunOptions,
} from "./api.ts";
import { checkCall, checkInstall, checkOptions, checkRun } from "./options.ts";
import type { Call, Requests, Session, Started } from "./requests.ts";

function checkedPath(path: string): string {
  if (typeof path !== "string") throw new TypeError("a path must be a string");
  return path;
}

function filesOf(session: Session): PythonFiles {
  const read = (path: string): Uint8Array => session.request("readFile", [checkedPath(path)], {}) as Uint8Array;
  return {
    read,
    readText: (path) => new TextDecoder().decode(read(path)),
    write(path, content) {
      if (typeof content !== "string" && !ArrayBuffer.isView(content))
        throw new TypeError("a file's content must be a string or a Uint8Array");
      const bytes =
        typeof content === "string"
          ? new TextEncoder().encode(content)
          : new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
      session.request("writeFile", [checkedPath(path), bytes], {});
    },
    list: (path = ".") => session.request("listFiles", [checkedPath(path)], {}) as FileEntry[],
    remove: (path) => void session.request("removeFile", [checkedPath(path)], {}),
  };
}

function forRun(code: string, options: RunOptions): [Requests["run"], Call] {
  checkRun(code, options);
  const { filename, globals = {}, signal, limits, live } = options;
  return [[code, filename, Object.entries(globals)], { signal, limits, live }];
}

function forCall(callee: unknown, args: unknown[], options: CallOptions): [Requests["call"], Call] {
  if (!Array.isArray(args)) throw new TypeError("the arguments must be an array");
  checkCall(options);
  return [[callee, args], options];
}

function pythonOver(session: Session): Python {
  const dispose = (): void => session.dispose();
  const python: Omit<Python, symbol> = {
    run: (code: string, options: RunOptions = {}) => session.request("run", ...forRun(code, options)),
    runAsync: async (code: string, options: RunOptions = {}) => session.requestAsync("run", ...forRun(code, options)),
    import(name: string, options: CallOptions = {}) {
      if (typeof name !== "string" || name === "") throw new TypeError("a module's name must be a string");
      // `names.map(python.import)` passes an index.
      if (typeof options === "number") options = {};
      checkCall(options);
      return session.request("import", [name], options);
    },
    call: (callee: unknown, args: unknown[] = [], options: CallOptions = {}) =>
      session.request("call", ...forCall(callee, args, options)),
    callAsync: async (callee: unknown, args: unknown[] = [], options: CallOptions = {}) =>
      session.requestAsync("call", ...forCall(callee, args, options)),
    live: (value) => session.request("live", [value], {}),
    copy: (value) => session.request("copy", [value], {}),
    repr: (value) => session.request("repr", [value], {}) as string,
    operate: (operator: string, ...operands: unknown[]) => session.request("operate", [String(operator), operands], {}),
    files: filesOf(session),
    async install(given, options = {}) {
      const packages = Array.isArray(given) ? given : [given];
      checkInstall(packages, options);
      const { install } = await import("./packages/install.ts");
      return install(session, packages, options);
    },
    save: () => session.save(),
    dispose,
  };
  // Where the engine lacks these symbols, compilers fall back on registered ones.
  return Object.assign(python, {
    [Symbol.dispose ?? Symbol.for("Symbol.dispose")]: dispose,
    [Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose")]: async () => dispose(),
  }) as unknown as Python;
}

export interface Starters {
  createPython(options?: PythonOptions): Promise<Python>;
  resumePython(saved: Uint8Array, options?: ResumeOptions): Promise<ResumedPython>;
}

/** The package's two ways to start an interpreter, from a platform's one. */
export function startersOver(start: (options: ResumeOptions, saved?: Uint8Array) => Promise<Started>): Starters {
  return {
    async createPython(options = {}) {
      checkOptions(options, false);
      return pythonOver((await start(options)).session);
    },
    async resumePython(saved, options = {}) {
      if (!ArrayBuffer.isView(saved)) throw new TypeError("a saved session must be a Uint8Array");
      checkOptions(options, true);
      const { session, pending } = await start(
        options,
        new Uint8Array(saved.buffer, saved.byteOffset, saved.byteLength),
      );
      return { python: pythonOver(session), pending };
    },
  };
}
