/** Async generators. Each step is an awaitable that drives the frame until it yields an AsyncYield. */
import {
  generatorExitType,
  isError,
  newError,
  type PyException,
  runtimeError,
  stopAsyncIterationType,
  stopIteration,
  stopIterationType,
  toPythonError,
} from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type Value, withType } from "../../objects/model/object.ts";
import { perInterpreter } from "../../objects/model/state.ts";
import { call1 } from "../../objects/protocol/call.ts";
import { type Outcome, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { FrameState } from "../frame.ts";
import { running, type CallStack } from "../stack.ts";
import { closeIfAbandoned } from "./abandonment.ts";
import { checkThrowArguments, declareIntrospection, thrownException } from "./generator-types.ts";
import { AsyncYield, asyncGeneratorType, type PyAsyncGenerator } from "./generator.ts";

const hooksByThread = perInterpreter(() => new WeakMap<CallStack, { firstiter: Value; finalizer: Value }>());

/** `sys.set_asyncgen_hooks`, for the running thread. */
export function asyncGeneratorHooks(): { firstiter: Value; finalizer: Value } {
  const hooks = hooksByThread();
  if (!hooks.has(running.stack)) hooks.set(running.stack, { firstiter: null, finalizer: null });
  return hooks.get(running.stack)!;
}

class Step extends PyObject {
  state: "new" | "started" | "closed" = "new";

  constructor(
    readonly generator: PyAsyncGenerator,
    readonly method: "asend" | "athrow" | "aclose",
    readonly args: readonly Value[],
  ) {
    super();
  }

  /** The first step of a generator tells the event loop of it. */
  announced(): Resumable<this> {
    const { generator } = this;
    if (generator.hasCalledHooks) return this;
    generator.hasCalledHooks = true;
    const { firstiter, finalizer } = asyncGeneratorHooks();
    generator.finalizer = finalizer;
    closeIfAbandoned(generator);
    if (firstiter !== null) wait(call1(firstiter, generator));
    return this;
  }

  send(value: Value): Resumable {
    const { generator, method } = this;
    this.checkOpen();
    if (method !== "asend" && generator.frame.state === FrameState.Finished) throw this.closing(stopIteration());
    if (this.state === "started") return this.drive(() => generator.send(value));
    this.checkIdle();
    if (method === "asend") return this.drive(() => generator.send(value ?? this.args[0]));
    if (generator.isClosed) throw this.closing(newError(stopAsyncIterationType));
    if (value !== null) throw runtimeError("can't send non-None value to a just-started coroutine");
    if (method === "aclose") generator.isClosed = true;
    const args = method === "aclose" ? [generatorExitType] : this.args;
    return this.drive(() => generator.throw(wait(thrownException(args)), args, false));
  }

  throw(args: readonly Value[]): Resumable {
    this.checkOpen();
    if (this.state === "new") this.checkIdle();
    return this.drive(() => this.generator.throw(wait(thrownException(args)), args));
  }

  close(): Resumable {
    if (this.state === "closed") return null;
    try {
      wait(this.throw([generatorExitType]));
    } catch (thrown) {
      const error = toPythonError(thrown);
      if (![stopIterationType, stopAsyncIterationType, generatorExitType].some((type) => isError(error, type)))
        throw error;
      return null;
    }
    throw runtimeError("coroutine ignored GeneratorExit");
  }

  private checkOpen(): void {
    if (this.state !== "closed") return;
    throw runtimeError(
      `cannot reuse already awaited ${this.method === "asend" ? "__anext__()/asend()" : "aclose()/athrow()"}`,
    );
  }

  private checkIdle(): void {
    if (!this.generator.isBusy) return;
    throw this.closing(
      runtimeError(`${this.method === "asend" ? "anext" : this.method}(): asynchronous generator is already running`),
    );
  }

  private closing(error: PyException): PyException {
    this.state = "closed";
    return error;
  }

  private drive(action: () => Resumable<Outcome>): Resumable {
    const { generator } = this;
    this.state = "started";
    generator.isBusy = true;
    const end = (error: PyException): never => {
      generator.isBusy = false;
      const hasEnded = isError(error, stopAsyncIterationType) || isError(error, generatorExitType);
      if (hasEnded) generator.isClosed = true;
      throw this.closing(hasEnded && this.method === "aclose" ? stopIteration() : error);
    };
    let item: Outcome;
    try {
      item = wait(action());
    } catch (thrown) {
      return end(toPythonError(thrown));
    }
    if (item === undefined) return end(newError(stopAsyncIterationType));
    if (!(item instanceof AsyncYield)) return item;
    return end(
      this.method === "aclose" ? runtimeError("async generator ignored GeneratorExit") : stopIteration(item.value),
    );
  }
}

const sendStepType = defineType("async_generator_asend", Step);
const throwStepType = defineType("async_generator_athrow", class extends PyObject {});

for (const type of [sendStepType, throwStepType]) {
  declareMembers(type, (t) => {
    t.method("__await__(self, /)", (self: Step) => self);
    t.method("__iter__(self, /)", (self: Step) => self);
    t.method("__next__(self, /)", (self: Step) => self.send(null));
    t.method("send(self, value, /)", (self: Step, value: Value) => self.send(value));
    t.method("throw(self, /, *args)", (self: Step, args: Value[]) => {
      wait(checkThrowArguments("throw", args));
      return self.throw(args);
    });
    t.method("close(self, /)", (self: Step) => self.close());
  });
}

declareMembers(asyncGeneratorType, (t) => {
  declareIntrospection(t, "ag", "AGEN", "await");
  t.property("ag_running", (self: PyAsyncGenerator) => self.isBusy);
  t.method("__aiter__(self, /)", (self: Value) => self);
  t.method("__anext__(self, /)", (self: PyAsyncGenerator) => new Step(self, "asend", [null]).announced());
  t.method("asend(self, value, /)", (self: PyAsyncGenerator, value: Value) =>
    new Step(self, "asend", [value]).announced(),
  );
  t.method("athrow(self, /, *args)", (self: PyAsyncGenerator, args: Value[]) => {
    wait(checkThrowArguments("athrow", args));
    return withType(wait(new Step(self, "athrow", args).announced()), throwStepType);
  });
  t.method("aclose(self, /)", (self: PyAsyncGenerator) =>
    withType(wait(new Step(self, "aclose", []).announced()), throwStepType),
  );
});
