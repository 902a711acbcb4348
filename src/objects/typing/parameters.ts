/** The type variables in the arguments of an alias or a union, and putting types in their place. */
import { typeError } from "../model/errors.ts";
import { noneType, PyType, typeName, typeOf, type Value } from "../model/object.ts";
import { Ellipsis, newTuple, PyList, PyTuple } from "../model/values.ts";
import { findAttr } from "../protocol/attribute.ts";
import { call, call1 } from "../protocol/call.ts";
import { isTrue } from "../protocol/compare.ts";
import { repr, str } from "../protocol/display.ts";
import { forEach, mapEach } from "../protocol/each.ts";
import { getItem } from "../protocol/items.ts";
import { lookup } from "../protocol/lookup.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

/** The items of a subscript. */
export function subscriptItems(subscript: Value): readonly Value[] {
  return subscript instanceof PyTuple ? subscript.items : [subscript];
}

/** A type as it would be written in an annotation. */
export function showType(type: Value): Resumable<string> {
  if (type === Ellipsis) return "...";
  if (type === noneType) return "None";
  if (wait(findAttr(type, "__origin__")) !== undefined && wait(findAttr(type, "__args__")) !== undefined)
    return repr(type);
  const name = wait(findAttr(type, "__qualname__"));
  const module = name === undefined ? null : (wait(findAttr(type, "__module__")) ?? null);
  if (module === null) return repr(type);
  return module === "builtins" ? str(name!) : `${wait(str(module))}.${wait(str(name!))}`;
}

/** `__parameters__`: each variable once, in the order of first use. */
export function collectParameters(args: readonly Value[]): Resumable<PyTuple> {
  const found = new Set<Value>();
  const visit = (arg: Value): Resumable<void> => {
    // A bare generic class is not open to substitution.
    if (arg instanceof PyType) return;
    if (wait(findAttr(arg, "__typing_subst__")) !== undefined) return void found.add(arg);
    const inner = wait(findAttr(arg, "__parameters__"));
    if (inner instanceof PyTuple) for (const parameter of inner.items) found.add(parameter);
    else if (inner === undefined && (arg instanceof PyTuple || arg instanceof PyList))
      wait(forEach(arg.items.slice(), visit));
  };
  wait(forEach(args, visit));
  return newTuple([...found]);
}

/** `*tuple[int, str]` stands for its items, unless their number is open. */
function spread(item: Value): Resumable<readonly Value[]> {
  const inner = item instanceof PyType ? undefined : wait(findAttr(item, "__typing_unpacked_tuple_args__"));
  return inner instanceof PyTuple && inner.items.at(-1) !== Ellipsis ? inner.items : [item];
}

function bindParameters(alias: Value, parameters: readonly Value[], subscript: Value): Resumable<Map<Value, Value>> {
  if (parameters.length === 0) throw typeError(`${wait(repr(alias))} is not a generic class`);
  let items: readonly Value[] = wait(mapEach(subscriptItems(subscript), spread)).flat();
  for (const parameter of parameters) {
    const prepare = wait(findAttr(parameter, "__typing_prepare_subst__")) ?? null;
    if (prepare !== null) items = subscriptItems(wait(call(prepare, [alias, newTuple(items)])));
  }
  if (items.length !== parameters.length) {
    const problem = items.length > parameters.length ? "many" : "few";
    throw typeError(
      `Too ${problem} arguments for ${wait(repr(alias))}; actual ${items.length}, expected ${parameters.length}`,
    );
  }
  return new Map(parameters.map((parameter, i) => [parameter, items[i]]));
}

function replaceInside(arg: Value, bindings: Map<Value, Value>): Resumable {
  const inner = wait(findAttr(arg, "__parameters__"));
  if (!(inner instanceof PyTuple) || inner.items.length === 0) return arg;
  const items = inner.items.flatMap((parameter): readonly Value[] => {
    const value = bindings.get(parameter);
    if (value === undefined) return [parameter];
    const isVariadic = lookup(typeOf(parameter), "__iter__") !== undefined;
    return isVariadic ? subscriptItems(value) : [value];
  });
  return getItem(arg, newTuple(items));
}

function replaceAll(args: readonly Value[], bindings: Map<Value, Value>): Resumable<Value[]> {
  const groups = wait(
    mapEach(args, (arg): Resumable<readonly Value[]> => {
      if (arg instanceof PyType) return [arg];
      if (arg instanceof PyTuple) return [newTuple(wait(replaceAll(arg.items, bindings)))];
      if (arg instanceof PyList) return [new PyList(wait(replaceAll(arg.items, bindings)))];
      const isUnpacked = wait(isTrue(wait(findAttr(arg, "__typing_is_unpacked_typevartuple__")) ?? false));
      const replace = bindings.has(arg) ? wait(findAttr(arg, "__typing_subst__")) : undefined;
      const result =
        replace === undefined ? wait(replaceInside(arg, bindings)) : wait(call1(replace, bindings.get(arg) as Value));
      if (!isUnpacked) return [result];
      if (result instanceof PyTuple) return result.items;
      throw typeError(
        `expected __typing_subst__ of ${typeName(arg)} objects to return a tuple, not ${typeName(result)}`,
      );
    }),
  );
  return groups.flat();
}

/** The arguments of `alias[subscript]`. */
export function substitute(alias: Value, args: PyTuple, parameters: PyTuple, subscript: Value): Resumable<Value[]> {
  return replaceAll(args.items, wait(bindParameters(alias, parameters.items, subscript)));
}
