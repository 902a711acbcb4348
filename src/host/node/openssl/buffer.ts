// OpenSSL's memory BIO.

import type { TlsBuffer } from "../../tls.ts";
import { declare, type Pointer } from "../libc/foreign.ts";
import { created, done, freeing } from "./errors.ts";

const c = declare({
  BIO_s_mem: "void*()",
  BIO_new: "void*(void*)",
  BIO_free: "int(void*)",
  BIO_up_ref: "int(void*)",
  BIO_read: "int(void*, void*, int)",
  BIO_write: "int(void*, void*, int)",
  BIO_ctrl: "long(void*, int, long, void*)",
});

const BIO_CTRL_PENDING = 10;
const BIO_C_SET_BUF_MEM_EOF_RETURN = 130;

const freeBio = (address: Pointer) => (): void => void c.BIO_free(address);

export class MemoryBuffer implements TlsBuffer {
  readonly address = created(c.BIO_new(c.BIO_s_mem()));

  constructor() {
    freeing.register(this, freeBio(this.address));
  }

  get size(): number {
    return c.BIO_ctrl(this.address, BIO_CTRL_PENDING, 0, null);
  }

  read(into: Uint8Array): number {
    return into.length === 0 ? 0 : Math.max(0, c.BIO_read(this.address, into, into.length));
  }

  write(data: Uint8Array): void {
    if (data.length > 0) done(c.BIO_write(this.address, data, data.length));
  }

  end(): void {
    c.BIO_ctrl(this.address, BIO_C_SET_BUF_MEM_EOF_RETURN, 0, null);
  }

  /** A reference for a session to own. */
  share(): Pointer {
    c.BIO_up_ref(this.address);
    return this.address;
  }
}
