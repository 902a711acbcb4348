// What the arguments of instructions mean.

/** The argument of BINARY_OP. An in-place operator is its plain one plus `InplaceAdd`. */
export const enum BinaryOp {
  Add,
  And,
  FloorDivide,
  LShift,
  MatrixMultiply,
  Multiply,
  Remainder,
  Or,
  Power,
  RShift,
  Subtract,
  TrueDivide,
  Xor,
  InplaceAdd,
  InplaceAnd,
  InplaceFloorDivide,
  InplaceLShift,
  InplaceMatrixMultiply,
  InplaceMultiply,
  InplaceRemainder,
  InplaceOr,
  InplacePower,
  InplaceRShift,
  InplaceSubtract,
  InplaceTrueDivide,
  InplaceXor,
  Subscript,
}

/** The argument of COMPARE_OP, shifted left by `COMPARE_SHIFT`. */
export const enum CompareOp {
  Lt,
  Le,
  Eq,
  Ne,
  Gt,
  Ge,
}

export const COMPARE_SHIFT = 5;
/** Set in the argument of a COMPARE_OP whose result is converted to a bool. */
export const COMPARE_TO_BOOL = 16;

export const enum Intrinsic1 {
  Print = 1,
  ImportStar,
  StopIterationError,
  AsyncGenWrap,
  UnaryPositive,
  ListToTuple,
  TypeVar,
  ParamSpec,
  TypeVarTuple,
  SubscriptGeneric,
  TypeAlias,
}

export const enum Intrinsic2 {
  PrepReraiseStar = 1,
  TypeVarWithBound,
  TypeVarWithConstraints,
  SetFunctionTypeParams,
  SetTypeParamDefault,
}

/** The argument of LOAD_COMMON_CONSTANT. */
export const enum CommonConstant {
  AssertionError,
  NotImplementedError,
  Tuple,
  All,
  Any,
  List,
  Set,
  None,
  EmptyString,
  True,
  False,
  MinusOne,
}

/** The argument of LOAD_SPECIAL. */
export const enum SpecialMethod {
  Enter,
  Exit,
  AsyncEnter,
  AsyncExit,
}

/** The argument of SET_FUNCTION_ATTRIBUTE. */
export const enum FunctionAttribute {
  Defaults = 1,
  KeywordDefaults = 2,
  Annotations = 4,
  Closure = 8,
  Annotate = 16,
}

/** The argument of CONVERT_VALUE, and that of BUILD_INTERPOLATION shifted right by two. */
export const enum Conversion {
  None,
  Str,
  Repr,
  Ascii,
}

/** The argument of RESUME. */
export const enum Resume {
  Start,
  AfterYield,
  AfterYieldFrom,
  AfterAwait,
  /** Before a generator expression takes the iterator of its outermost iterable, and so before RETURN_GENERATOR. */
  GeneratorExpressionStart,
  LocationMask = 7,
  /** The only handler around the yield is the generator's own one for StopIteration. */
  Unprotected = 8,
}

/** The argument of GET_ITER, which leaves an iterator and a second slot (an index or NULL) on the stack. */
export const enum IterUse {
  Loop = 0,
  /** For `yield from`: generators and coroutines pass as they are. */
  YieldFrom = 3,
}

/** The argument of GET_AWAITABLE, which chooses its error message. */
export const enum AwaitSite {
  Expression,
  AsyncEnter,
  AsyncExit,
}

/** The low two bits of IMPORT_NAME's argument; the rest is the index of the name. */
export const enum ImportMode {
  /** Lazy if `__lazy_modules__` or the interpreter's setting says so. */
  Default,
  Lazy,
  Eager,
}
