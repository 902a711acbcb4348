// Functions, classes and type aliases. A generic one is defined inside a function that makes its type parameters.

import { Op } from "../../bytecode/opcodes.ts";
import { FunctionAttribute, Intrinsic1, Intrinsic2 } from "../../bytecode/operands.ts";
import type * as ast from "../../syntax/ast.ts";
import { syntaxError } from "../diagnostics.ts";
import { dedentDocstring, docstringOf } from "../docstring.ts";
import { NOWHERE } from "../flow/graph.ts";
import {
  annotationsAreStrings,
  compileDeferredAnnotations,
  compileFunctionAnnotations,
  compileLazyValue,
  emitConditionSet,
} from "./annotations.ts";
import { checkKeywords, compileArguments } from "./calls.ts";
import { compileExpression, compileExpressions } from "./expressions.ts";
import { accessName, makeFunction } from "./names.ts";
import { compileStatements } from "./statements.ts";
import { lineSpan, type Unit } from "./unit.ts";

type FunctionNode = ast.FunctionDef | ast.AsyncFunctionDef;

/** `define` pushes the function or class. It is given the line of the first decorator, or of the statement. */
function decorate(unit: Unit, node: FunctionNode | ast.ClassDef, define: (firstLine: number) => void): void {
  const decorators = node.decorator_list;
  compileExpressions(unit, decorators);
  define((decorators[0] ?? node).lineno);
  for (const decorator of decorators.toReversed()) unit.emit(decorator, Op.CALL, 0);
  accessName(unit, node, node.name, "Store");
}

/** Pushes the defaults, and returns the function attributes that they are for. */
function compileDefaults(unit: Unit, at: ast.Span, args: ast.Arguments): number {
  compileExpressions(unit, args.defaults);
  if (args.defaults.length > 0) unit.emit(at, Op.BUILD_TUPLE, args.defaults.length);
  let keywords = 0;
  args.kw_defaults.forEach((value, i) => {
    if (!value) return;
    keywords++;
    unit.loadConstant(at, unit.scope.mangle(args.kwonlyargs[i].arg));
    compileExpression(unit, value);
  });
  if (keywords > 0) unit.emit(at, Op.BUILD_MAP, keywords);
  return (
    (args.defaults.length > 0 ? FunctionAttribute.Defaults : 0) | (keywords > 0 ? FunctionAttribute.KeywordDefaults : 0)
  );
}

function countParameters(unit: Unit, args: ast.Arguments): void {
  unit.posOnlyArgCount = args.posonlyargs.length;
  unit.argCount = args.args.length;
  unit.kwOnlyArgCount = args.kwonlyargs.length;
}

export function compileLambda(unit: Unit, node: ast.Lambda): void {
  const attributes = compileDefaults(unit, node, node.args);
  const code = unit.nested(unit.scopeOf(node), "<lambda>", node.lineno, (inner) => {
    countParameters(inner, node.args);
    inner.begin();
    compileExpression(inner, node.body);
    if (inner.scope.isGenerator) return inner.emit(NOWHERE, Op.RETURN_VALUE);
    inner.emit(node.body, Op.RETURN_VALUE);
    inner.returnNone();
  });
  makeFunction(unit, node, code, attributes);
}

export function compileFunction(unit: Unit, node: FunctionNode): void {
  decorate(unit, node, (firstLine) => {
    const defaults = compileDefaults(unit, node, node.args);
    if (node.type_params.length === 0) return defineFunction(unit, node, firstLine, defaults);
    // The defaults do not see the type parameters, so they are evaluated outside and passed in.
    const passed =
      Math.sign(defaults & FunctionAttribute.Defaults) + Math.sign(defaults & FunctionAttribute.KeywordDefaults);
    withTypeParameters(unit, node, node.name, firstLine, passed, (inner) => {
      compileTypeParameters(inner, node.type_params);
      for (let i = 0; i < passed; i++) inner.emit(node, Op.LOAD_FAST, i);
      defineFunction(inner, node, firstLine, defaults);
      inner.emit(node, Op.SWAP, 2);
      inner.emit(node, Op.CALL_INTRINSIC_2, Intrinsic2.SetFunctionTypeParams);
    });
  });
}

function defineFunction(unit: Unit, node: FunctionNode, firstLine: number, defaults: number): void {
  const attributes = defaults | compileFunctionAnnotations(unit, node);
  const code = unit.nested(unit.scopeOf(node), node.name, firstLine, (inner) => {
    countParameters(inner, node.args);
    const docstring = docstringOf(node.body);
    inner.hasDocstring = docstring !== null;
    if (docstring !== null) inner.constants.add(dedentDocstring(docstring));
    const handler = inner.begin(true);
    if (handler) inner.enclosing.push({ kind: "plain" });
    compileStatements(inner, docstring === null ? node.body : node.body.slice(1));
    if (handler) inner.endGenerator(handler);
    else inner.returnNone();
  });
  makeFunction(unit, node, code, attributes);
}

/** The statements of a module or class, with its docstring and annotations. */
export function compileNamespaceBody(unit: Unit, at: ast.Span, body: ast.Stmt[], mayHaveDocstring: boolean): void {
  const start = unit.code.length;
  emitConditionSet(unit, at);
  if (annotationsAreStrings(unit) && unit.scope.hasAnnotations) unit.emit(at, Op.SETUP_ANNOTATIONS);
  const docstring = mayHaveDocstring ? docstringOf(body) : null;
  if (docstring !== null) {
    unit.loadConstant((body[0] as ast.ExprStmt).value, dedentDocstring(docstring));
    accessName(unit, NOWHERE, "__doc__", "Store");
  }
  compileStatements(unit, docstring === null ? body : body.slice(1));
  const end = unit.code.length;
  compileDeferredAnnotations(unit, at);
  // A module has its `__annotate__` from the start, for those who import it while it runs.
  if (!unit.parent && unit.code.length > end) unit.hoist(end, start);
}

export function compileClass(unit: Unit, node: ast.ClassDef): void {
  decorate(unit, node, (firstLine) => {
    if (node.type_params.length === 0) return defineClass(unit, node, firstLine);
    withTypeParameters(unit, node, node.name, firstLine, 0, (inner) => {
      compileTypeParameters(inner, node.type_params);
      accessName(inner, node, ".type_params", "Store");
      defineClass(inner, node, firstLine);
    });
  });
}

function defineClass(unit: Unit, node: ast.ClassDef, firstLine: number): void {
  const code = unit.nested(unit.scopeOf(node), node.name, firstLine, (inner) => compileClassBody(inner, node));
  unit.emit(node, Op.LOAD_BUILD_CLASS);
  unit.emit(node, Op.PUSH_NULL);
  makeFunction(unit, node, code);
  unit.loadConstant(node, node.name);
  let { bases } = node;
  if (node.type_params.length > 0) {
    accessName(unit, node, ".type_params", "Load");
    unit.emit(node, Op.CALL_INTRINSIC_1, Intrinsic1.SubscriptGeneric);
    accessName(unit, node, ".generic_base", "Store");
    const { lineno, col_offset, end_lineno, end_col_offset } = node;
    bases = [
      ...bases,
      { kind: "Name", id: ".generic_base", ctx: "Load", lineno, col_offset, end_lineno, end_col_offset },
    ];
  }
  checkKeywords(node.keywords);
  compileArguments(unit, node, 2, bases, node.keywords);
}

function compileClassBody(unit: Unit, node: ast.ClassDef): void {
  const { scope } = unit;
  const at = lineSpan(unit.firstLine);
  unit.begin();
  accessName(unit, at, "__name__", "Load");
  accessName(unit, at, "__module__", "Store");
  unit.loadConstant(at, unit.qualname);
  accessName(unit, at, "__qualname__", "Store");
  unit.loadConstant(at, BigInt(unit.firstLine));
  accessName(unit, at, "__firstlineno__", "Store");
  if (node.type_params.length > 0) {
    accessName(unit, at, ".type_params", "Load");
    accessName(unit, at, "__type_params__", "Store");
  }
  if (scope.needsClassDict) {
    unit.emit(at, Op.LOAD_LOCALS);
    unit.emit(at, Op.STORE_DEREF, unit.cells.get("__classdict__"));
  }
  compileNamespaceBody(unit, at, node.body, true);

  unit.loadConstant(NOWHERE, { kind: "tuple", items: [...unit.staticAttributes].sort() });
  accessName(unit, NOWHERE, "__static_attributes__", "Store");
  if (scope.needsClassDict) {
    unit.emit(NOWHERE, Op.LOAD_CLOSURE, unit.cells.get("__classdict__"));
    accessName(unit, NOWHERE, "__classdictcell__", "Store");
  }
  if (!scope.needsClassCell) return unit.returnNone();
  unit.emit(NOWHERE, Op.LOAD_CLOSURE, unit.cells.get("__class__"));
  unit.emit(NOWHERE, Op.COPY, 1);
  accessName(unit, NOWHERE, "__classcell__", "Store");
  unit.emit(NOWHERE, Op.RETURN_VALUE);
}

export function compileTypeAlias(unit: Unit, node: ast.TypeAlias): void {
  const { id } = node.name as ast.Name;
  const define = (owner: Unit): void => {
    owner.loadConstant(node, id);
    if (owner === unit) owner.loadConstant(node, null);
    else compileTypeParameters(owner, node.type_params);
    compileLazyValue(owner, node, unit.scopeOf(node), node.value, false);
    owner.emit(node, Op.BUILD_TUPLE, 3);
    owner.emit(node, Op.CALL_INTRINSIC_1, Intrinsic1.TypeAlias);
  };
  if (node.type_params.length === 0) define(unit);
  else withTypeParameters(unit, node, id, node.lineno, 0, define);
  accessName(unit, node, id, "Store");
}

/** Calls, with `passed` values from the stack, a function that returns what `define` computes. */
function withTypeParameters(
  unit: Unit,
  node: ast.Span & { type_params: ast.TypeParam[] },
  name: string,
  firstLine: number,
  passed: number,
  define: (inner: Unit) => void,
): void {
  if (passed === 2) unit.emit(node, Op.SWAP, 2);
  const code = unit.nested(unit.scopeOf(node.type_params), `<generic parameters of ${name}>`, firstLine, (inner) => {
    inner.argCount = passed;
    inner.begin();
    define(inner);
    inner.emit(NOWHERE, Op.RETURN_VALUE);
  });
  makeFunction(unit, node, code);
  if (passed > 0) unit.emit(node, Op.SWAP, passed + 1);
  else unit.emit(node, Op.PUSH_NULL);
  unit.emit(node, Op.CALL, Math.max(passed - 1, 0));
}

/** Binds each type parameter, and pushes the tuple of them. */
function compileTypeParameters(unit: Unit, parameters: ast.TypeParam[]): void {
  const lazily = (value: ast.Expr, mayUnpack: boolean): void =>
    compileLazyValue(unit, value, unit.compilation.symbols.typeVariableScopes.get(value)!, value, mayUnpack);
  let seenDefault = false;
  for (const parameter of parameters) {
    unit.loadConstant(parameter, parameter.name);
    if (parameter.kind === "TypeVar" && parameter.bound) {
      lazily(parameter.bound, false);
      const constrained = parameter.bound.kind === "Tuple";
      unit.emit(
        parameter,
        Op.CALL_INTRINSIC_2,
        constrained ? Intrinsic2.TypeVarWithConstraints : Intrinsic2.TypeVarWithBound,
      );
    } else {
      unit.emit(parameter, Op.CALL_INTRINSIC_1, TYPE_PARAMETER_MAKERS[parameter.kind]);
    }
    if (parameter.default_value) {
      seenDefault = true;
      lazily(parameter.default_value, parameter.kind === "TypeVarTuple");
      unit.emit(parameter, Op.CALL_INTRINSIC_2, Intrinsic2.SetTypeParamDefault);
    } else if (seenDefault) {
      throw syntaxError(parameter, `non-default type parameter '${parameter.name}' follows default type parameter`);
    }
    unit.emit(parameter, Op.COPY, 1);
    accessName(unit, parameter, parameter.name, "Store");
  }
  unit.emit(parameters[0], Op.BUILD_TUPLE, parameters.length);
}

const TYPE_PARAMETER_MAKERS = {
  TypeVar: Intrinsic1.TypeVar,
  ParamSpec: Intrinsic1.ParamSpec,
  TypeVarTuple: Intrinsic1.TypeVarTuple,
};
