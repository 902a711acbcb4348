/** `ssl.MemoryBIO`. */
import { declareMembers, defineType, PyObject } from "../../objects/model/object.ts";
import { PyBytes } from "../../objects/model/values.ts";
import { sslError, tlsCall } from "./library.ts";

export class MemoryBio extends PyObject {
  readonly buffer = tlsCall((tls) => tls.newBuffer());
  hasEnded = false;
}
export const memoryBioType = defineType("_ssl.MemoryBIO", MemoryBio);

declareMembers(memoryBioType, (t) => {
  t.doc("Encrypted bytes on their way into or out of an SSLObject.");
  t.classMethod("__new__(cls, /)", () => new MemoryBio());
  t.property("pending", (self: MemoryBio) => self.buffer.size);
  t.property("eof", (self: MemoryBio) => self.hasEnded && self.buffer.size === 0);
  t.method("read(self, size: int32 = -1, /)", ({ buffer }: MemoryBio, size: number) => {
    const data = new Uint8Array(size < 0 ? buffer.size : Math.min(size, buffer.size));
    buffer.read(data);
    return new PyBytes(data);
  });
  t.method("write(self, b: buffer, /)", (self: MemoryBio, data: Uint8Array) => {
    if (self.hasEnded) throw sslError("cannot write() after write_eof()");
    tlsCall(() => self.buffer.write(data));
    return data.length;
  });
  t.method("write_eof(self, /)", (self: MemoryBio) => {
    self.hasEnded = true;
    self.buffer.end();
  });
});
