/**
 * A code tool for an AI agent. The model's code may look up orders freely, but a refund needs a person's approval, which
 * may take days. So the session is saved, the process ends, and a later one goes on with the answer:
 *
 *     npx tsx examples/agent-tool.ts session.bin
 *     npx tsx examples/agent-tool.ts session.bin yes
 */
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { createPython, LimitError, type Python, PythonError, type PythonOptions, resumePython } from "taipan";

const MODELS_CODE = `
import shop
late = [order for order in shop.orders() if order["days_late"] > 7]
print(f"{len(late)} of the orders came late")
refunded = [order["id"] for order in late if shop.refund(order["id"], order["price"] / 2)]
f"refunded: {refunded}"`;

const ORDERS = [
  { id: "A1", price: 30, days_late: 0 },
  { id: "B2", price: 45, days_late: 12 },
];

const [sessionFile = "session.bin", ...answers] = process.argv.slice(2);
const isResuming = answers.length > 0;
let python: Python;

/** If the session is saved while this has not answered, it is called again after resuming. */
function refund(id: string, amount: number): boolean {
  if (answers.length > 0) return answers.shift() === "yes";
  writeFileSync(sessionFile, python.save());
  console.log(`Refund ${amount} for order ${id}? Run this again with "${sessionFile} yes" or "${sessionFile} no".`);
  process.exit(0);
}

const options: PythonOptions = {
  resumable: true,
  modules: { shop: { orders: async () => ORDERS, refund } },
  limits: { cpuMs: 10_000, memoryMb: 128, outputBytes: 100_000 },
};

/** A traceback is the most useful thing that a model can be told. */
async function replyToModel(result: Promise<unknown>): Promise<string> {
  try {
    return String(await result);
  } catch (error) {
    if (error instanceof PythonError || error instanceof LimitError) return error.traceback;
    throw error;
  }
}

if (isResuming) {
  const resumed = await resumePython(readFileSync(sessionFile), options);
  python = resumed.python;
  console.log(await replyToModel(resumed.pending[0]));
  rmSync(sessionFile);
} else {
  python = await createPython(options);
  console.log(await replyToModel(python.runAsync(MODELS_CODE)));
}
