/** The `_contextvars` module. A copy of a context shares its table with the original until either changes. */
import type { PyDict } from "../objects/dict/dict.ts";
import {
  keyError,
  lookupErrorType,
  PyException,
  runtimeError,
  typeError,
  valueError,
} from "../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, type Value } from "../objects/model/object.ts";
import { strValue } from "../objects/model/text.ts";
import { newTuple, PyIterator } from "../objects/model/values.ts";
import type { ModuleBuilder, TypeBuilder } from "../objects/native/declare.ts";
import { callWithDict } from "../objects/protocol/call.ts";
import { Comparison, sameOrEqual } from "../objects/protocol/compare.ts";
import { repr } from "../objects/protocol/display.ts";
import { every } from "../objects/protocol/each.ts";
import { hash32 } from "../objects/protocol/hash.ts";
import { address } from "../objects/protocol/identity.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { perThread } from "../vm/threads/scheduler.ts";

export class Context extends PyObject {
  isEntered = false;

  constructor(
    public values = new Map<ContextVar, Value>(),
    private isShared = false,
  ) {
    super();
  }

  copy(): Context {
    this.isShared = true;
    return new Context(this.values, true);
  }

  /** Removes the variable when `value` is undefined. */
  assign(variable: ContextVar, value: Value | undefined): void {
    if (this.isShared) this.values = new Map(this.values);
    this.isShared = false;
    if (value === undefined) this.values.delete(variable);
    else this.values.set(variable, value);
  }
}
const contextType = defineType("_contextvars.Context", Context, { hasWeakref: true });

export class ContextVar extends PyObject {
  constructor(
    readonly name: Value,
    readonly fallback: Value | undefined,
  ) {
    super();
  }
}
const contextVarType = defineType("_contextvars.ContextVar", ContextVar);

class Token extends PyObject {
  isUsed = false;

  constructor(
    readonly context: Context,
    readonly variable: ContextVar,
    readonly oldValue: Value | undefined,
  ) {
    super();
  }
}
const tokenType = defineType("_contextvars.Token", Token);

class Missing extends PyObject {}
const missingType = defineType("Token.MISSING", Missing);
const missing = new Missing();

/** What `keys()`, `values()` and `items()` give: an iterator that also has a length. */
class ContextIterator extends PyIterator {
  private index = 0;

  constructor(
    type: PyType,
    readonly items: readonly Value[],
  ) {
    super();
    this.shape = type.rootShape;
  }

  next(): Value | undefined {
    return this.index < this.items.length ? this.items[this.index++] : undefined;
  }
}

function defineIterator(name: string): PyType {
  const type = defineType(name, class extends PyObject {});
  declareMembers(type, (t) => {
    t.iterator();
    t.method("__len__(self, /)", (self: ContextIterator) => self.items.length);
  });
  return type;
}
const [keysType, valuesType, itemsType] = ["keys", "values", "items"].map(defineIterator);

const thread = perThread(() => ({ context: new Context() }));

/** Runs the resumable `body` with `context` as the thread's. */
export function runInContext(context: Context, body: () => Resumable): Resumable {
  if (context.isEntered) throw runtimeError(`cannot enter context: ${wait(repr(context))} is already entered`);
  const state = thread();
  const outer = state.context;
  context.isEntered = true;
  state.context = context;
  try {
    return wait(body());
  } finally {
    context.isEntered = false;
    state.context = outer;
  }
}

export function currentContext(): Context {
  return thread().context;
}

/** Makes another context the thread's, and returns the one that was. */
export function swapContext(context: Context): Context {
  const outer = thread().context;
  thread().context = context;
  return outer;
}

export function copyContext(): Context {
  return thread().context.copy();
}

function valueIn(context: Context, key: Value): Resumable<Value | undefined> {
  if (key instanceof ContextVar) return context.values.get(key);
  throw typeError(`a ContextVar key was expected, got ${wait(repr(key))}`);
}

function declareMapping(t: TypeBuilder): void {
  const keys = (self: Context): Value => new ContextIterator(keysType, [...self.values.keys()]);
  t.method("__iter__(self, /)", keys);
  t.method("keys(self, /)", keys);
  t.method("values(self, /)", (self: Context) => new ContextIterator(valuesType, [...self.values.values()]));
  t.method("items(self, /)", (self: Context) => new ContextIterator(itemsType, [...self.values].map(newTuple)));
  t.method("__len__(self, /)", (self: Context) => self.values.size);
  t.method("__contains__(self, key, /)", (self: Context, key: Value) => wait(valueIn(self, key)) !== undefined);
  t.method("__getitem__(self, key, /)", (self: Context, key: Value) => {
    const value = wait(valueIn(self, key));
    if (value === undefined) throw keyError(key);
    return value;
  });
  t.method("get(self, key, default=None, /)", (self: Context, key: Value, fallback: Value) => {
    const value = wait(valueIn(self, key));
    return value === undefined ? fallback : value;
  });
  t.comparisons((self: Context, other, comparison) => {
    if (!(other instanceof Context) || (comparison !== Comparison.Eq && comparison !== Comparison.Ne)) return undefined;
    // Copies, because `__eq__` may set variables.
    const [a, b] = [self.copy().values, other.copy().values];
    const isEqual =
      a.size === b.size && wait(every([...a], ([key, value]) => b.has(key) && sameOrEqual(value, b.get(key)!)));
    return isEqual === (comparison === Comparison.Eq);
  });
}

declareMembers(contextType, (t) => {
  t.doc("The values of context variables.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (_cls: PyType, args: Value[], keywords: PyDict | null) => {
    if (args.length > 0 || keywords !== null) throw typeError("Context() does not accept any arguments");
    return new Context();
  });
  declareMapping(t);
  t.method("copy(self, /)", (self: Context) => self.copy());
  t.method(
    "run(self, /, *args, **kwargs)",
    (self: Context, args: Value[], keywords: PyDict | null) => {
      const callable = args.shift();
      if (callable === undefined) throw typeError("run() missing 1 required positional argument");
      return runInContext(self, () => callWithDict(callable, args, keywords));
    },
    "Call a function with this as the current context.",
  );
});

function reset(variable: ContextVar, token: Value): Resumable<void> {
  if (!(token instanceof Token)) throw typeError(`expected an instance of Token, got ${wait(repr(token))}`);
  if (token.isUsed) throw runtimeError(`${wait(repr(token))} has already been used once`);
  if (token.variable !== variable) throw valueError(`${wait(repr(token))} was created by a different ContextVar`);
  if (token.context !== thread().context) throw valueError(`${wait(repr(token))} was created in a different Context`);
  token.isUsed = true;
  token.context.assign(variable, token.oldValue);
}

declareMembers(contextVarType, (t) => {
  t.doc("A variable that has its own value in each context.");
  t.classMethod("__new__(cls, name, /, *, default=?)", (_cls: PyType, name: Value, fallback: Value | undefined) => {
    if (strValue(name) === undefined) throw typeError("context variable name must be a str");
    hash32(name);
    return new ContextVar(name, fallback);
  });
  t.method("__repr__(self, /) -> str", (self: ContextVar) => {
    const fallback = self.fallback === undefined ? "" : ` default=${wait(repr(self.fallback))}`;
    return `<ContextVar name=${wait(repr(self.name))}${fallback} at ${address(self)}>`;
  });
  t.method("get(self, default=?, /)", (self: ContextVar, fallback: Value | undefined) => {
    const value = thread().context.values.get(self);
    if (value !== undefined) return value;
    if (fallback !== undefined) return fallback;
    if (self.fallback !== undefined) return self.fallback;
    throw new PyException(lookupErrorType, newTuple([self]));
  });
  t.method("set(self, value, /)", (self: ContextVar, value: Value) => {
    const { context } = thread();
    const token = new Token(context, self, context.values.get(self));
    context.assign(self, value);
    return token;
  });
  t.method("reset(self, token, /)", reset);
  t.generic();
  t.member("name", (self: ContextVar) => self.name);
});

declareMembers(tokenType, (t) => {
  t.doc("What ContextVar.set() returns, to undo it with.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", () => {
    throw runtimeError("Tokens can only be created by ContextVars");
  });
  t.method(
    "__repr__(self, /) -> str",
    (self: Token) => `<Token${self.isUsed ? " used" : ""} var=${wait(repr(self.variable))} at ${address(self)}>`,
  );
  t.value("__hash__", null);
  t.generic();
  t.method("__enter__(self, /)", (self: Token) => self);
  t.method("__exit__(self, type, val, tb, /)", (self: Token) => reset(self.variable, self));
  t.property("var", (self: Token) => self.variable);
  t.property("old_value", (self: Token) => (self.oldValue === undefined ? missing : self.oldValue));
  t.value("MISSING", missing);
});

declareMembers(missingType, (t) => {
  t.method("__repr__(self, /)", () => "<Token.MISSING>");
});

export default function fill(m: ModuleBuilder): void {
  m.function("copy_context()", copyContext, "A copy of the current context.");
  m.types(contextType, contextVarType, tokenType);
}
