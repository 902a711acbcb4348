/** `npm run playground [PORT]`: builds the playground, and serves it. */
import { buildPlayground, PLAYGROUND } from "./build/playground.ts";
import { serveFolders } from "./static-server.ts";

const port = Number(process.argv[2] ?? 8000);
await buildPlayground();
try {
  console.log(`The playground is at ${(await serveFolders({ "/": PLAYGROUND }, port)).origin}/`);
} catch (error) {
  console.error(`Cannot serve on that port (${(error as Error).message}). Try another: npm run playground 8001`);
  process.exitCode = 1;
}
