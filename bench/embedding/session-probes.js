/** One measurement of sessions.ts. It is JavaScript so that no loader is in the process. */
import { readFileSync } from "node:fs";

/** Modules that Monty has too. */
const SNIPPET = `import datetime, json, math, re
json.dumps([re.findall(r"\\d+", "a1 b22"), math.isqrt(99), datetime.date(2026, 1, 2).isoformat()])`;

/** The kernel brings the thread's count up to date when the process's is asked for. */
function threadMs() {
  process.cpuUsage();
  return Number(readFileSync("/proc/thread-self/schedstat", "utf8").split(" ")[0]) / 1e6;
}

async function timed(action) {
  const start = threadMs();
  await action();
  return threadMs() - start;
}

async function microsecondsEach(count, action) {
  action(count);
  return ((await timed(() => action(count))) * 1000) / count;
}

function residentMb() {
  globalThis.gc();
  return process.memoryUsage.rss() / 2 ** 20;
}

const repeated = (action) => (count) => {
  for (let i = 0; i < count; i++) action(i);
};
const add = (a, b) => a + b;
const LOOP = "def loop(add, count):\n  for i in range(count): add(i, 1)\nloop";
const ARRAY = "import array\narray.array('d', range(100_000))";

const taipan = (options) => ({
  sessions: 20,
  async start() {
    const python = await (await import("taipan")).createPython(options);
    await python.runAsync(SNIPPET);
    return python;
  },
  calls(python) {
    const [plus, loop, array] = ["lambda a, b: a + b", LOOP, ARRAY].map((code) => python.run(code));
    return {
      intoPython: repeated((i) => plus(i, 1)),
      intoHost: (count) => loop(add, count),
      array: repeated(() => python.copy(array)),
    };
  },
});

const RUNTIMES = {
  taipan: taipan({}),
  limited: taipan({ limits: { memoryMb: 64, cpuMs: 60_000 } }),
  resumable: taipan({ resumable: true }),
  pyodide: {
    sessions: 2,
    async start() {
      const pyodide = await (await import("pyodide")).loadPyodide();
      pyodide.runPython(SNIPPET);
      return pyodide;
    },
    calls(pyodide) {
      const [plus, loop, array] = ["lambda a, b: a + b", LOOP, ARRAY].map((code) => pyodide.runPython(code));
      return {
        intoPython: repeated((i) => plus(i, 1)),
        intoHost: (count) => loop(add, count),
        array: repeated(() => array.toJs()),
      };
    },
  },
  monty: {
    sessions: 500,
    async start() {
      const monty = await import("@pydantic/monty");
      const repl = new monty.MontyRepl();
      repl.feed(SNIPPET);
      return { monty, repl };
    },
    // It has no proxies: the nearest thing to a call is to run a compiled expression with inputs.
    calls({ monty: { Monty } }) {
      const plus = new Monty("a + b", { inputs: ["a", "b"] });
      const loop = new Monty("for i in range(count): add(i, 1)", { inputs: ["count"] });
      return {
        intoPython: repeated((a) => plus.run({ inputs: { a, b: 1 } })),
        intoHost: (count) => loop.run({ inputs: { count }, externalFunctions: { add } }),
      };
    },
  },
};

async function measure({ sessions, start, calls }) {
  const kept = [];
  const more = async () => {
    for (let i = 0; i < sessions; i++) kept.push(await start());
  };
  const first = await timed(async () => kept.push(await start()));
  await more();
  const before = residentMb();
  const further = (await timed(more)) / sessions;
  const figures = { first, further, memory: (residentMb() - before) / sessions };
  for (const [name, action] of Object.entries(calls(kept[0])))
    figures[name] = await microsecondsEach(name === "array" ? 100 : 30_000, action);
  return figures;
}

async function fifty() {
  const { createPython } = await import("taipan");
  const work = `import collections, dataclasses, datetime, decimal, json, re, statistics
@dataclasses.dataclass
class Point: x: int
total = sum(i * i % 7 for i in range(300_000))
len(json.dumps([dataclasses.asdict(Point(i)) for i in range(500)]))`;
  let [stall, last] = [0, threadMs()];
  const look = () => {
    const now = threadMs();
    [stall, last] = [Math.max(stall, now - last), now];
  };
  const timer = setInterval(look, 1);
  await Promise.all(Array.from({ length: 50 }, async () => (await createPython()).runAsync(work)));
  look();
  clearInterval(timer);
  return { stall };
}

console.log(JSON.stringify(await (process.argv[2] === "fifty" ? fifty() : measure(RUNTIMES[process.argv[2]]))));
