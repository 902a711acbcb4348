/** One measurement of node.ts. It is JavaScript so that no loader is in the process. */

async function timed(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

async function taipan(options) {
  const { createPython } = await import("taipan");
  (await createPython(options)).run("1 + 1");
}

async function heapAfter(count) {
  const { createPython } = await import("taipan");
  for (let i = 0; i < count; i++)
    (await createPython()).run("class Point: pass\npoints = [Point() for _ in range(2000)]");
  for (let i = 0; i < 4; i++) await new Promise((resolve) => setTimeout(resolve, 50, globalThis.gc()));
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return Math.round((heapUsed + arrayBuffers) / 1024);
}

const probes = {
  pyodide: async () => [await timed(async () => (await (await import("pyodide")).loadPyodide()).runPython("1 + 1"))],
  isolated: async () => [await timed(() => taipan({ isolated: true }))],
  async taipan() {
    const times = [];
    for (let i = 0; i < 21; i++) times.push(await timed(taipan));
    return [times.shift(), times.reduce((sum, time) => sum + time) / times.length];
  },
  // The first thousand let the engine compile what it will, which takes about a megabyte.
  heap: async () => [await heapAfter(1000), await heapAfter(1000)],
};

console.log((await probes[process.argv[2]]()).join(" "));
