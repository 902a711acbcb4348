/**
 * Has the Zstandard package start without a promise, so that its first use can be where Python cannot wait for one.
 * Its WebAssembly is inside it, and only its start-up code is asynchronous. Its version is pinned.
 */
import type { Plugin } from "rolldown";

const CHANGES = [
  ["async function On(", "function On("],
  ["async function z(", "function z("],
  ["s=await rr(Y,D,t)", "s={instance:new WebAssembly.Instance(new WebAssembly.Module(Y),t)}"],
  ["Er=await z()", "Er=z()"],
  ["Le().then(a=>new n(a))", "new n(Le())"],
];

function rewrite(source: string): string {
  for (const [before, after] of CHANGES) {
    if (source.split(before).length !== 2) throw new Error(`@hpcc-js/wasm-zstd no longer has just one ${before}`);
    source = source.replace(before, after);
  }
  return source;
}

export const zstdAtOnce: Plugin = {
  name: "zstd-at-once",
  transform: { filter: { id: /wasm-zstd.dist.index\.js$/ }, handler: rewrite },
};
