/** Parsing arguments and building values. */
import { PyDict } from "../../objects/dict/dict.ts";
import { systemError, typeError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { strValue } from "../../objects/model/text.ts";
import { api, badCall, type Body, type Variadic } from "../declare.ts";
import { buildValue } from "../formats/build.ts";
import { parseObject, parseTuple, parseWithKeywords } from "../formats/parse.ts";
import { Family, isOfFamily, sizeFieldOf } from "../heap.ts";
import { tupleItemAt } from "../layouts/tuples.ts";
import { writeWord } from "../memory.ts";
import type { Address } from "../native.ts";

/** Before 3.13, `PY_SSIZE_T_CLEAN` made a binary use another name. */
export function apiWithOldName(prototype: string, body: Body): void {
  api(prototype, body);
  api(prototype.replace(/(\w+)\(/, "_$1_SizeT("), body);
}

apiWithOldName("int PyArg_Parse(object?, text, ...) or 0", parseObject);
apiWithOldName("int PyArg_ParseTuple(raw, text, ...) or 0", parseTuple);
apiWithOldName("int PyArg_VaParse(raw, text, va_list) or 0", parseTuple);
apiWithOldName(
  "int PyArg_ParseTupleAndKeywords(raw, raw, text, PY_CXX_CONST char *const *, ...) or 0",
  parseWithKeywords,
);
apiWithOldName(
  "int PyArg_VaParseTupleAndKeywords(raw, raw, text, PY_CXX_CONST char *const *, va_list) or 0",
  parseWithKeywords,
);
apiWithOldName("new Py_BuildValue(text, ...)", buildValue);
apiWithOldName("new Py_VaBuildValue(text, va_list)", buildValue);

api(
  "int PyArg_UnpackTuple(raw, text?, Py_ssize_t, Py_ssize_t, ...) or 0",
  (args: Address, name: string | undefined, least: number, most: number, out: Variadic) => {
    if (!isOfFamily(args, Family.Tuple)) throw systemError("PyArg_UnpackTuple() argument list is not a tuple");
    const count = sizeFieldOf(args);
    if (count < least || count > most) {
      const limit = count < least ? least : most;
      const wanted = `${least === most ? "" : count < least ? "at least " : "at most "}${limit}`;
      const plural = limit === 1 ? "" : "s";
      if (name !== undefined) throw typeError(`${name} expected ${wanted} argument${plural}, got ${count}`);
      throw typeError(`unpacked tuple should have ${wanted} element${plural}, but has ${count}`);
    }
    for (let i = 0; i < count; i++) writeWord(out.word(), tupleItemAt(args, i));
    return 1;
  },
);

api("int PyArg_ValidateKeywordArguments(object) or 0", (keywords: Value) => {
  if (!(keywords instanceof PyDict)) throw badCall();
  if (keywords.keys().some((key) => strValue(key) === undefined)) throw typeError("keywords must be strings");
  return 1;
});
