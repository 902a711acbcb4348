/** Terminals and pseudo-terminals. */
import { O_CLOEXEC } from "../../host/file-constants.ts";
import type { Value } from "../../objects/model/object.ts";
import { PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { wait } from "../../objects/protocol/suspension.ts";
import { newStructSequence } from "../../objects/tuple/struct-sequence.ts";
import { terminalSizeType } from "./environment.ts";
import { fromHostText, toDescriptor } from "./paths.ts";
import { integerCall, systemCall } from "./system.ts";
import { despiteDropped } from "../io/open-files.ts";

export function declareTerminals(m: ModuleBuilder): void {
  m.function("get_terminal_size(fd: int32 = 1, /)", (fd: number) =>
    newStructSequence(
      terminalSizeType,
      systemCall(({ terminals }) => terminals.size(fd)),
    ),
  );
  m.function(
    "openpty()",
    () => new PyTuple(wait(despiteDropped(() => systemCall(({ terminals }) => terminals.openPair())))),
  );
  m.function("posix_openpt(oflag: int32, /)", (flags: number) => integerCall("posix_openpt", flags | O_CLOEXEC));
  for (const name of ["grantpt", "unlockpt", "login_tty"] as const)
    m.function(`${name}(fd, /)`, (fd: Value) => void integerCall(name, wait(toDescriptor(fd))));
  m.function("ptsname(fd, /)", (given: Value) => {
    const fd = wait(toDescriptor(given));
    return fromHostText(systemCall(({ terminals }) => terminals.nameOfPeer(fd)));
  });
  m.function("ttyname(fd: int32, /)", (fd: number) =>
    fromHostText(systemCall(({ terminals }) => terminals.nameOf(fd))),
  );
  m.function("ctermid()", () => "/dev/tty");
  m.function("tcgetpgrp(fd: int32, /)", (fd: number) => integerCall("tcgetpgrp", fd));
  m.function(
    "tcsetpgrp(fd: int32, pgid: int32, /)",
    (fd: number, group: number) => void integerCall("tcsetpgrp", fd, group),
  );
  // The REPL asks. Only C code, such as Tk's, can install such a hook.
  m.function("_is_inputhook_installed()", () => false);
}
