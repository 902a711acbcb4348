/**
 * `_tracemalloc`. The engine does not tell of allocations, so this compares a census with the one that was taken at
 * `start`, by the sizes of `sys.getsizeof`. The peak is sampled, whenever the heap has grown by a part of it. Nothing is
 * known of where an object was made.
 */
import { type Tally, takeCensus } from "../objects/lifetime/census.ts";
import type { HeapWatcher } from "../objects/lifetime/heap.ts";
import { declaredSize, nominalSize } from "../objects/lifetime/sizes.ts";
import { valueError } from "../objects/model/errors.ts";
import { Instance } from "../objects/model/instance.ts";
import type { PyObject, Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { newTuple, PyList } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { type Resumable, setAside, wait } from "../objects/protocol/suspension.ts";
import { interpreterRoots } from "../vm/roots.ts";

const MOST_FRAMES = 65_535;
/** How many times as long as a census took the program runs before the next. */
const REST_FACTOR = 2;
/** Storage beyond this, in an object whose type declares no size, is its content. */
const USUAL_STORAGE = 1024;
const SAMPLE_MS = 1;
const LEAST_GROWTH = 256 * 1024;
/** A Set cannot grow much further, so scalars past this many are all taken to be different. */
const MOST_SCALARS = 2 ** 23;

type Scalar = string | number | bigint;

function sizeOf(object: PyObject, storage: number): number {
  const isUndeclared = storage > USUAL_STORAGE && declaredSize(object) === undefined;
  // CPython's getsizeof leaves an instance's values out, but its tracemalloc does not.
  return isUndeclared ? storage : nominalSize(object) + (object instanceof Instance ? 32 + 8 * object.shape.size : 0);
}

/** Calls `visit` once for each object, and for each different str or int that CPython would allocate. */
function census(visit: (value: PyObject | Scalar, size: number) => void): void {
  const met = new Set<Scalar>();
  const tally: Tally = {
    object(object, storage) {
      if (object !== null) visit(object, sizeOf(object, storage));
      return false;
    },
    scalar(value) {
      if (typeof value === "number" && value >= -5 && value <= 1024) return;
      if (met.has(value)) return;
      if (met.size < MOST_SCALARS) met.add(value);
      visit(value, typeof value === "string" ? 41 + value.length : nominalSize(value));
    },
  };
  takeCensus(interpreterRoots(), tally);
}

class Tracer implements HeapWatcher {
  current = 0;
  peak = 0;
  private readonly oldSizes = new WeakMap<PyObject, number>();
  private readonly oldScalars = new Set<Scalar>();
  private lookDue = 0;
  private heapBytes = 0;
  private growth = 0;

  constructor(public frames: number) {
    census((value, size) => {
      if (typeof value === "object") this.oldSizes.set(value, size);
      else if (this.oldScalars.size < MOST_SCALARS) this.oldScalars.add(value);
    });
    this.heapBytes = current.interpreter.host.heapBytes?.() ?? 0;
  }

  /** The size of each thing that is new, or what an old one has grown by. */
  traces(): number[] {
    const start = performance.now();
    const sizes: number[] = [];
    census((value, size) => {
      const old = typeof value === "object" ? (this.oldSizes.get(value) ?? 0) : this.oldScalars.has(value) ? size : 0;
      if (size > old) sizes.push(size - old);
    });
    this.current = sizes.reduce((sum, size) => sum + size, 0);
    this.peak = Math.max(this.peak, this.current);
    this.growth = 0;
    this.heapBytes = current.interpreter.host.heapBytes?.() ?? 0;
    this.lookDue = performance.now() + REST_FACTOR * (performance.now() - start) * Number(this.current < this.peak);
    return sizes;
  }

  wantsCensus(now: number): boolean {
    if (now < this.lookDue) return false;
    this.lookDue = now + SAMPLE_MS;
    const used = current.interpreter.host.heapBytes?.() ?? this.heapBytes + LEAST_GROWTH;
    this.growth += Math.max(0, used - this.heapBytes);
    this.heapBytes = used;
    return this.growth > Math.max(LEAST_GROWTH, this.peak * 1.2 - this.current);
  }

  takeCensus(): void {
    this.traces();
  }

  /** It may be gone by the next census. */
  beforeAllocation(bytes: number): void {
    this.peak = Math.max(this.peak, this.current + bytes);
  }

  checkSize(): void {}
}

export default function fill(m: ModuleBuilder): void {
  const { heapWatchers } = current.interpreter;
  let tracer: Tracer | null = null;
  const stop = (): void => {
    if (tracer !== null) heapWatchers.splice(heapWatchers.indexOf(tracer), 1);
    tracer = null;
  };
  const restart = (frames: number): Resumable<void> => {
    wait(setAside());
    stop();
    heapWatchers.push((tracer = new Tracer(frames)));
  };
  const traces = (): Resumable<number[]> => {
    wait(setAside());
    return tracer?.traces() ?? [];
  };

  m.doc("Measuring the memory that Python's objects take.");
  m.function(
    "start(nframe: int32 = 1, /)",
    (frames: number) => {
      if (frames < 1 || frames > MOST_FRAMES)
        throw valueError(`the number of frames must be in range [1; ${MOST_FRAMES}]`);
      if (tracer === null) wait(restart(frames));
    },
    "Begin to count what is allocated from now on.",
  );
  m.function("stop()", stop, "Stop counting, and forget what was counted.");
  m.function("is_tracing()", () => tracer !== null, "Whether start() has been called, and stop() not since.");
  m.function("clear_traces()", () => (tracer === null ? undefined : restart(tracer.frames)), "Count from zero again.");
  m.function("get_traceback_limit()", () => tracer?.frames ?? 1, "The number of frames that start() was given.");
  m.function(
    "get_traced_memory()",
    () => {
      wait(traces());
      return newTuple([tracer?.current ?? 0, tracer?.peak ?? 0]);
    },
    "The size of what has been allocated and is still held, and the greatest that has been seen of that.",
  );
  m.function(
    "reset_peak()",
    () => {
      wait(traces());
      if (tracer !== null) tracer.peak = tracer.current;
    },
    "Make the present size the peak.",
  );
  m.function("get_tracemalloc_memory()", () => 0, "Zero: no traces are stored.");
  m.function("_get_traces()", () => {
    const unknown = newTuple([newTuple(["<unknown>", 0])]);
    return new PyList(wait(traces()).map((size): Value => newTuple([0, size, unknown, 1])));
  });
  m.function("_get_object_traceback(obj, /)", () => null);
}
