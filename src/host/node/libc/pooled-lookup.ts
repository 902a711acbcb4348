// `getaddrinfo` on a thread of libuv's, for musl and for glibc before 2.34, which have no `getaddrinfo_a` in libc.

import { openingRuntimeDescriptors } from "../runtime-descriptors.ts";
import { callback, declare, type Pointer, succeeded } from "./foreign.ts";

const c = declare({
  calloc: "void*(size_t, size_t)",
  free: "void(void*)",
  uv_loop_size: "size_t()",
  uv_loop_init: "int(void*)",
  uv_run: "int(void*, int)",
  uv_req_size: "size_t(int)",
  uv_getaddrinfo: "int(void*, void*, void*, void*, void*, void*)",
});

const UV_GETADDRINFO = 8;
const UV_RUN_NOWAIT = 2;
const EAI_NONAME = -2;
/** libc's codes for libuv's, which count down from -3000. */
const CODES = [-9, -3, -1, -101, -4, -6, -10, -5, -2, -12, -8, -7];

export interface Answer {
  code: number;
  records: Pointer | null;
}

const answers = new Map<Pointer, Answer>();
const state: { loop?: { address: Pointer; onAnswer: Pointer } } = {};

const answerOf = (status: number, records: Pointer | null): Answer => ({
  code: status === 0 ? 0 : (CODES[-3000 - status] ?? EAI_NONAME),
  records,
});

/** A loop of its own can be turned at any time, as Node's cannot. */
function createLoop(): NonNullable<typeof state.loop> {
  const address = c.calloc(1, c.uv_loop_size())!;
  openingRuntimeDescriptors(() => succeeded(-c.uv_loop_init(address)));
  const onAnswer = callback("void (void*, int, void*)", (request: Pointer, status: number, records: Pointer | null) => {
    answers.set(request, answerOf(status, records));
  });
  return { address, onAnswer };
}

/** Gives a function to ask until it has the answer. */
export function lookUpInPool(
  host: Uint8Array,
  service: Uint8Array | null,
  hints: Uint8Array,
): () => Answer | undefined {
  const loop = (state.loop ??= createLoop());
  const request = c.calloc(1, c.uv_req_size(UV_GETADDRINFO))!;
  const status = c.uv_getaddrinfo(loop.address, request, loop.onAnswer, host, service, hints);
  if (status !== 0) answers.set(request, answerOf(status, null));
  return () => {
    c.uv_run(loop.address, UV_RUN_NOWAIT);
    const answer = answers.get(request);
    if (answers.delete(request)) c.free(request);
    return answer;
  };
}
