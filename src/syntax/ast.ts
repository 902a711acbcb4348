// The abstract syntax tree. Kinds and fields carry the names of Python's `ast` module.
// An optional field that is absent holds null.

import type { Constant } from "./constant.ts";

/** Lines count from 1. Columns are offsets, from 0, into the line's UTF-8 bytes. */
export interface Span {
  lineno: number;
  col_offset: number;
  end_lineno: number;
  end_col_offset: number;
}

type Node<Kind extends string, Fields = unknown> = { kind: Kind } & Fields & Span;

export type ExprContext = "Load" | "Store" | "Del";
export type BoolOperator = "And" | "Or";
export type UnaryOperator = "Invert" | "Not" | "UAdd" | "USub";
export type Operator =
  | "Add"
  | "Sub"
  | "Mult"
  | "MatMult"
  | "Div"
  | "Mod"
  | "Pow"
  | "LShift"
  | "RShift"
  | "BitOr"
  | "BitXor"
  | "BitAnd"
  | "FloorDiv";
export type CompareOperator = "Eq" | "NotEq" | "Lt" | "LtE" | "Gt" | "GtE" | "Is" | "IsNot" | "In" | "NotIn";

export type Module = { kind: "Module"; body: Stmt[]; type_ignores: TypeIgnore[] };
export type Interactive = { kind: "Interactive"; body: Stmt[] };
export type Expression = { kind: "Expression"; body: Expr };
export type FunctionType = { kind: "FunctionType"; argtypes: Expr[]; returns: Expr };
export type Mod = Module | Interactive | Expression | FunctionType;

interface FunctionFields {
  name: string;
  args: Arguments;
  body: Stmt[];
  decorator_list: Expr[];
  returns: Expr | null;
  type_comment: string | null;
  type_params: TypeParam[];
}

interface ForFields {
  target: Expr;
  iter: Expr;
  body: Stmt[];
  orelse: Stmt[];
  type_comment: string | null;
}

interface WithFields {
  items: WithItem[];
  body: Stmt[];
  type_comment: string | null;
}

interface TryFields {
  body: Stmt[];
  handlers: ExceptHandler[];
  orelse: Stmt[];
  finalbody: Stmt[];
}

export type FunctionDef = Node<"FunctionDef", FunctionFields>;
export type AsyncFunctionDef = Node<"AsyncFunctionDef", FunctionFields>;
export type ClassDef = Node<
  "ClassDef",
  { name: string; bases: Expr[]; keywords: Keyword[]; body: Stmt[]; decorator_list: Expr[]; type_params: TypeParam[] }
>;
export type Return = Node<"Return", { value: Expr | null }>;
export type Delete = Node<"Delete", { targets: Expr[] }>;
export type Assign = Node<"Assign", { targets: Expr[]; value: Expr; type_comment: string | null }>;
export type TypeAlias = Node<"TypeAlias", { name: Expr; type_params: TypeParam[]; value: Expr }>;
export type AugAssign = Node<"AugAssign", { target: Expr; op: Operator; value: Expr }>;
export type AnnAssign = Node<"AnnAssign", { target: Expr; annotation: Expr; value: Expr | null; simple: number }>;
export type For = Node<"For", ForFields>;
export type AsyncFor = Node<"AsyncFor", ForFields>;
export type While = Node<"While", { test: Expr; body: Stmt[]; orelse: Stmt[] }>;
export type If = Node<"If", { test: Expr; body: Stmt[]; orelse: Stmt[] }>;
export type With = Node<"With", WithFields>;
export type AsyncWith = Node<"AsyncWith", WithFields>;
export type Match = Node<"Match", { subject: Expr; cases: MatchCase[] }>;
export type Raise = Node<"Raise", { exc: Expr | null; cause: Expr | null }>;
export type Try = Node<"Try", TryFields>;
export type TryStar = Node<"TryStar", TryFields>;
export type Assert = Node<"Assert", { test: Expr; msg: Expr | null }>;
export type Import = Node<"Import", { names: Alias[]; is_lazy: number }>;
export type ImportFrom = Node<"ImportFrom", { module: string | null; names: Alias[]; level: number; is_lazy: number }>;
export type Global = Node<"Global", { names: string[] }>;
export type Nonlocal = Node<"Nonlocal", { names: string[] }>;
/** Python calls this statement `Expr`. */
export type ExprStmt = Node<"Expr", { value: Expr }>;
export type Pass = Node<"Pass">;
export type Break = Node<"Break">;
export type Continue = Node<"Continue">;

export type Stmt =
  | FunctionDef
  | AsyncFunctionDef
  | ClassDef
  | Return
  | Delete
  | Assign
  | TypeAlias
  | AugAssign
  | AnnAssign
  | For
  | AsyncFor
  | While
  | If
  | With
  | AsyncWith
  | Match
  | Raise
  | Try
  | TryStar
  | Assert
  | Import
  | ImportFrom
  | Global
  | Nonlocal
  | ExprStmt
  | Pass
  | Break
  | Continue;

export type BoolOp = Node<"BoolOp", { op: BoolOperator; values: Expr[] }>;
export type NamedExpr = Node<"NamedExpr", { target: Expr; value: Expr }>;
export type BinOp = Node<"BinOp", { left: Expr; op: Operator; right: Expr }>;
export type UnaryOp = Node<"UnaryOp", { op: UnaryOperator; operand: Expr }>;
export type Lambda = Node<"Lambda", { args: Arguments; body: Expr }>;
export type IfExp = Node<"IfExp", { test: Expr; body: Expr; orelse: Expr }>;
/** A null key stands for `**value`. */
export type Dict = Node<"Dict", { keys: (Expr | null)[]; values: Expr[] }>;
export type SetExpr = Node<"Set", { elts: Expr[] }>;
export type ListComp = Node<"ListComp", { elt: Expr; generators: Comprehension[] }>;
export type SetComp = Node<"SetComp", { elt: Expr; generators: Comprehension[] }>;
/** A null value stands for `{**key for ...}`. */
export type DictComp = Node<"DictComp", { key: Expr; value: Expr | null; generators: Comprehension[] }>;
export type GeneratorExp = Node<"GeneratorExp", { elt: Expr; generators: Comprehension[] }>;
export type Await = Node<"Await", { value: Expr }>;
export type Yield = Node<"Yield", { value: Expr | null }>;
export type YieldFrom = Node<"YieldFrom", { value: Expr }>;
export type Compare = Node<"Compare", { left: Expr; ops: CompareOperator[]; comparators: Expr[] }>;
export type Call = Node<"Call", { func: Expr; args: Expr[]; keywords: Keyword[] }>;
/** `conversion` is -1, or the character code of "s", "r" or "a". */
export type FormattedValue = Node<"FormattedValue", { value: Expr; conversion: number; format_spec: Expr | null }>;
export type Interpolation = Node<
  "Interpolation",
  { value: Expr; str: Constant; conversion: number; format_spec: Expr | null }
>;
export type JoinedStr = Node<"JoinedStr", { values: Expr[] }>;
export type TemplateStr = Node<"TemplateStr", { values: Expr[] }>;
/** `prefix` is the field that Python calls `kind`: "u" for a `u"..."` literal. */
export type ConstantExpr = Node<"Constant", { value: Constant; prefix: string | null }>;
export type Attribute = Node<"Attribute", { value: Expr; attr: string; ctx: ExprContext }>;
export type Subscript = Node<"Subscript", { value: Expr; slice: Expr; ctx: ExprContext }>;
export type Starred = Node<"Starred", { value: Expr; ctx: ExprContext }>;
export type Name = Node<"Name", { id: string; ctx: ExprContext }>;
export type List = Node<"List", { elts: Expr[]; ctx: ExprContext }>;
export type Tuple = Node<"Tuple", { elts: Expr[]; ctx: ExprContext }>;
export type Slice = Node<"Slice", { lower: Expr | null; upper: Expr | null; step: Expr | null }>;

export type Expr =
  | BoolOp
  | NamedExpr
  | BinOp
  | UnaryOp
  | Lambda
  | IfExp
  | Dict
  | SetExpr
  | ListComp
  | SetComp
  | DictComp
  | GeneratorExp
  | Await
  | Yield
  | YieldFrom
  | Compare
  | Call
  | FormattedValue
  | Interpolation
  | JoinedStr
  | TemplateStr
  | ConstantExpr
  | Attribute
  | Subscript
  | Starred
  | Name
  | List
  | Tuple
  | Slice;

export type Comprehension = { kind: "comprehension"; target: Expr; iter: Expr; ifs: Expr[]; is_async: number };
export type ExceptHandler = Node<"ExceptHandler", { type: Expr | null; name: string | null; body: Stmt[] }>;
export type Arguments = {
  kind: "arguments";
  posonlyargs: Arg[];
  args: Arg[];
  vararg: Arg | null;
  kwonlyargs: Arg[];
  kw_defaults: (Expr | null)[];
  kwarg: Arg | null;
  defaults: Expr[];
};
export type Arg = Node<"arg", { arg: string; annotation: Expr | null; type_comment: string | null }>;
/** A null name stands for `**value`. */
export type Keyword = Node<"keyword", { arg: string | null; value: Expr }>;
export type Alias = Node<"alias", { name: string; asname: string | null }>;
export type WithItem = { kind: "withitem"; context_expr: Expr; optional_vars: Expr | null };
export type MatchCase = { kind: "match_case"; pattern: Pattern; guard: Expr | null; body: Stmt[] };
export type TypeIgnore = { kind: "TypeIgnore"; lineno: number; tag: string };

export type MatchValue = Node<"MatchValue", { value: Expr }>;
export type MatchSingleton = Node<"MatchSingleton", { value: Constant }>;
export type MatchSequence = Node<"MatchSequence", { patterns: Pattern[] }>;
export type MatchMapping = Node<"MatchMapping", { keys: Expr[]; patterns: Pattern[]; rest: string | null }>;
export type MatchClass = Node<
  "MatchClass",
  { cls: Expr; patterns: Pattern[]; kwd_attrs: string[]; kwd_patterns: Pattern[] }
>;
export type MatchStar = Node<"MatchStar", { name: string | null }>;
export type MatchAs = Node<"MatchAs", { pattern: Pattern | null; name: string | null }>;
export type MatchOr = Node<"MatchOr", { patterns: Pattern[] }>;
export type Pattern =
  | MatchValue
  | MatchSingleton
  | MatchSequence
  | MatchMapping
  | MatchClass
  | MatchStar
  | MatchAs
  | MatchOr;

export type TypeVar = Node<"TypeVar", { name: string; bound: Expr | null; default_value: Expr | null }>;
export type ParamSpec = Node<"ParamSpec", { name: string; default_value: Expr | null }>;
export type TypeVarTuple = Node<"TypeVarTuple", { name: string; default_value: Expr | null }>;
export type TypeParam = TypeVar | ParamSpec | TypeVarTuple;

export type AnyNode =
  | Mod
  | Stmt
  | Expr
  | Pattern
  | TypeParam
  | Comprehension
  | ExceptHandler
  | Arguments
  | Arg
  | Keyword
  | Alias
  | WithItem
  | MatchCase
  | TypeIgnore;
