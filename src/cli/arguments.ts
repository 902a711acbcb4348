/** The syntax of CPython's command line. `settings.ts` gives the options their meaning. */

export type Program =
  | { kind: "command"; source: string }
  | { kind: "module"; name: string }
  | { kind: "file"; path: string }
  | { kind: "stdin" };

export type HelpTopic = "help" | "help-env" | "help-xoptions" | "help-all";

export interface CommandLine {
  program: Program;
  argv: string[];
  /** The options that take no argument, a letter for each use. */
  switches: string;
  warnOptions: string[];
  xOptions: string[];
  checkHashBasedPycs: string;
  help?: HelpTopic;
}

export class UsageError extends Error {}

const SWITCHES = "bBdEiIOPqRsStuvVx";
const HELP_OPTION = /^--help(-env|-xoptions|-all)?$/;

function readLongOption(word: string, args: string[], line: CommandLine): void {
  if (word === "--version") line.switches += "V";
  else if (HELP_OPTION.test(word)) line.help = word.slice(2) as HelpTopic;
  else if (word === "--check-hash-based-pycs") {
    const mode = args.shift();
    if (mode === undefined) throw new UsageError(`Argument expected for the ${word} options`);
    if (!["default", "always", "never"].includes(mode))
      throw new UsageError(`${word} must be one of 'default', 'always', or 'never'`);
    line.checkHashBasedPycs = mode;
  } else throw new UsageError(`Unknown option: ${word}`);
}

function readShortOptions(word: string, args: string[], line: CommandLine): void {
  for (let at = 1; at < word.length; at++) {
    const letter = word[at];
    if (SWITCHES.includes(letter)) line.switches += letter;
    else if (letter === "h" || letter === "?") return void (line.help = "help");
    else if (!"cmWX".includes(letter)) throw new UsageError(`Unknown option: -${letter}`);
    else {
      const value = word.slice(at + 1) || args.shift();
      if (value === undefined) throw new UsageError(`Argument expected for the -${letter} option`);
      if (letter === "W") line.warnOptions.push(value);
      else if (letter === "X") line.xOptions.push(value);
      else {
        line.program = letter === "c" ? { kind: "command", source: value } : { kind: "module", name: value };
        line.argv = [`-${letter}`, ...args];
      }
      return;
    }
  }
}

export function parseArguments(given: readonly string[]): CommandLine {
  const args = [...given];
  const line: CommandLine = {
    program: { kind: "stdin" },
    argv: [""],
    switches: "",
    warnOptions: [],
    xOptions: [],
    checkHashBasedPycs: "default",
  };
  while (args.length > 0 && args[0].startsWith("-") && args[0] !== "-") {
    const word = args.shift()!;
    if (word === "--") break;
    if (word.startsWith("--")) readLongOption(word, args, line);
    else readShortOptions(word, args, line);
    if (line.program.kind !== "stdin" || line.help !== undefined) return line;
  }
  if (args.length > 0) line.argv = args;
  if (args.length > 0 && args[0] !== "-") line.program = { kind: "file", path: args[0] };
  return line;
}

export const USAGE = "usage: taipan [option] ... [-c cmd | -m mod | file | -] [arg] ...\n";
