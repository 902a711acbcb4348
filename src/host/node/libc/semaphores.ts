// Named semaphores, which `multiprocessing` builds its locks on.

import { O_CREAT, O_EXCL } from "../../file-constants.ts";
import { HostError } from "../../host.ts";
import type { Semaphore, Semaphores } from "../../posix.ts";
import { checkedTransfer } from "./descriptors.ts";
import { checked, cString, declare, errno, type Pointer } from "./foreign.ts";

const c = declare({
  sem_open: "void*(void*, int, uint, uint)",
  sem_close: "int(void*)",
  sem_unlink: "int(void*)",
  sem_trywait: "int(void*)",
  sem_post: "int(void*)",
  sem_getvalue: "int(void*, void*)",
});

const closing = new FinalizationRegistry<Pointer>((address) => c.sem_close(address));

export const semaphores: Semaphores = {
  open(name, initial) {
    const address = c.sem_open(cString(name), initial === undefined ? 0 : O_CREAT | O_EXCL, 0o600, initial ?? 0);
    if (address === null) throw new HostError(errno());
    const semaphore: Semaphore = {
      tryWait: () => checkedTransfer(c.sem_trywait(address)) === 0,
      post: () => void checked(c.sem_post(address)),
      value() {
        const value = new Int32Array(1);
        checked(c.sem_getvalue(address, value));
        return value[0];
      },
    };
    closing.register(semaphore, address);
    return semaphore;
  },
  unlink: (name) => void checked(c.sem_unlink(cString(name))),
};
