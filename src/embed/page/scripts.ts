/** `dist/browser/scripts.js`: runs the page's `<script type="text/python">` elements in order, in one interpreter. */
import type * as Taipan from "../index.ts";
import { turtleCanvas, turtleModules } from "./turtle.ts";

async function sourceOf({ src, text }: HTMLScriptElement): Promise<string> {
  if (src === "") return text;
  const response = await fetch(src);
  if (!response.ok) throw new Error(`cannot load ${src}: status ${response.status}`);
  return response.text();
}

const { createPython } = (await import(new URL("taipan.js", import.meta.url).href)) as typeof Taipan;
const canvas = document.querySelector<HTMLCanvasElement>("canvas#turtle") ?? document.createElement("canvas");
const { port } = turtleCanvas(canvas, () => canvas.isConnected || document.body.append(canvas));
// The page's own Python is trusted as its JavaScript is.
const python = await createPython({
  js: true,
  modules: turtleModules(port),
  stdin: () => prompt()?.concat("\n") ?? null,
});
for (const script of document.querySelectorAll<HTMLScriptElement>('script[type="text/python"]')) {
  try {
    await python.runAsync(await sourceOf(script), { filename: script.src || "<script>", live: true });
  } catch (error) {
    console.error((error as Taipan.PythonError).traceback ?? error);
  }
}
