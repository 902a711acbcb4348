/** `PickleBuffer`. */
import { BufferFlags, PyMemoryView, viewOf } from "../../objects/buffer/view.ts";
import { isBuffer } from "../../objects/buffer/buffer.ts";
import { bufferError, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, typeName, type Value } from "../../objects/model/object.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

export class PickleBuffer extends PyObject {
  constructor(private readonly held: PyMemoryView) {
    super();
  }

  get view(): PyMemoryView {
    if (this.held.isReleased) throw valueError("operation forbidden on released PickleBuffer object");
    return this.held;
  }

  /** Its memory as plain bytes, or undefined if that has gaps. */
  raw(): PyMemoryView | undefined {
    const { view } = this;
    if (!view.isContiguous("A")) return undefined;
    return new PyMemoryView(view.source, view.isReadOnly, "B", 1, view.offset, [view.byteLength], [1]);
  }

  release(): Resumable<void> {
    return this.held.release();
  }
}

export const pickleBufferType = defineType("pickle.PickleBuffer", PickleBuffer, { hasWeakref: true });

declareMembers(pickleBufferType, (t) => {
  t.doc("A buffer that pickle may hand over out of band, without a copy.");
  t.classMethod("__new__(cls, buffer, /)", (_cls: PyType, buffer: Value) => {
    if (!isBuffer(buffer)) throw typeError(`a bytes-like object is required, not '${typeName(buffer)}'`);
    return new PickleBuffer(wait(viewOf(buffer)));
  });
  t.method("__buffer__(self, flags: int32, /)", (self: PickleBuffer, flags: BufferFlags) => viewOf(self.view, flags));
  t.method("__release_buffer__(self, buffer, /)", (_self: Value, view: Value) =>
    view instanceof PyMemoryView ? view.release() : null,
  );
  t.method("raw(self, /)", (self: PickleBuffer) => {
    const raw = self.raw();
    if (raw === undefined) throw bufferError("cannot extract raw buffer from non-contiguous buffer");
    return raw;
  });
  t.method("release(self, /)", (self: PickleBuffer) => self.release());
});
