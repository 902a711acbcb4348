// The source text of an annotation, as `from __future__ import annotations` stores it.

import type * as ast from "../syntax/ast.ts";
import { codePointsOf, isText, type Constant } from "../syntax/constant.ts";

const enum Level {
  Tuple,
  Test,
  Or,
  And,
  Not,
  Compare,
  BitOr,
  BitXor,
  BitAnd,
  Shift,
  Sum,
  Term,
  Factor,
  Power,
  Await,
  Atom,
}

const BINARY: Record<ast.Operator, [string, Level]> = {
  Add: ["+", Level.Sum],
  Sub: ["-", Level.Sum],
  Mult: ["*", Level.Term],
  MatMult: ["@", Level.Term],
  Div: ["/", Level.Term],
  Mod: ["%", Level.Term],
  FloorDiv: ["//", Level.Term],
  LShift: ["<<", Level.Shift],
  RShift: [">>", Level.Shift],
  BitOr: ["|", Level.BitOr],
  BitXor: ["^", Level.BitXor],
  BitAnd: ["&", Level.BitAnd],
  Pow: ["**", Level.Power],
};
const UNARY: Record<ast.UnaryOperator, string> = { Invert: "~", Not: "not ", UAdd: "+", USub: "-" };
const COMPARISONS: Record<ast.CompareOperator, string> = {
  Eq: "==",
  NotEq: "!=",
  Lt: "<",
  LtE: "<=",
  Gt: ">",
  GtE: ">=",
  Is: "is",
  IsNot: "is not",
  In: "in",
  NotIn: "not in",
};

/** `context` is the loosest operator that needs no parentheses where the text goes. */
export function unparse(node: ast.Expr, context: Level = Level.Test): string {
  const group = (level: Level, text: string): string => (context > level ? `(${text})` : text);
  switch (node.kind) {
    case "Name":
      return node.id;
    case "Constant":
      return (node.prefix ?? "") + literal(node.value);
    case "BoolOp": {
      const level = node.op === "And" ? Level.And : Level.Or;
      return group(level, node.values.map((value) => unparse(value, level + 1)).join(` ${node.op.toLowerCase()} `));
    }
    case "BinOp": {
      const [symbol, level] = BINARY[node.op];
      const toRight = Number(node.op === "Pow");
      return group(
        level,
        `${unparse(node.left, level + toRight)} ${symbol} ${unparse(node.right, level + 1 - toRight)}`,
      );
    }
    case "UnaryOp": {
      const level = node.op === "Not" ? Level.Not : Level.Factor;
      return group(level, UNARY[node.op] + unparse(node.operand, level));
    }
    case "Compare": {
      const rest = node.ops.map((op, i) => ` ${COMPARISONS[op]} ${unparse(node.comparators[i], Level.BitOr)}`);
      return group(Level.Compare, unparse(node.left, Level.BitOr) + rest.join(""));
    }
    case "Lambda": {
      const space = node.args.args.length + node.args.posonlyargs.length > 0 ? " " : "";
      return group(Level.Test, `lambda${space}${parameters(node.args)}: ${unparse(node.body)}`);
    }
    case "IfExp": {
      const [body, test] = [node.body, node.test].map((part) => unparse(part, Level.Or));
      return group(Level.Test, `${body} if ${test} else ${unparse(node.orelse)}`);
    }
    case "NamedExpr":
      return group(Level.Tuple, `${unparse(node.target, Level.Atom)} := ${unparse(node.value, Level.Atom)}`);
    case "Dict":
      return `{${node.keys.map((key, i) => entry(key, node.values[i])).join(", ")}}`;
    case "Set":
      return node.elts.length > 0 ? `{${list(node.elts)}}` : "{*()}";
    case "List":
      return `[${list(node.elts)}]`;
    case "Tuple":
      return node.elts.length === 0 ? "()" : group(Level.Tuple, list(node.elts) + (node.elts.length === 1 ? "," : ""));
    case "GeneratorExp":
      return `(${unparse(node.elt)}${clauses(node.generators)})`;
    case "ListComp":
      return `[${unparse(node.elt)}${clauses(node.generators)}]`;
    case "SetComp":
      return `{${unparse(node.elt)}${clauses(node.generators)}}`;
    case "DictComp":
      return `{${node.value ? entry(node.key, node.value) : entry(null, node.key)}${clauses(node.generators)}}`;
    case "Yield":
      return node.value ? `(yield ${unparse(node.value)})` : "(yield)";
    case "YieldFrom":
      return `(yield from ${unparse(node.value)})`;
    case "Await":
      return group(Level.Await, `await ${unparse(node.value, Level.Atom)}`);
    case "Call": {
      const callee = unparse(node.func, Level.Atom);
      const { args, keywords } = node;
      if (args.length === 1 && keywords.length === 0 && args[0].kind === "GeneratorExp")
        return callee + unparse(args[0]);
      const named = keywords.map(({ arg, value }) => (arg === null ? "**" : `${arg}=`) + unparse(value));
      return `${callee}(${[...args.map((arg) => unparse(arg)), ...named].join(", ")})`;
    }
    case "Attribute": {
      const afterInt = node.value.kind === "Constant" && typeof node.value.value === "bigint";
      return `${unparse(node.value, Level.Atom)}${afterInt ? " ." : "."}${node.attr}`;
    }
    case "Subscript":
      return `${unparse(node.value, Level.Atom)}[${unparse(node.slice, Level.Tuple)}]`;
    case "Starred":
      return `*${unparse(node.value, Level.BitOr)}`;
    case "Slice": {
      const parts = node.step ? [node.lower, node.upper, node.step] : [node.lower, node.upper];
      return parts.map((part) => (part ? unparse(part) : "")).join(":");
    }
    case "JoinedStr":
      return `f${constantRepr(formatText(node))}`;
    case "TemplateStr":
      return `t${constantRepr(formatText(node))}`;
    case "FormattedValue":
    case "Interpolation":
      return formatText(node);
  }
}

function list(items: ast.Expr[]): string {
  return items.map((item) => unparse(item)).join(", ");
}

function entry(key: ast.Expr | null, value: ast.Expr): string {
  return key ? `${unparse(key)}: ${unparse(value)}` : `**${unparse(value, Level.BitOr)}`;
}

function clauses(generators: ast.Comprehension[]): string {
  const clause = ({ is_async, target, iter, ifs }: ast.Comprehension): string =>
    `${is_async ? " async" : ""} for ${unparse(target, Level.Tuple)} in ${unparse(iter, Level.Or)}` +
    ifs.map((test) => ` if ${unparse(test, Level.Or)}`).join("");
  return generators.map(clause).join("");
}

function parameters(args: ast.Arguments): string {
  const withDefault = ({ arg }: ast.Arg, value?: ast.Expr | null): string => (value ? `${arg}=${unparse(value)}` : arg);
  const positional = [...args.posonlyargs, ...args.args];
  const parts = positional.map((arg, i) =>
    withDefault(arg, args.defaults[i - positional.length + args.defaults.length]),
  );
  if (args.posonlyargs.length > 0) parts.splice(args.posonlyargs.length, 0, "/");
  if (args.vararg || args.kwonlyargs.length > 0) parts.push(`*${args.vararg?.arg ?? ""}`);
  parts.push(...args.kwonlyargs.map((arg, i) => withDefault(arg, args.kw_defaults[i])));
  if (args.kwarg) parts.push(`**${args.kwarg.arg}`);
  return parts.join(", ");
}

/** What stands between the quotes of an f-string or t-string. */
function formatText(node: ast.Expr): string {
  if (node.kind === "JoinedStr" || node.kind === "TemplateStr") return node.values.map(formatText).join("");
  if (node.kind === "Constant" && isText(node.value)) {
    const text = codePointsOf(node.value).map((point) => String.fromCodePoint(point));
    return text.join("").replace(/[{}]/g, "$&$&");
  }
  if (node.kind !== "FormattedValue" && node.kind !== "Interpolation") return unparse(node);
  const source =
    node.kind === "Interpolation" && typeof node.str === "string" ? node.str : unparse(node.value, Level.Or);
  const conversion = node.conversion < 0 ? "" : `!${String.fromCharCode(node.conversion)}`;
  const spec = node.format_spec ? `:${formatText(node.format_spec)}` : "";
  return `{${source.startsWith("{") ? " " : ""}${source}${conversion}${spec}}`;
}

function literal(value: Constant): string {
  const text = constantRepr(value);
  if (typeof value === "number" || (typeof value === "object" && value !== null && "imag" in value)) {
    return text.replaceAll("inf", "1e309");
  }
  return text === "Ellipsis" ? "..." : text;
}

/** Python's `repr`. */
export function constantRepr(value: Constant): string {
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number") return floatRepr(value).replace(/^-?\d+$/, "$&.0");
  if (isText(value)) return quote(codePointsOf(value), /[^\p{C}\p{Z}]| /u);
  if (value instanceof Uint8Array) return `b${quote([...value], /[ -~]/)}`;
  if (value.kind === "ellipsis") return "Ellipsis";
  if (value.kind === "complex") {
    const imag = `${floatRepr(value.imag)}j`;
    return Object.is(value.real, 0) ? imag : `(${floatRepr(value.real)}${imag.startsWith("-") ? "" : "+"}${imag})`;
  }
  const items = value.items.map(constantRepr).join(", ");
  if (value.kind === "frozenset") return items ? `frozenset({${items}})` : "frozenset()";
  return value.items.length === 1 ? `(${items},)` : `(${items})`;
}

function floatRepr(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (value < 0 || Object.is(value, -0)) return `-${floatRepr(-value)}`;
  if (value === Infinity) return "inf";
  if (value === 0 || (value >= 1e-4 && value < 1e16)) return String(value);
  return value.toExponential().replace(/e([+-])(\d)$/, "e$10$2");
}

const ESCAPES: Partial<Record<string, string>> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function quote(points: number[], printable: RegExp): string {
  const mark = points.includes(39) && !points.includes(34) ? '"' : "'";
  const spell = (point: number): string => {
    const character = String.fromCodePoint(point);
    if (character === mark) return `\\${mark}`;
    const [letter, digits] = point < 0x100 ? ["x", 2] : point < 0x10000 ? ["u", 4] : ["U", 8];
    const numeric = `\\${letter}${point.toString(16).padStart(digits, "0")}`;
    return ESCAPES[character] ?? (printable.test(character) ? character : numeric);
  };
  return mark + points.map(spell).join("") + mark;
}
