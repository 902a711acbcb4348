/** The first `print` in a page, beside Pyodide: `npx tsx bench/embedding/browser.ts`. Each visit has an empty cache. */
import { serveFolders } from "../../scripts/static-server.ts";
import { launch } from "../../tests/browser/chromium.ts";

const ROUNDS = 5;
const site = await serveFolders({
  "/": "bench/embedding",
  "/taipan/": "dist/browser",
  "/pyodide/": "node_modules/pyodide",
});
const browser = await launch();

async function visit(name: string): Promise<{ time: number; bytes: number }> {
  const page = await browser.newPage();
  site.log.length = 0;
  await page.goto(`${site.origin}/?${name}`);
  const time = await page.evaluate<number>("window.printed");
  await page.close();
  return { time, bytes: site.log.reduce((sum, { bytes }) => sum + bytes, 0) };
}

const best = { taipan: { time: Infinity, bytes: 0 }, pyodide: { time: Infinity, bytes: 0 } };
for (let round = 0; round < ROUNDS; round++) {
  for (const name of ["taipan", "pyodide"] as const) {
    const result = await visit(name);
    if (result.time < best[name].time) best[name] = result;
  }
}
for (const [name, { time, bytes }] of Object.entries(best))
  console.log(`${name}: ${Math.round(time)} ms, ${Math.round(bytes / 1000)} KB transferred`);
console.log(`${(best.pyodide.time / best.taipan.time).toFixed(1)} times sooner`);
await browser.close();
site.server.close();
