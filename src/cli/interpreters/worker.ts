/** The thread of an interpreter that `concurrent.interpreters` made. */
import { createNodeHost } from "../../host/node/host.ts";
import { jitFor } from "../jit.ts";
import { systemModules } from "../system-modules.ts";
import { shutDown, startUp } from "../../modules/start-up.ts";
import { toPythonError } from "../../objects/model/errors.ts";
import { current } from "../../objects/model/state.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { importFrom, call } from "../../objects/protocol/call.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { createInterpreter } from "../../vm/runtime.ts";
import { plainTraceback } from "../../vm/reporting.ts";
import { runMainThread } from "../../vm/threads/scheduler.ts";
import { extensionsFor, hostingModule } from "../extensions.ts";
import type { Role } from "./hub.ts";
import { fillHubModule } from "./module.ts";

function session(): Resumable<boolean> {
  wait(startUp());
  wait(call(wait(importFrom("_interpreters", "_serve")), []));
  return shutDown();
}

export async function runInterpreter({ id, end, settings }: Role): Promise<void> {
  current.interpreter = createInterpreter({
    ...settings,
    isSubinterpreter: true,
    host: await createNodeHost(),
    extensions: extensionsFor(id!),
    jit: jitFor(settings.jit),
    nativeModules: {
      ...(await systemModules()),
      js: () => import("../js.ts"),
      _hosting: hostingModule(id!),
      _interphub: () => ({ default: (m: ModuleBuilder) => fillHubModule(m, id!, end) }),
    },
  });
  try {
    await runMainThread(() => session());
  } catch (thrown) {
    throw new Error(
      barrier(() => plainTraceback(toPythonError(thrown))),
      { cause: thrown },
    );
  }
  // In a worker this ends only the thread.
  process.exit();
}
