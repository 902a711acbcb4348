"""Random patterns mean the same to the engine's RegExp, to Taipan's matcher and to CPython.

Text without astral characters goes to a RegExp wherever the pattern has a translation. The same text with one such
character after its end goes to the matcher.
"""
import random
import re
import sys
import zlib

generator = random.Random(int(sys.argv[1]) if len(sys.argv) > 1 else 4)
choose = generator.choice
ATOMS = r"a a a b b c A é ſ \n . \w \W \d \s [ab] [^a] [a-cé] [^\W\d]".split()
POSITIONS = r"^ $ \A \z \b \B".split()
COUNTS = "* + ? * + ? {2} {,2} {1,3} {2,} {0}".split()


def sequence(depth):
    return "".join(item(depth) for _ in range(choose([0, 1, 1, 2, 2, 3])))


def item(depth):
    kind = generator.randrange(20 if depth else 9)
    if kind == 0:
        return choose(POSITIONS)
    if kind == 9:
        return choose(["(?=%s)", "(?!%s)"]) % sequence(depth - 1)
    if kind == 10:
        return choose(["(?<=%s)", "(?<!%s)", "(?<=(%s))", "(?<=(%s){2})"]) % choose(ATOMS)
    if kind < 9:
        body = choose(ATOMS)
    elif kind == 11:
        body = choose([r"\1", r"\1", r"\2", f"(?(1){choose(ATOMS)}|{choose(ATOMS)})"])
    else:
        options = "|".join(sequence(depth - 1) for _ in range(choose([1, 1, 2, 3])))
        body = choose(["(%s)", "(%s)", "(%s)", "(?:%s)", "(?>%s)", "(?i:%s)"]) % options
    return body + (choose(COUNTS) + choose(["", "", "?"]) if generator.random() < 0.4 else "")


def described(match):
    return match and (match.regs, match.groups(), match.lastindex)


def results(pattern, text, *bounds):
    single = [described(find(text, *bounds)) for find in (pattern.match, pattern.fullmatch, pattern.search)]
    return single, [described(match) for match in pattern.finditer(text, *bounds)], pattern.findall(text, *bounds)


for batch in range(int(sys.argv[2]) if len(sys.argv) > 2 else 6):
    checksum = compiled = 0
    while compiled < 50:
        try:
            pattern = re.compile(sequence(2) + sequence(2), choose([0, 0, re.I, re.M, re.S, re.A, re.A | re.I]))
        except re.PatternError:
            continue
        compiled += 1
        for alphabet in "ab", "aab\n", "abcA1 é\n", "abSſ٣":
            text = "".join(generator.choices(alphabet, k=generator.randrange(7)))
            bounds = min(choose([0, 0, 1]), len(text)), len(text)
            found = results(pattern, text, *bounds)
            assert found == results(pattern, text + "\N{SNAKE}", *bounds), (pattern, text, bounds)
            replaced = pattern.sub(r"<\g<0>$&>", text)
            assert replaced == pattern.sub(lambda match: f"<{match[0]}$&>", text), (pattern, text)
            checksum = zlib.crc32(repr((found, replaced, pattern.split(text))).encode(), checksum)
            if len(sys.argv) > 3:
                print(pattern, repr(text), bounds, found)
    print(batch, checksum)
