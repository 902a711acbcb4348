// Compares Taipan's parser with CPython's: trees with their positions, errors and warnings.
//
//   tsx scripts/check-syntax.ts              every file of the standard library
//   tsx scripts/check-syntax.ts FILE...      those files. A .json file holds a list of [source, mode] cases.

import { readFileSync } from "node:fs";
import { loadPyodide } from "pyodide";
import { codePointsOf, type Constant, isText } from "../src/syntax/constant.ts";
import { SourceError } from "../src/syntax/error.ts";
import { parse, type ParseMode } from "../src/syntax/parse.ts";

type Case = { name: string; source: string; mode: ParseMode | "incomplete" };

const REFERENCE = `
import ast, json, struct, sys, unicodedata, warnings, zipfile

def constant(value: object) -> object:
    if isinstance(value, str): return ["str", *map(ord, value)]
    if isinstance(value, bytes): return ["bytes", *value]
    if isinstance(value, float): return ["float", struct.pack(">d", value).hex()]
    if isinstance(value, complex): return ["complex", constant(value.imag)]
    if type(value) is int: return hex(value)
    return "..." if value is ... else value

def plain(node: ast.AST) -> object:
    name = type(node).__name__
    if not node._fields and not node._attributes: return name
    fields = node.__dict__ | {"kind": name}
    if name == "Constant": fields |= {"value": constant(node.value), "prefix": node.kind}
    if name == "Interpolation": fields["str"] = constant(node.str)
    return dict(sorted(fields.items()))

def outcome(source: str, mode: str) -> str:
    flags = ast.PyCF_ONLY_AST | (0x4200 if mode == "incomplete" else 0)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            tree = compile(source, "<case>", "single" if mode == "incomplete" else mode, flags, True)
        except SyntaxError as e:
            result = [type(e).__name__, e.msg, e.lineno, e.offset, e.end_lineno, e.end_offset, e.text]
        except (MemoryError, RecursionError, ValueError) as e:
            result = [type(e).__name__, str(e), None, None, None, None, None]
        else:
            result = [tree, [[str(w.message), w.lineno] for w in caught]]
    return json.dumps(result, default=plain, ensure_ascii=False, separators=(",", ":"))

def library() -> str:
    with zipfile.ZipFile(next(p for p in sys.path if p.endswith(".zip"))) as archive:
        names = [name for name in archive.namelist() if name.endswith(".py")]
        return json.dumps([{"name": n, "source": archive.read(n).decode(), "mode": "exec"} for n in names])

def lookup(name: str) -> int | None:
    try: return ord(unicodedata.lookup(name))
    except (KeyError, TypeError): return None
`;

function plainConstant(value: Constant): unknown {
  if (isText(value)) return ["str", ...codePointsOf(value)];
  if (value instanceof Uint8Array) return ["bytes", ...value];
  if (typeof value === "bigint") return `0x${value.toString(16)}`;
  if (typeof value === "number")
    return [
      "float",
      Buffer.from(new Float64Array([value]).buffer)
        .reverse()
        .toString("hex"),
    ];
  if (value === null || typeof value === "boolean") return value;
  return value.kind === "complex" ? ["complex", plainConstant(value.imag)] : "...";
}

function plain(_key: string, node: unknown): unknown {
  if (typeof node !== "object" || node === null || !("kind" in node)) return node;
  const fields: Record<string, unknown> = { ...node };
  if (node.kind === "Constant") fields.value = plainConstant(fields.value as Constant);
  if (node.kind === "Interpolation") fields.str = plainConstant(fields.str as Constant);
  return Object.fromEntries(Object.entries(fields).sort(([a], [b]) => (a < b ? -1 : 1)));
}

const python = await loadPyodide();
python.runPython(REFERENCE);
const expectedOutcome: (source: string, mode: string) => string = python.globals.get("outcome");
const lookupCharacterName: (name: string) => number | undefined = python.globals.get("lookup");

function actualOutcome({ source, mode }: Case): string {
  const warnings: [string, number][] = [];
  const incomplete = mode === "incomplete";
  try {
    const tree = parse(source, {
      mode: incomplete ? "single" : mode,
      allowIncompleteInput: incomplete,
      dontImplyDedent: incomplete,
      lookupCharacterName,
      warn: (_category, message, lineno) => void warnings.push([message, lineno]),
    });
    return JSON.stringify([tree, warnings], plain);
  } catch (error) {
    if (!(error instanceof SourceError)) return String(error);
    return JSON.stringify([
      error.type,
      error.msg,
      error.lineno,
      error.offset,
      error.end_lineno,
      error.end_offset,
      error.text,
    ]);
  }
}

function casesIn(path: string): Case[] {
  const text = readFileSync(path, "utf8");
  if (!path.endsWith(".json")) return [{ name: path, source: text, mode: "exec" }];
  const cases: [string, Case["mode"]][] = JSON.parse(text);
  return cases.map(([source, mode]) => ({ name: `${mode} ${JSON.stringify(source)}`, source, mode }));
}

const paths = process.argv.slice(2);
const cases: Case[] = paths.length > 0 ? paths.flatMap(casesIn) : JSON.parse(python.runPython("library()"));
let differing = 0;
for (const item of cases) {
  const expected = expectedOutcome(item.source, item.mode);
  const actual = actualOutcome(item);
  if (actual === expected) continue;
  differing++;
  let index = 0;
  while (actual[index] === expected[index]) index++;
  const around = (text: string): string => text.slice(Math.max(0, index - 110), index + 90);
  console.log(`${item.name}\n  CPython ${around(expected)}\n  Taipan  ${around(actual)}`);
}
console.log(`${cases.length - differing} of ${cases.length} agree`);
process.exitCode = differing === 0 ? 0 : 1;
