// CPython 3.15's instruction set. An instruction is one 16-bit unit (opcode, argument) followed by its cache units,
// which are zero. EXTENDED_ARG supplies the higher bytes of an argument. A jump counts units from the end of its caches.

export const enum Op {
  CACHE = 0,
  BINARY_SLICE = 1,
  BUILD_TEMPLATE = 2,
  CALL_FUNCTION_EX = 4,
  CHECK_EG_MATCH = 5,
  CHECK_EXC_MATCH = 6,
  CLEANUP_THROW = 7,
  DELETE_SUBSCR = 8,
  END_FOR = 9,
  END_SEND = 10,
  EXIT_INIT_CHECK = 11,
  FORMAT_SIMPLE = 12,
  FORMAT_WITH_SPEC = 13,
  GET_AITER = 14,
  GET_ANEXT = 15,
  GET_LEN = 16,
  RESERVED = 17,
  INTERPRETER_EXIT = 18,
  LOAD_BUILD_CLASS = 19,
  LOAD_LOCALS = 20,
  MAKE_FUNCTION = 21,
  MATCH_KEYS = 22,
  MATCH_MAPPING = 23,
  MATCH_SEQUENCE = 24,
  NOP = 25,
  NOT_TAKEN = 26,
  POP_EXCEPT = 27,
  POP_ITER = 28,
  POP_TOP = 29,
  PUSH_EXC_INFO = 30,
  PUSH_NULL = 31,
  RETURN_GENERATOR = 32,
  RETURN_VALUE = 33,
  SETUP_ANNOTATIONS = 34,
  STORE_SLICE = 35,
  STORE_SUBSCR = 36,
  TO_BOOL = 37,
  UNARY_INVERT = 38,
  UNARY_NEGATIVE = 39,
  UNARY_NOT = 40,
  WITH_EXCEPT_START = 41,
  BINARY_OP = 42,
  BUILD_INTERPOLATION = 43,
  BUILD_LIST = 44,
  BUILD_MAP = 45,
  BUILD_SET = 46,
  BUILD_SLICE = 47,
  BUILD_STRING = 48,
  BUILD_TUPLE = 49,
  CALL = 50,
  CALL_INTRINSIC_1 = 51,
  CALL_INTRINSIC_2 = 52,
  CALL_KW = 53,
  COMPARE_OP = 54,
  CONTAINS_OP = 55,
  CONVERT_VALUE = 56,
  COPY = 57,
  COPY_FREE_VARS = 58,
  DELETE_ATTR = 59,
  DELETE_DEREF = 60,
  DELETE_FAST = 61,
  DELETE_GLOBAL = 62,
  DELETE_NAME = 63,
  DICT_MERGE = 64,
  DICT_UPDATE = 65,
  END_ASYNC_FOR = 66,
  EXTENDED_ARG = 67,
  FOR_ITER = 68,
  GET_AWAITABLE = 69,
  GET_ITER = 70,
  IMPORT_FROM = 71,
  IMPORT_NAME = 72,
  IS_OP = 73,
  JUMP_BACKWARD = 74,
  JUMP_BACKWARD_NO_INTERRUPT = 75,
  JUMP_FORWARD = 76,
  LIST_APPEND = 77,
  LIST_EXTEND = 78,
  LOAD_ATTR = 79,
  LOAD_COMMON_CONSTANT = 80,
  LOAD_CONST = 81,
  LOAD_DEREF = 82,
  LOAD_FAST = 83,
  LOAD_FAST_AND_CLEAR = 84,
  LOAD_FAST_BORROW = 85,
  LOAD_FAST_BORROW_LOAD_FAST_BORROW = 86,
  LOAD_FAST_CHECK = 87,
  LOAD_FAST_LOAD_FAST = 88,
  LOAD_FROM_DICT_OR_DEREF = 89,
  LOAD_FROM_DICT_OR_GLOBALS = 90,
  LOAD_GLOBAL = 91,
  LOAD_NAME = 92,
  LOAD_SMALL_INT = 93,
  LOAD_SPECIAL = 94,
  LOAD_SUPER_ATTR = 95,
  MAKE_CELL = 96,
  MAP_ADD = 97,
  MATCH_CLASS = 98,
  POP_JUMP_IF_FALSE = 99,
  POP_JUMP_IF_NONE = 100,
  POP_JUMP_IF_NOT_NONE = 101,
  POP_JUMP_IF_TRUE = 102,
  RAISE_VARARGS = 103,
  RERAISE = 104,
  SEND = 105,
  SET_ADD = 106,
  SET_FUNCTION_ATTRIBUTE = 107,
  SET_UPDATE = 108,
  STORE_ATTR = 109,
  STORE_DEREF = 110,
  STORE_FAST = 111,
  STORE_FAST_LOAD_FAST = 112,
  STORE_FAST_STORE_FAST = 113,
  STORE_GLOBAL = 114,
  STORE_NAME = 115,
  SWAP = 116,
  UNPACK_EX = 117,
  UNPACK_SEQUENCE = 118,
  YIELD_VALUE = 119,
  RESUME = 128,
  // Pseudo-instructions: they exist only inside the compiler.
  ANNOTATIONS_PLACEHOLDER = 256,
  JUMP = 257,
  JUMP_IF_FALSE = 258,
  JUMP_IF_TRUE = 259,
  JUMP_NO_INTERRUPT = 260,
  LOAD_CLOSURE = 261,
  POP_BLOCK = 262,
  SETUP_CLEANUP = 263,
  SETUP_FINALLY = 264,
  SETUP_WITH = 265,
  STORE_FAST_MAYBE_NULL = 266,
}

export const enum OpFlag {
  None = 0,
  Arg = 1,
  Const = 2,
  Name = 4,
  Jump = 8,
  Free = 16,
  Local = 32,
  /** Opens a protected region; its target is the handler, and its stack effect applies on the way there only. */
  Setup = 64,
  /** Control never reaches the next instruction. */
  NoFallthrough = 128,
  Backward = 256,
}

export interface OpInfo {
  readonly name: string;
  readonly flags: OpFlag;
  /** The number of cache units after the instruction. */
  readonly caches: number;
  readonly effect: number | ((arg: number) => number);
}

/** Indexed by opcode, with holes for the numbers that are not instructions. */
export const OPS: OpInfo[] = [];

function define(op: Op, name: string, effect: OpInfo["effect"], flags: OpFlag = OpFlag.None, caches = 0): void {
  OPS[op] = { name, flags, caches, effect };
}

const ARG = OpFlag.Arg;
const CONST = OpFlag.Arg | OpFlag.Const;
const NAME = OpFlag.Arg | OpFlag.Name;
const JUMP = OpFlag.Arg | OpFlag.Jump;
const FREE = OpFlag.Arg | OpFlag.Free;
const LOCAL = OpFlag.Arg | OpFlag.Local;
const SETUP = OpFlag.Arg | OpFlag.Setup;

define(Op.CACHE, "CACHE", 0);
define(Op.BINARY_SLICE, "BINARY_SLICE", -2);
define(Op.BUILD_TEMPLATE, "BUILD_TEMPLATE", -1);
define(Op.CALL_FUNCTION_EX, "CALL_FUNCTION_EX", -3, OpFlag.None, 1);
define(Op.CHECK_EG_MATCH, "CHECK_EG_MATCH", 0);
define(Op.CHECK_EXC_MATCH, "CHECK_EXC_MATCH", 0);
define(Op.CLEANUP_THROW, "CLEANUP_THROW", -1);
define(Op.DELETE_SUBSCR, "DELETE_SUBSCR", -2);
define(Op.END_FOR, "END_FOR", -1);
define(Op.END_SEND, "END_SEND", -2);
define(Op.EXIT_INIT_CHECK, "EXIT_INIT_CHECK", -1);
define(Op.FORMAT_SIMPLE, "FORMAT_SIMPLE", 0);
define(Op.FORMAT_WITH_SPEC, "FORMAT_WITH_SPEC", -1);
define(Op.GET_AITER, "GET_AITER", 0);
define(Op.GET_ANEXT, "GET_ANEXT", 1);
define(Op.GET_LEN, "GET_LEN", 1);
define(Op.RESERVED, "RESERVED", 0);
define(Op.INTERPRETER_EXIT, "INTERPRETER_EXIT", -1);
define(Op.LOAD_BUILD_CLASS, "LOAD_BUILD_CLASS", 1);
define(Op.LOAD_LOCALS, "LOAD_LOCALS", 1);
define(Op.MAKE_FUNCTION, "MAKE_FUNCTION", 0);
define(Op.MATCH_KEYS, "MATCH_KEYS", 1);
define(Op.MATCH_MAPPING, "MATCH_MAPPING", 1);
define(Op.MATCH_SEQUENCE, "MATCH_SEQUENCE", 1);
define(Op.NOP, "NOP", 0);
define(Op.NOT_TAKEN, "NOT_TAKEN", 0);
define(Op.POP_EXCEPT, "POP_EXCEPT", -1);
define(Op.POP_ITER, "POP_ITER", -2);
define(Op.POP_TOP, "POP_TOP", -1);
define(Op.PUSH_EXC_INFO, "PUSH_EXC_INFO", 1);
define(Op.PUSH_NULL, "PUSH_NULL", 1);
define(Op.RETURN_GENERATOR, "RETURN_GENERATOR", 1);
define(Op.RETURN_VALUE, "RETURN_VALUE", 0, OpFlag.NoFallthrough);
define(Op.SETUP_ANNOTATIONS, "SETUP_ANNOTATIONS", 0);
define(Op.STORE_SLICE, "STORE_SLICE", -4);
define(Op.STORE_SUBSCR, "STORE_SUBSCR", -3, OpFlag.None, 1);
define(Op.TO_BOOL, "TO_BOOL", 0, OpFlag.None, 3);
define(Op.UNARY_INVERT, "UNARY_INVERT", 0);
define(Op.UNARY_NEGATIVE, "UNARY_NEGATIVE", 0);
define(Op.UNARY_NOT, "UNARY_NOT", 0);
define(Op.WITH_EXCEPT_START, "WITH_EXCEPT_START", 1);
define(Op.BINARY_OP, "BINARY_OP", -1, ARG, 5);
define(Op.BUILD_INTERPOLATION, "BUILD_INTERPOLATION", (arg) => -1 - (arg & 1), ARG);
define(Op.BUILD_LIST, "BUILD_LIST", (arg) => 1 - arg, ARG);
define(Op.BUILD_MAP, "BUILD_MAP", (arg) => 1 - 2 * arg, ARG);
define(Op.BUILD_SET, "BUILD_SET", (arg) => 1 - arg, ARG);
define(Op.BUILD_SLICE, "BUILD_SLICE", (arg) => 1 - arg, ARG);
define(Op.BUILD_STRING, "BUILD_STRING", (arg) => 1 - arg, ARG);
define(Op.BUILD_TUPLE, "BUILD_TUPLE", (arg) => 1 - arg, ARG);
define(Op.CALL, "CALL", (arg) => -1 - arg, ARG, 3);
define(Op.CALL_INTRINSIC_1, "CALL_INTRINSIC_1", 0, ARG);
define(Op.CALL_INTRINSIC_2, "CALL_INTRINSIC_2", -1, ARG);
define(Op.CALL_KW, "CALL_KW", (arg) => -2 - arg, ARG, 3);
define(Op.COMPARE_OP, "COMPARE_OP", -1, ARG, 1);
define(Op.CONTAINS_OP, "CONTAINS_OP", -1, ARG, 1);
define(Op.CONVERT_VALUE, "CONVERT_VALUE", 0, ARG);
define(Op.COPY, "COPY", 1, ARG);
define(Op.COPY_FREE_VARS, "COPY_FREE_VARS", 0, ARG);
define(Op.DELETE_ATTR, "DELETE_ATTR", -1, NAME);
define(Op.DELETE_DEREF, "DELETE_DEREF", 0, FREE);
define(Op.DELETE_FAST, "DELETE_FAST", 0, LOCAL);
define(Op.DELETE_GLOBAL, "DELETE_GLOBAL", 0, NAME);
define(Op.DELETE_NAME, "DELETE_NAME", 0, NAME);
define(Op.DICT_MERGE, "DICT_MERGE", -1, ARG);
define(Op.DICT_UPDATE, "DICT_UPDATE", -1, ARG);
define(Op.END_ASYNC_FOR, "END_ASYNC_FOR", -2, JUMP | OpFlag.Backward);
define(Op.EXTENDED_ARG, "EXTENDED_ARG", 0, ARG);
define(Op.FOR_ITER, "FOR_ITER", 1, JUMP, 1);
define(Op.GET_AWAITABLE, "GET_AWAITABLE", 0, ARG);
define(Op.GET_ITER, "GET_ITER", 1, ARG, 1);
define(Op.IMPORT_FROM, "IMPORT_FROM", 1, NAME);
define(Op.IMPORT_NAME, "IMPORT_NAME", -1, NAME);
define(Op.IS_OP, "IS_OP", -1, ARG);
define(Op.JUMP_BACKWARD, "JUMP_BACKWARD", 0, JUMP | OpFlag.NoFallthrough | OpFlag.Backward, 1);
define(Op.JUMP_BACKWARD_NO_INTERRUPT, "JUMP_BACKWARD_NO_INTERRUPT", 0, JUMP | OpFlag.NoFallthrough | OpFlag.Backward);
define(Op.JUMP_FORWARD, "JUMP_FORWARD", 0, JUMP | OpFlag.NoFallthrough);
define(Op.LIST_APPEND, "LIST_APPEND", -1, ARG);
define(Op.LIST_EXTEND, "LIST_EXTEND", -1, ARG);
define(Op.LOAD_ATTR, "LOAD_ATTR", (arg) => arg & 1, NAME, 9);
define(Op.LOAD_COMMON_CONSTANT, "LOAD_COMMON_CONSTANT", 1, ARG);
define(Op.LOAD_CONST, "LOAD_CONST", 1, CONST);
define(Op.LOAD_DEREF, "LOAD_DEREF", 1, LOCAL);
define(Op.LOAD_FAST, "LOAD_FAST", 1, LOCAL);
define(Op.LOAD_FAST_AND_CLEAR, "LOAD_FAST_AND_CLEAR", 1, LOCAL);
define(Op.LOAD_FAST_BORROW, "LOAD_FAST_BORROW", 1, LOCAL);
define(Op.LOAD_FAST_BORROW_LOAD_FAST_BORROW, "LOAD_FAST_BORROW_LOAD_FAST_BORROW", 2, LOCAL);
define(Op.LOAD_FAST_CHECK, "LOAD_FAST_CHECK", 1, LOCAL);
define(Op.LOAD_FAST_LOAD_FAST, "LOAD_FAST_LOAD_FAST", 2, LOCAL);
define(Op.LOAD_FROM_DICT_OR_DEREF, "LOAD_FROM_DICT_OR_DEREF", 0, FREE);
define(Op.LOAD_FROM_DICT_OR_GLOBALS, "LOAD_FROM_DICT_OR_GLOBALS", 0, NAME);
define(Op.LOAD_GLOBAL, "LOAD_GLOBAL", (arg) => 1 + (arg & 1), NAME, 4);
define(Op.LOAD_NAME, "LOAD_NAME", 1, NAME);
define(Op.LOAD_SMALL_INT, "LOAD_SMALL_INT", 1, ARG);
define(Op.LOAD_SPECIAL, "LOAD_SPECIAL", 1, ARG);
define(Op.LOAD_SUPER_ATTR, "LOAD_SUPER_ATTR", (arg) => (arg & 1) - 2, NAME, 1);
define(Op.MAKE_CELL, "MAKE_CELL", 0, FREE);
define(Op.MAP_ADD, "MAP_ADD", -2, ARG);
define(Op.MATCH_CLASS, "MATCH_CLASS", -2, ARG);
define(Op.POP_JUMP_IF_FALSE, "POP_JUMP_IF_FALSE", -1, JUMP, 1);
define(Op.POP_JUMP_IF_NONE, "POP_JUMP_IF_NONE", -1, JUMP, 1);
define(Op.POP_JUMP_IF_NOT_NONE, "POP_JUMP_IF_NOT_NONE", -1, JUMP, 1);
define(Op.POP_JUMP_IF_TRUE, "POP_JUMP_IF_TRUE", -1, JUMP, 1);
define(Op.RAISE_VARARGS, "RAISE_VARARGS", (arg) => 0 - arg, ARG | OpFlag.NoFallthrough);
define(Op.RERAISE, "RERAISE", -1, ARG | OpFlag.NoFallthrough);
define(Op.SEND, "SEND", 0, JUMP, 1);
define(Op.SET_ADD, "SET_ADD", -1, ARG);
define(Op.SET_FUNCTION_ATTRIBUTE, "SET_FUNCTION_ATTRIBUTE", -1, ARG);
define(Op.SET_UPDATE, "SET_UPDATE", -1, ARG);
define(Op.STORE_ATTR, "STORE_ATTR", -2, NAME, 4);
define(Op.STORE_DEREF, "STORE_DEREF", -1, FREE);
define(Op.STORE_FAST, "STORE_FAST", -1, LOCAL);
define(Op.STORE_FAST_LOAD_FAST, "STORE_FAST_LOAD_FAST", 0, LOCAL);
define(Op.STORE_FAST_STORE_FAST, "STORE_FAST_STORE_FAST", -2, LOCAL);
define(Op.STORE_GLOBAL, "STORE_GLOBAL", -1, NAME);
define(Op.STORE_NAME, "STORE_NAME", -1, NAME);
define(Op.SWAP, "SWAP", 0, ARG);
define(Op.UNPACK_EX, "UNPACK_EX", (arg) => (arg & 0xff) + (arg >> 8), ARG);
define(Op.UNPACK_SEQUENCE, "UNPACK_SEQUENCE", (arg) => arg - 1, ARG, 1);
define(Op.YIELD_VALUE, "YIELD_VALUE", 0, ARG);
define(Op.RESUME, "RESUME", 0, ARG, 1);
define(Op.ANNOTATIONS_PLACEHOLDER, "ANNOTATIONS_PLACEHOLDER", 0);
define(Op.JUMP, "JUMP", 0, JUMP | OpFlag.NoFallthrough);
define(Op.JUMP_IF_FALSE, "JUMP_IF_FALSE", 0, JUMP);
define(Op.JUMP_IF_TRUE, "JUMP_IF_TRUE", 0, JUMP);
define(Op.JUMP_NO_INTERRUPT, "JUMP_NO_INTERRUPT", 0, JUMP | OpFlag.NoFallthrough);
define(Op.LOAD_CLOSURE, "LOAD_CLOSURE", 1, LOCAL);
define(Op.POP_BLOCK, "POP_BLOCK", 0);
define(Op.SETUP_CLEANUP, "SETUP_CLEANUP", 2, SETUP);
define(Op.SETUP_FINALLY, "SETUP_FINALLY", 1, SETUP);
define(Op.SETUP_WITH, "SETUP_WITH", 1, SETUP);
define(Op.STORE_FAST_MAYBE_NULL, "STORE_FAST_MAYBE_NULL", -1, LOCAL);

/** How the depth of the stack changes when `op` runs; `jump` says that it goes to its target. */
export function stackEffect(op: Op, arg: number, jump: boolean): number {
  const { effect, flags } = OPS[op];
  if (flags & OpFlag.Setup && !jump) return 0;
  return typeof effect === "number" ? effect : effect(arg);
}
