// The shape of the syntax tree as data, for code that treats all nodes alike. It mirrors the types in ast.ts.

export interface FieldSchema {
  /** The field's name in Python. */
  readonly name: string;
  /** Its name in a node here, which differs only where Python's would clash with `kind`. */
  readonly key: string;
  /** A category's name, or "identifier", "string", "int" or "constant". */
  readonly type: string;
  readonly isList: boolean;
  /** The value, or each item of the list, may be null. */
  readonly isOptional: boolean;
}

export interface NodeSchema {
  readonly name: string;
  readonly fields: readonly FieldSchema[];
  /** As Python documents it: `Name(identifier id, expr_context ctx)`. */
  readonly declaration: string;
}

/** One of the tree's types, such as "expr". A category with a single form has a node of its own name. */
export interface Category {
  readonly name: string;
  readonly nodes: readonly NodeSchema[];
  readonly hasSpan: boolean;
  /** Its forms have no fields, and a string stands for each. */
  readonly isEnumeration: boolean;
}

export const SPAN_FIELDS = ["lineno", "col_offset", "end_lineno", "end_col_offset"] as const;

const FUNCTION =
  "(identifier name, arguments args, stmt* body, expr* decorator_list, expr? returns, string? type_comment, type_param* type_params)";
const FOR = "(expr target, expr iter, stmt* body, stmt* orelse, string? type_comment)";
const WITH = "(withitem* items, stmt* body, string? type_comment)";
const TRY = "(stmt* body, excepthandler* handlers, stmt* orelse, stmt* finalbody)";
const BRANCH = "(expr test, stmt* body, stmt* orelse)";
const COMPREHENSION = "(expr elt, comprehension* generators)";

const DECLARATIONS: Readonly<Record<string, string>> = {
  mod: `Module(stmt* body, type_ignore* type_ignores) Interactive(stmt* body) Expression(expr body)
    FunctionType(expr* argtypes, expr returns)`,
  stmt: `FunctionDef${FUNCTION} AsyncFunctionDef${FUNCTION}
    ClassDef(identifier name, expr* bases, keyword* keywords, stmt* body, expr* decorator_list, type_param* type_params)
    Return(expr? value) Delete(expr* targets) Assign(expr* targets, expr value, string? type_comment)
    TypeAlias(expr name, type_param* type_params, expr value) AugAssign(expr target, operator op, expr value)
    AnnAssign(expr target, expr annotation, expr? value, int simple)
    For${FOR} AsyncFor${FOR} While${BRANCH} If${BRANCH} With${WITH} AsyncWith${WITH}
    Match(expr subject, match_case* cases) Raise(expr? exc, expr? cause) Try${TRY} TryStar${TRY}
    Assert(expr test, expr? msg) Import(alias* names, int? is_lazy)
    ImportFrom(identifier? module, alias* names, int? level, int? is_lazy)
    Global(identifier* names) Nonlocal(identifier* names) Expr(expr value) Pass Break Continue`,
  expr: `BoolOp(boolop op, expr* values) NamedExpr(expr target, expr value) BinOp(expr left, operator op, expr right)
    UnaryOp(unaryop op, expr operand) Lambda(arguments args, expr body) IfExp(expr test, expr body, expr orelse)
    Dict(expr?* keys, expr* values) Set(expr* elts) ListComp${COMPREHENSION} SetComp${COMPREHENSION}
    DictComp(expr key, expr? value, comprehension* generators) GeneratorExp${COMPREHENSION}
    Await(expr value) Yield(expr? value) YieldFrom(expr value) Compare(expr left, cmpop* ops, expr* comparators)
    Call(expr func, expr* args, keyword* keywords) FormattedValue(expr value, int conversion, expr? format_spec)
    Interpolation(expr value, constant str, int conversion, expr? format_spec)
    JoinedStr(expr* values) TemplateStr(expr* values) Constant(constant value, string? kind)
    Attribute(expr value, identifier attr, expr_context ctx) Subscript(expr value, expr slice, expr_context ctx)
    Starred(expr value, expr_context ctx) Name(identifier id, expr_context ctx)
    List(expr* elts, expr_context ctx) Tuple(expr* elts, expr_context ctx) Slice(expr? lower, expr? upper, expr? step)`,
  expr_context: "Load Store Del",
  boolop: "And Or",
  operator: "Add Sub Mult MatMult Div Mod Pow LShift RShift BitOr BitXor BitAnd FloorDiv",
  unaryop: "Invert Not UAdd USub",
  cmpop: "Eq NotEq Lt LtE Gt GtE Is IsNot In NotIn",
  comprehension: "comprehension(expr target, expr iter, expr* ifs, int is_async)",
  excepthandler: "ExceptHandler(expr? type, identifier? name, stmt* body)",
  arguments:
    "arguments(arg* posonlyargs, arg* args, arg? vararg, arg* kwonlyargs, expr?* kw_defaults, arg? kwarg, expr* defaults)",
  arg: "arg(identifier arg, expr? annotation, string? type_comment)",
  keyword: "keyword(identifier? arg, expr value)",
  alias: "alias(identifier name, identifier? asname)",
  withitem: "withitem(expr context_expr, expr? optional_vars)",
  match_case: "match_case(pattern pattern, expr? guard, stmt* body)",
  pattern: `MatchValue(expr value) MatchSingleton(constant value) MatchSequence(pattern* patterns)
    MatchMapping(expr* keys, pattern* patterns, identifier? rest)
    MatchClass(expr cls, pattern* patterns, identifier* kwd_attrs, pattern* kwd_patterns)
    MatchStar(identifier? name) MatchAs(pattern? pattern, identifier? name) MatchOr(pattern* patterns)`,
  type_ignore: "TypeIgnore(int lineno, string tag)",
  type_param: `TypeVar(identifier name, expr? bound, expr? default_value) ParamSpec(identifier name, expr? default_value)
    TypeVarTuple(identifier name, expr? default_value)`,
};

const WITH_SPAN = new Set(["stmt", "expr", "excepthandler", "arg", "keyword", "alias", "pattern", "type_param"]);

function readNode(declaration: string): NodeSchema {
  const fields = Array.from(declaration.matchAll(/(\w+)(\??)(\*?) (\w+)/g), ([, type, optional, list, name]) => ({
    name,
    key: name === "kind" ? "prefix" : name,
    type,
    isList: list !== "",
    isOptional: optional !== "",
  }));
  return { name: declaration.split("(")[0], fields, declaration };
}

export const CATEGORIES: ReadonlyMap<string, Category> = new Map(
  Object.entries(DECLARATIONS).map(([name, text]) => {
    const nodes = text.match(/\w+(\(.*?\))?/g)!.map(readNode);
    return [name, { name, nodes, hasSpan: WITH_SPAN.has(name), isEnumeration: !text.includes("(") }];
  }),
);

export const NODE_SCHEMAS: ReadonlyMap<string, NodeSchema> = new Map(
  [...CATEGORIES.values()].flatMap(({ nodes }) => nodes.map((node) => [node.name, node] as const)),
);
