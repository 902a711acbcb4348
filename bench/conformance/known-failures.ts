/** The listed tests that Taipan does not pass. Each line of the file is a module, a test and a reason, apart by tabs. */
import { readFileSync, writeFileSync } from "node:fs";

const FILE = new URL("known-failures.tsv", import.meta.url);
/** A reason that starts so marks a test that passes on some runs. */
const UNSTEADY = "sometimes";

export interface Comparison {
  readonly broken: string[];
  readonly mended: string[];
}

/** From "module<TAB>test" to the reason. */
function readKnownFailures(): Map<string, string> {
  const lines = readFileSync(FILE, "utf8").split(/\r?\n/).filter(Boolean);
  return new Map(
    lines.map((line) => line.split("\t")).map(([module, test, reason = ""]) => [`${module}\t${test}`, reason]),
  );
}

/** `results` says for each "module<TAB>test" that was run whether it passed. */
export function compareWithKnown(results: Map<string, boolean>): Comparison {
  const known = readKnownFailures();
  const tests = [...results.keys()].sort();
  return {
    broken: tests.filter((test) => !results.get(test) && !known.has(test)),
    mended: tests.filter((test) => results.get(test) && known.get(test)?.startsWith(UNSTEADY) === false),
  };
}

export function recordKnown({ broken, mended }: Comparison): void {
  const known = readKnownFailures();
  for (const test of mended) known.delete(test);
  for (const test of broken) known.set(test, "");
  const lines = Array.from(known, ([test, reason]) => `${`${test}\t${reason}`.trimEnd()}\n`);
  writeFileSync(FILE, lines.sort().join(""));
}
