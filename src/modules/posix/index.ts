/** `posix`: the operating system. */
import * as flag from "../../host/file-constants.ts";
import { osErrorType } from "../../objects/model/errors.ts";
import { current } from "../../objects/model/state.ts";
import { PyList } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { declareDescriptors } from "./descriptors.ts";
import { declareDirectories } from "./directories.ts";
import { declareEnvironment } from "./environment.ts";
import { declareLinux } from "./linux.ts";
import { declareMetadata } from "./metadata.ts";
import { declareNames } from "./names.ts";
import { declareChildren } from "./children.ts";
import { declarePathParts } from "./path-parts.ts";
import { declarePipes } from "./pipes.ts";
import { declareProcesses } from "./processes.ts";
import { declareSettings } from "./settings.ts";
import { declareStatus } from "./status.ts";
import { declareTerminals } from "./terminals.ts";

/** From these, `os` works out which functions take a descriptor, `dir_fd` or `follow_symlinks`. */
const BY_DESCRIPTOR = "FCHMOD FCHOWN FTRUNCATE FUTIMENS LCHOWN LSTAT LUTIMES";
const BY_DIRECTORY =
  "FACCESSAT FCHDIR FCHMODAT FCHOWNAT FDOPENDIR FSTATAT FSTATVFS LINKAT MKDIRAT OPENAT READLINKAT RENAMEAT " +
  "SYMLINKAT UNLINKAT UTIMENSAT";

export default function fill(m: ModuleBuilder): void {
  m.doc("The operating system's calls. Use them through the os module.");
  m.value("error", osErrorType);
  for (const [name, value] of Object.entries(flag)) if (/^O_|_OK$/.test(name)) m.value(name, value);
  m.values({ O_NDELAY: flag.O_NONBLOCK, O_RSYNC: flag.O_SYNC, O_FSYNC: flag.O_SYNC, ST_RDONLY: 1, ST_NOSUID: 2 });
  const abilities = current.interpreter.host.isPortable ? BY_DESCRIPTOR : `${BY_DESCRIPTOR} ${BY_DIRECTORY}`;
  m.value("_have_functions", new PyList(abilities.split(" ").map((name) => `HAVE_${name}`)));
  declareEnvironment(m);
  declareStatus(m);
  declareDirectories(m);
  declareNames(m);
  declareMetadata(m);
  declareDescriptors(m);
  declarePathParts(m);
  declarePipes(m);
  declareTerminals(m);
  declareProcesses(m);
  declareChildren(m);
  declareSettings(m);
  declareLinux(m);
}
