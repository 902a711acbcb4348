/** The `js` module, which the command line always has. */
import { fillJsModule } from "../embed/js-module.ts";
import { packageLoaders } from "../host/node/packages.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";

export default function fill(m: ModuleBuilder): void {
  fillJsModule(m, packageLoaders());
}
