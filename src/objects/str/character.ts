/** What `str` methods need to know of a code point. The engine's Unicode tables supply most of it. */

const UNKNOWN = 0;
const YES = 1;
const NO = 2;
/** Answers for code points below this are remembered. */
const REMEMBERED = 0x800;

/** `source` is a regular expression, compiled when first needed. */
function matcher(source: string): (point: number) => boolean {
  let pattern: RegExp | undefined;
  let answers: Uint8Array | undefined;
  const test = (point: number): boolean => (pattern ??= new RegExp(source, "u")).test(String.fromCodePoint(point));
  return (point) => {
    if (point >= REMEMBERED) return test(point);
    answers ??= new Uint8Array(REMEMBERED);
    if (answers[point] === UNKNOWN) answers[point] = test(point) ? YES : NO;
    return answers[point] === YES;
  };
}

function withAscii(isAsciiMember: (point: number) => boolean, source: string): (point: number) => boolean {
  const isMember = matcher(source);
  return (point) => (point < 0x80 ? isAsciiMember(point) : isMember(point));
}

export const isAsciiLower = (point: number): boolean => point >= 0x61 && point <= 0x7a;
export const isAsciiUpper = (point: number): boolean => point >= 0x41 && point <= 0x5a;
export const isAsciiLetter = (point: number): boolean => isAsciiLower(point | 0x20);
export const isAsciiDigit = (point: number): boolean => point >= 0x30 && point <= 0x39;

/** Digits that are not decimal, such as superscripts. Regular expressions have no Numeric_Type. */
const OTHER_DIGITS =
  "\u00b2-\u00b3\u00b9\u1369-\u1371\u19da\u2070\u2074-\u2079\u2080-\u2089\u2460-\u2468\u2474-\u247c\u2488-\u2490\u24ea" +
  "\u24f5-\u24fd\u24ff\u2776-\u277e\u2780-\u2788\u278a-\u2792\u{10a40}-\u{10a43}\u{10e60}-\u{10e68}\u{11052}-\u{1105a}" +
  "\u{1f100}-\u{1f10a}";
/** Ideographs that are letters and have a numeric value too. */
const NUMERIC_LETTERS =
  "\u3405\u3483\u382a\u3b4d\u4e00\u4e03\u4e07\u4e09\u4e24\u4e5d\u4e8c\u4e94\u4e96\u4eac\u4ebf-\u4ec0\u4edf\u4ee8" +
  "\u4f0d\u4f70\u4fe9\u5006\u5104\u5146\u5169\u516b\u516d\u5341\u5343-\u5345\u534c\u53c1-\u53c4\u56db\u58f1\u58f9" +
  "\u5e7a\u5efe-\u5eff\u5f0c-\u5f0e\u5f10\u62d0\u62fe\u634c\u67d2\u6d1e\u6f06\u7396\u767e\u7695\u79ed\u8086\u842c" +
  "\u8cae\u8cb3\u8d30\u920e\u94a9\u9621\u9646\u964c\u9678\u96f6\uf96b\uf973\uf978\uf9b2\uf9d1\uf9d3\uf9fd" +
  "\u{12038}-\u{12039}\u{12079}\u{12226}\u{1222b}\u{1230b}\u{1230d}\u{12399}\u{20001}\u{20064}\u{200e2}\u{20121}" +
  "\u{2092a}\u{20983}\u{2098c}\u{2099c}\u{20aea}\u{20afd}\u{20b19}\u{22390}\u{22998}\u{23b1b}\u{2626d}\u{2f890}";

export const isAlpha = withAscii(isAsciiLetter, "\\p{L}");
export const isDecimal = withAscii(isAsciiDigit, "\\p{Nd}");
export const isDigit = withAscii(isAsciiDigit, `[\\p{Nd}${OTHER_DIGITS}]`);
export const isNumeric = withAscii(isAsciiDigit, `[\\p{N}${NUMERIC_LETTERS}]`);
export const isAlphanumeric = withAscii((point) => isAsciiLetter(point) || isAsciiDigit(point), "[\\p{L}\\p{N}]");
export const isLower = withAscii(isAsciiLower, "\\p{Lowercase}");
export const isUpper = withAscii(isAsciiUpper, "\\p{Uppercase}");
export const isTitle = withAscii(() => false, "\\p{Lt}");
export const isCased = withAscii(isAsciiLetter, "\\p{Cased}");
export const isCaseIgnorable = matcher("\\p{Case_Ignorable}");
export const isPrintable = withAscii((point) => point >= 0x20 && point < 0x7f, "[^\\p{C}\\p{Z}]");
export const isIdentifierStart = withAscii((point) => isAsciiLetter(point) || point === 0x5f, "\\p{XID_Start}");
export const isIdentifierPart = withAscii(
  (point) => isIdentifierStart(point) || isAsciiDigit(point),
  "\\p{XID_Continue}",
);

export function isSpace(point: number): boolean {
  if (point <= 0x20) return point >= 0x1c || (point >= 9 && point <= 13);
  if (point < 0x1680) return point === 0x85 || point === 0xa0;
  if (point >= 0x2000 && point <= 0x200a) return true;
  return (
    point === 0x1680 || point === 0x2028 || point === 0x2029 || point === 0x202f || point === 0x205f || point === 0x3000
  );
}

export function isLineBreak(point: number): boolean {
  if (point < 0x20) return (point >= 10 && point <= 13) || (point >= 0x1c && point <= 0x1e);
  return point === 0x85 || point === 0x2028 || point === 0x2029;
}

/** The full case mappings, as JavaScript strings. */
export const lowerOf = (point: number): string => String.fromCodePoint(point).toLowerCase();
export const upperOf = (point: number): string => String.fromCodePoint(point).toUpperCase();

export function foldOf(point: number): string {
  if (point === 0x131) return "\u0131";
  if (point === 0x1e9e) return "ss";
  const isCherokee = (point >= 0x13a0 && point <= 0x13fd) || (point >= 0xab70 && point <= 0xabbf);
  return isCherokee ? upperOf(point) : Array.from(upperOf(point), (char) => char.toLowerCase()).join("");
}

export function titleOf(point: number): string {
  if (point < 0xdf) return upperOf(point);
  if (point === 0x149) return "\u02bcN";
  // Digraphs come in threes: upper, title and lower case.
  if (point >= 0x1c4 && point <= 0x1cc) return String.fromCharCode(point - ((point - 0x1c4) % 3) + 1);
  if (point >= 0x1f1 && point <= 0x1f3) return "\u01f2";
  const char = String.fromCodePoint(point);
  const isGeorgian = point >= 0x10d0 && point <= 0x10ff;
  if (isGeorgian) return char;
  const upper = char.toUpperCase();
  if (point >= 0x1f80 && point <= 0x1ffc && upper.length > 1 && upper.endsWith("\u0399")) {
    // An iota below a Greek letter stays below it.
    const title = `${upper.slice(0, -1)}\u0345`;
    return title.normalize().length === 1 ? title.normalize() : title;
  }
  const [first, ...rest] = upper;
  return first + rest.join("").toLowerCase();
}
