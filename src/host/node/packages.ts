/** Loading JavaScript packages for the `js` module, as a script in the working folder would. */
import { createRequire } from "node:module";

export function packageLoaders(): Record<string, unknown> {
  const require = createRequire(`${process.cwd()}/script.js`);
  return { require };
}
