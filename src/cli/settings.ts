/** What the command line's options and the `PYTHON*` variables mean. An option outranks its variable. */
import type { Host } from "../host/host.ts";
import { builtinModule } from "../host/node/builtin-modules.ts";
import type { JitMode } from "../jit/modes.ts";
import { currentInterpreter, type InterpreterOptions, type Tuning } from "../vm/interpreter.ts";
import type { CommandLine } from "./arguments.ts";

export interface Settings {
  options: Pick<
    InterpreterOptions,
    "flags" | "hashSeed" | "warnOptions" | "xOptions" | "searchPath" | "streams" | "tuning"
  >;
  jit: JitMode;
  skipsFirstLine: boolean;
  enablesFaultHandler: boolean;
  /** How many frames `tracemalloc` is asked to keep; 0 if it is not asked. */
  tracedFrames: number;
}

export class SettingError extends Error {}

/** A variable's present value; empty if it is not set, or is to be ignored. */
export function pythonVariable(name: string): string {
  const { options, host } = currentInterpreter();
  return options.flags.ignore_environment ? "" : (host.environment.get(name) ?? "");
}

const isIntegerIn =
  (least: number, most = 2 ** 31 - 1) =>
  (text: string): boolean =>
    /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most;

const isOneOf =
  (...words: string[]) =>
  (text: string): boolean =>
    words.includes(text);

class Sources {
  private readonly ignoresEnvironment: boolean;

  constructor(
    private readonly line: CommandLine,
    private readonly host: Host,
  ) {
    this.ignoresEnvironment = this.has("E") || this.has("I");
  }

  has(letter: string): boolean {
    return this.line.switches.includes(letter);
  }

  count(letter: string): number {
    return this.line.switches.split(letter).length - 1;
  }

  /** Empty if it is not set. */
  variable(name: string): string {
    return this.ignoresEnvironment ? "" : (this.host.environment.get(name) ?? "");
  }

  /** How often a switch was given, or the number in its variable. Other text counts once. */
  level(letter: string, name: string): number {
    const value = this.variable(name);
    return Math.max(this.count(letter), /^\d*$/.test(value) ? Number(value) : 1);
  }

  /** The value of an `-X` option, which is empty if it has none, or else of its variable. */
  value(option: string, name: string): string | undefined {
    const given = this.line.xOptions.find((each) => each === option || each.startsWith(`${option}=`));
    return given?.slice(option.length + 1) ?? (this.variable(name) || undefined);
  }

  isSet(option: string, name: string): boolean {
    return this.value(option, name) !== undefined;
  }

  checked(option: string, name: string, isValid: (text: string) => boolean, problem: string): string | undefined {
    const value = this.value(option, name);
    if (value === undefined || isValid(value)) return value;
    throw new SettingError(`${this.value(option, "") === undefined ? name : `-X ${option}`}: ${problem}`);
  }

  bit(option: string, name: string): boolean {
    return this.checked(option, name, isOneOf("0", "1"), "must be 0 or 1") === "1";
  }
}

function readFlags(from: Sources): InterpreterOptions["flags"] {
  const isolated = from.has("I");
  const digits = from.checked(
    "int_max_str_digits",
    "PYTHONINTMAXSTRDIGITS",
    (text) => text === "0" || isIntegerIn(640)(text),
    "invalid limit; must be >= 640 or 0 for unlimited.",
  );
  return {
    debug: Number(from.level("d", "PYTHONDEBUG") > 0),
    inspect: Number(from.has("i") || from.variable("PYTHONINSPECT") !== ""),
    interactive: Number(from.has("i")),
    optimize: from.level("O", "PYTHONOPTIMIZE"),
    dont_write_bytecode: Number(from.level("B", "PYTHONDONTWRITEBYTECODE") > 0),
    no_user_site: Number(isolated || from.level("s", "PYTHONNOUSERSITE") > 0),
    no_site: Number(from.has("S")),
    ignore_environment: Number(isolated || from.has("E")),
    verbose: from.level("v", "PYTHONVERBOSE"),
    bytes_warning: from.count("b"),
    quiet: Number(from.has("q")),
    hash_randomization: Number(readHashSeed(from) !== 0),
    isolated: Number(isolated),
    dev_mode: from.isSet("dev", "PYTHONDEVMODE"),
    utf8_mode: Number(from.checked("utf8", "PYTHONUTF8", isOneOf("", "0", "1"), "must be 0 or 1") !== "0"),
    warn_default_encoding: Number(from.isSet("warn_default_encoding", "PYTHONWARNDEFAULTENCODING")),
    safe_path: isolated || from.has("P") || from.variable("PYTHONSAFEPATH") !== "",
    int_max_str_digits: Number(digits ?? 4300),
  };
}

function readTuning(from: Sources, { checkHashBasedPycs }: CommandLine): Tuning {
  const cpuCount = from.checked(
    "cpu_count",
    "PYTHON_CPU_COUNT",
    (text) => text === "default" || isIntegerIn(1)(text),
    "must be 'default' or a number greater than 0",
  );
  const frozen = from.checked("frozen_modules", "PYTHON_FROZEN_MODULES", isOneOf("", "on", "off"), "must be on or off");
  const lazy = from.checked(
    "lazy_imports",
    "PYTHON_LAZY_IMPORTS",
    isOneOf("all", "normal"),
    "invalid value; expected 'all' or 'normal'",
  );
  const importTime = from.checked(
    "importtime",
    "PYTHONPROFILEIMPORTTIME",
    (text) => !isIntegerIn(3)(text),
    "values other than 1 and 2 are reserved for future use.",
  );
  return {
    checkHashBasedPycs,
    cpuCount: Number(cpuCount) || -1,
    freezesModules: frozen !== "off",
    importsLazily: lazy === "all",
    importTime: importTime === undefined || importTime === "0" ? 0 : importTime === "2" ? 2 : 1,
    keepsColumns: !from.isSet("no_debug_ranges", "PYTHONNODEBUGRANGES"),
    pycachePrefix: from.value("pycache_prefix", "PYTHONPYCACHEPREFIX") || null,
    threadsInheritContext: from.bit("thread_inherit_context", "PYTHON_THREAD_INHERIT_CONTEXT"),
    warningsUseContext: from.bit("context_aware_warnings", "PYTHON_CONTEXT_AWARE_WARNINGS"),
  };
}

/** From the weakest to the strongest. */
function readWarnOptions(from: Sources, line: CommandLine, flags: InterpreterOptions["flags"]): string[] {
  const options = [...from.variable("PYTHONWARNINGS").split(",").filter(Boolean), ...line.warnOptions];
  if (flags.dev_mode) options.unshift("default");
  if (flags.bytes_warning > 0) options.push(`${flags.bytes_warning > 1 ? "error" : "default"}::BytesWarning`);
  return [...new Set(options)];
}

function readStreams(from: Sources): InterpreterOptions["streams"] {
  const [encoding, errors] = from.variable("PYTHONIOENCODING").split(":");
  return {
    unbuffered: from.level("u", "PYTHONUNBUFFERED") > 0,
    encoding: encoding || undefined,
    errors: errors || (encoding ? "strict" : undefined),
  };
}

function readHashSeed(from: Sources): number | undefined {
  const seed = from.has("R") ? "" : from.variable("PYTHONHASHSEED");
  if (seed === "" || seed === "random") return undefined;
  if (isIntegerIn(0, 2 ** 32 - 1)(seed)) return Number(seed);
  throw new SettingError('PYTHONHASHSEED must be "random" or an integer in range [0; 4294967295]');
}

/** This changes nothing, but a wrong value is an error as in CPython. */
function checkLockSetting(from: Sources): void {
  const gil = from.value("gil", "PYTHON_GIL") ?? "1";
  if (gil === "0") throw new SettingError("Disabling the GIL is not supported by this build");
  if (gil !== "1") throw new SettingError('PYTHON_GIL / -X gil must be "0" or "1"');
}

function readJitMode(from: Sources, line: CommandLine): JitMode {
  const mode = line.xOptions.findLast((option) => option.startsWith("jit="))?.slice(4);
  if (mode === undefined) return from.variable("PYTHON_JIT") === "0" ? "off" : "on";
  if (mode !== "on" && mode !== "off" && mode !== "eager") throw new SettingError("-X jit must be on, off or eager");
  return mode;
}

export function readSettings(line: CommandLine, host: Host): Settings {
  const from = new Sources(line, host);
  checkLockSetting(from);
  const flags = readFlags(from);
  const path = from.variable("PYTHONPATH");
  const frames = from.checked(
    "tracemalloc",
    "PYTHONTRACEMALLOC",
    (text) => /^\d*$/.test(text),
    "invalid number of frames",
  );
  return {
    options: {
      flags,
      hashSeed: readHashSeed(from),
      tuning: readTuning(from, line),
      warnOptions: readWarnOptions(from, line, flags),
      xOptions: line.xOptions,
      searchPath:
        path === ""
          ? []
          : path.split(builtinModule("node:path").delimiter).map((entry) => builtinModule("node:path").resolve(entry)),
      streams: readStreams(from),
    },
    jit: readJitMode(from, line),
    skipsFirstLine: from.has("x"),
    enablesFaultHandler: flags.dev_mode || from.isSet("faulthandler", "PYTHONFAULTHANDLER"),
    tracedFrames: frames === "" ? 1 : Number(frames ?? 0),
  };
}
