/** CPython's command line and environment variables. */
import type { Environment } from "../host/host.ts";
import { DEFAULT_FLAGS } from "../vm/interpreter.ts";
import { type JitMode } from "../jit/jit.ts";

export type Program =
  | { kind: "command"; source: string }
  | { kind: "module"; name: string }
  | { kind: "file"; path: string }
  | { kind: "stdin" }
  | { kind: "help" }
  | { kind: "version" };

export interface Invocation {
  program: Program;
  argv: string[];
  flags: typeof DEFAULT_FLAGS;
  warnOptions: string[];
  xOptions: string[];
  searchPath: string[];
  unbuffered: boolean;
  jit: JitMode;
}

export class UsageError extends Error {}

const COUNTED_FLAGS = {
  b: "bytes_warning",
  B: "dont_write_bytecode",
  d: "debug",
  E: "ignore_environment",
  i: "inspect",
  I: "isolated",
  O: "optimize",
  q: "quiet",
  s: "no_user_site",
  S: "no_site",
  v: "verbose",
} as const;

const FLAG_VARIABLES = {
  PYTHONDONTWRITEBYTECODE: "dont_write_bytecode",
  PYTHONINSPECT: "inspect",
  PYTHONNOUSERSITE: "no_user_site",
  PYTHONOPTIMIZE: "optimize",
  PYTHONVERBOSE: "verbose",
} as const;

/** Reads options up to the program, and returns the arguments after it. */
function readOptions(args: string[], invocation: Invocation): string[] {
  const { flags } = invocation;
  while (args.length > 0 && args[0].startsWith("-") && args[0] !== "-") {
    let word = args.shift()!;
    if (word === "--") break;
    if (word.startsWith("--")) {
      if (word !== "--help" && word !== "--version") throw new UsageError(`Unknown option: ${word}`);
      word = word === "--help" ? "-h" : "-V";
    }
    for (let at = 1; at < word.length; at++) {
      const letter = word[at];
      if (Object.hasOwn(COUNTED_FLAGS, letter)) flags[COUNTED_FLAGS[letter as keyof typeof COUNTED_FLAGS]]++;
      else if (letter === "P") flags.safe_path = true;
      else if (letter === "u") invocation.unbuffered = true;
      else if ("h?V".includes(letter)) {
        invocation.program = { kind: letter === "V" ? "version" : "help" };
        return [];
      } else if ("cmWX".includes(letter)) {
        const value = word.slice(at + 1) || args.shift();
        if (value === undefined) throw new UsageError(`Argument expected for the -${letter} option`);
        if (letter === "W" || letter === "X") {
          (letter === "W" ? invocation.warnOptions : invocation.xOptions).push(value);
          break;
        }
        invocation.program = letter === "c" ? { kind: "command", source: value } : { kind: "module", name: value };
        return [`-${letter}`, ...args];
      } else if (letter !== "R") throw new UsageError(`Unknown option: -${letter}`);
    }
  }
  if (args.length > 0 && args[0] !== "-") invocation.program = { kind: "file", path: args[0] };
  return args.length > 0 ? args : [""];
}

export function parseArguments(args: readonly string[], environment: Environment): Invocation {
  const flags = { ...DEFAULT_FLAGS };
  const invocation: Invocation = {
    program: { kind: "stdin" },
    argv: [],
    flags,
    warnOptions: [],
    xOptions: [],
    searchPath: [],
    unbuffered: false,
    jit: "on",
  };
  invocation.argv = readOptions([...args], invocation);
  flags.interactive = flags.inspect;
  if (flags.isolated) Object.assign(flags, { ignore_environment: 1, no_user_site: 1, safe_path: true });

  const variable = (name: string): string => (flags.ignore_environment ? "" : (environment.get(name) ?? ""));
  for (const [name, flag] of Object.entries(FLAG_VARIABLES)) {
    const value = variable(name);
    if (value) flags[flag] = Math.max(flags[flag], /^\d+$/.test(value) ? Number(value) : 1);
  }
  flags.safe_path ||= variable("PYTHONSAFEPATH") !== "";
  invocation.unbuffered ||= variable("PYTHONUNBUFFERED") !== "";
  invocation.searchPath = variable("PYTHONPATH").split(":").filter(Boolean);
  invocation.warnOptions.unshift(...variable("PYTHONWARNINGS").split(",").filter(Boolean));

  const jit =
    invocation.xOptions.findLast((option) => option.startsWith("jit="))?.slice(4) ??
    (variable("PYTHON_JIT") === "0" ? "off" : "on");
  if (jit !== "on" && jit !== "off" && jit !== "eager") throw new UsageError("-X jit must be on, off or eager");
  invocation.jit = jit;
  return invocation;
}

export const USAGE = "usage: taipan [option] ... [-c cmd | -m mod | file | -] [arg] ...\n";

export const HELP = `${USAGE}Options:
-c cmd : run a program given as a string
-m mod : run a module as a script
-B     : write no .pyc files
-E     : ignore the PYTHON* environment variables
-h     : print this message
-I     : isolate from the user's environment (implies -E, -P and -s)
-O     : remove assert statements; -OO also removes docstrings
-P     : don't put the script's folder first on sys.path
-s     : don't add the user's site folder to sys.path
-S     : don't import site
-u     : don't buffer stdout and stderr
-V     : print the version
-W arg : set a warning filter, as action:message:category:module:lineno
-X opt : set an option; -X jit=off, -X jit=on and -X jit=eager choose when code is compiled
`;
