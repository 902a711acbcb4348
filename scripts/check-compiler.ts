// Compares Taipan's compiler with CPython's: every field of every code object, and errors.
//
//   tsx scripts/check-compiler.ts              every file of the standard library
//   tsx scripts/check-compiler.ts FILE...      those files
//
// CPython's answers are kept in the system's temporary folder, because they take much longer than Taipan's.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { loadPyodide } from "pyodide";
import type { CodeConstant, CodeUnit } from "../src/bytecode/code-unit.ts";
import { decodeExceptionTable } from "../src/bytecode/exception-table.ts";
import { decodeLineTable } from "../src/bytecode/line-table.ts";
import { OPS } from "../src/bytecode/opcodes.ts";
import { compileModule } from "../src/compiler/compile.ts";
import { codePointsOf, isText } from "../src/syntax/constant.ts";
import { SourceError } from "../src/syntax/error.ts";
import { parse } from "../src/syntax/parse.ts";
import { readLibrary } from "./build/library.ts";

const REFERENCE = `
import json, struct, types, warnings

def constant(value: object) -> str:
    match value:
        case str(): return "'" + "".join(c if " " <= c <= "~" else f"<{ord(c):x}>" for c in value)
        case bytes(): return "b" + value.hex()
        case bool() | None: return json.dumps(value)
        case int(): return f"{value:x}"
        case float(): return "nan" if value != value else struct.pack("<d", value).hex()
        case complex(): return f"complex({constant(value.real)},{constant(value.imag)})"
        case tuple(): return f"tuple({",".join(map(constant, value))})"
        case frozenset(): return f"frozenset({",".join(sorted(map(constant, value)))})"
        case slice(): return "slice" + constant((value.start, value.stop, value.step))
        case types.CodeType(): return "code " + value.co_name
    return "ellipsis"

def describe(c: types.CodeType) -> list[dict[str, object]]:
    names = [*dict.fromkeys(c.co_varnames + c.co_cellvars), *c.co_freevars]
    own = dict(name=c.co_qualname, firstLine=c.co_firstlineno, code=c.co_code.hex(), lines=c.co_linetable.hex(),
               handlers=c.co_exceptiontable.hex(), consts=[*map(constant, c.co_consts)], names=c.co_names, locals=names,
               shape=[c.co_argcount, c.co_posonlyargcount, c.co_kwonlyargcount, c.co_nlocals, c.co_flags, c.co_stacksize])
    return [own, *(inner for k in c.co_consts if isinstance(k, types.CodeType) for inner in describe(k))]

def outcome(source: str) -> str:
    warnings.simplefilter("ignore")
    try:
        return json.dumps(describe(compile(source, "<case>", "exec", 0, True)))
    except SyntaxError as e:
        return json.dumps(f"{e.lineno}:{e.offset}-{e.end_lineno}:{e.end_offset} {e.msg}".replace("None", "null"))
`;

interface Description {
  name: string;
  firstLine: number;
  code: string;
  lines: string;
  handlers: string;
  consts: string[];
  names: readonly string[];
  locals: readonly string[];
  shape: number[];
}

/** The code objects of a source, outermost first, or its error. */
type Outcome = Description[] | string;

const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString("hex");

function constant(value: CodeConstant): string {
  if (value === null || typeof value === "boolean") return String(value);
  if (typeof value === "bigint") return value.toString(16);
  if (typeof value === "number")
    return Number.isNaN(value) ? "nan" : hex(new Uint8Array(Float64Array.of(value).buffer));
  if (value instanceof Uint8Array) return `b${hex(value)}`;
  if (typeof value !== "string" && value.kind === "code") return `code ${value.name}`;
  if (typeof value !== "string" && value.kind === "slice")
    return `slicetuple(${[value.start, value.stop, value.step].map(constant).join()})`;
  if (isText(value)) {
    const spell = (point: number): string =>
      point >= 32 && point < 127 ? String.fromCharCode(point) : `<${point.toString(16)}>`;
    return `'${codePointsOf(value).map(spell).join("")}`;
  }
  if (value.kind === "complex") return `complex(${constant(value.real)},${constant(value.imag)})`;
  if (value.kind === "ellipsis") return value.kind;
  const items = value.items.map(constant);
  return `${value.kind}(${(value.kind === "tuple" ? items : items.sort()).join()})`;
}

function describe(unit: CodeUnit): Description[] {
  const localCount = unit.localsPlusKinds.filter((kind) => kind & 0x20).length;
  const own: Description = {
    name: unit.qualname,
    firstLine: unit.firstLineNumber,
    code: hex(unit.code),
    lines: hex(unit.lineTable),
    handlers: hex(unit.exceptionTable),
    consts: unit.consts.map(constant),
    names: unit.names,
    locals: unit.localsPlusNames,
    shape: [unit.argCount, unit.posOnlyArgCount, unit.kwOnlyArgCount, localCount, unit.flags, unit.stackSize],
  };
  const inner = unit.consts.filter((value): value is CodeUnit => constant(value).startsWith("code "));
  return [own, ...inner.flatMap(describe)];
}

/** One line for each fact. Without `withOffsets`, one instruction too many does not make every jump differ. */
function listing(description: Description, withOffsets: boolean): string[] {
  const [code, lines, handlers] = [description.code, description.lines, description.handlers].map((text) =>
    Buffer.from(text, "hex"),
  );
  const ranges = decodeLineTable(lines, description.firstLine);
  const result: string[] = [];
  for (let unit = 0, range = 0; unit < code.length / 2; unit += 1 + OPS[code[2 * unit]].caches) {
    while (ranges[range].end <= unit) range++;
    const { line, column, endLine, endColumn } = ranges[range];
    const { name } = OPS[code[2 * unit]];
    if (withOffsets) result.push(`${name} ${code[2 * unit + 1]} at ${line}:${column}-${endLine}:${endColumn}`);
    else if (name !== "EXTENDED_ARG") result.push(`${name} at ${line}:${column}-${endLine}:${endColumn}`);
  }
  const { consts, names, locals, shape, name } = description;
  const table = withOffsets ? decodeExceptionTable(handlers).map((entry) => JSON.stringify(entry)) : [];
  return [
    name,
    ...result,
    ...consts,
    ...names,
    ...locals,
    ...table,
    shape.join(),
    withOffsets ? description.lines : "",
  ];
}

function report(path: string, expected: Description, actual: Description): void {
  console.log(`${path}:${expected.firstLine} ${expected.name}`);
  for (const withOffsets of [false, true]) {
    const [theirs, ours] = [listing(expected, withOffsets), listing(actual, withOffsets)];
    const index = theirs.findIndex((line, i) => line !== ours[i]);
    if (index < 0) continue;
    for (let i = Math.max(index - 2, 0); i < index + 4; i++)
      console.log(
        `  ${i === index ? ">" : " "} ${(theirs[i] ?? "").slice(0, 70).padEnd(60)} ${(ours[i] ?? "").slice(0, 70)}`,
      );
    return;
  }
}

const CACHE = `${tmpdir()}/taipan-check-compiler`;
let askReference: ((source: string) => string) | undefined;

async function expectedOutcome(source: string): Promise<Outcome> {
  const path = `${CACHE}/${createHash("sha1").update(REFERENCE).update(source).digest("hex")}.json`;
  if (!existsSync(path)) {
    if (!askReference) {
      const python = await loadPyodide();
      python.runPython(REFERENCE);
      askReference = python.globals.get("outcome");
      mkdirSync(CACHE, { recursive: true });
    }
    writeFileSync(path, askReference!(source));
  }
  return JSON.parse(readFileSync(path, "utf8"));
}

function actualOutcome(source: string): Outcome {
  try {
    return describe(compileModule(parse(source, { mode: "exec" }), { filename: "<case>" }));
  } catch (error) {
    if (!(error instanceof SourceError)) return String((error as Error).stack);
    const { lineno, offset, end_lineno, end_offset, msg } = error;
    return `${lineno}:${offset}-${end_lineno}:${end_offset} ${msg}`.replaceAll("None", "null");
  }
}

const paths = process.argv.slice(2);
const files = paths.length > 0 ? new Map(paths.map((path) => [path, readFileSync(path)])) : readLibrary();
let total = 0;
let differing = 0;
for (const [path, bytes] of files) {
  if (!path.endsWith(".py")) continue;
  const source = new TextDecoder().decode(bytes);
  const [expected, actual] = [await expectedOutcome(source), actualOutcome(source)];
  if (typeof expected === "string" || typeof actual === "string" || expected.length !== actual.length) {
    total++;
    if (expected === actual) continue;
    differing++;
    const summary = (outcome: Outcome): string =>
      typeof outcome === "string" ? outcome : `${outcome.length} code objects`;
    console.log(`${path}\n  CPython ${summary(expected)}\n  Taipan  ${summary(actual)}`);
    continue;
  }
  total += expected.length;
  expected.forEach((description, i) => {
    if (JSON.stringify(description) === JSON.stringify(actual[i])) return;
    differing++;
    report(path, description, actual[i]);
  });
}
console.log(`${total - differing} of ${total} code objects agree`);
process.exitCode = differing === 0 ? 0 : 1;
