# Patterns read natively and patterns parsed by re's own Python code mean the same.
import random
import re
import sys
import warnings
from re import _compiler, _parser

PIECES = r"""a b k s A K . . ^ $ * + ? *? +? ?? *+ {2} {1,2} {,1} {2,} {} { } | | ( ( ) ) ) (?: (?= (?! (?<= (?<! (?> (?P<n> (?P=n)
(?i: (?-i: (?s: (?m: (?x: (?i) (?a) (?x) [ [^ ] ] - a-k \d \D \w \W \s \S \b \B \A \Z \1 \2 \n \x41 \0 \u0131 \. \\ \- \] \q
[ab] [^a] [a-z] [\w-] []a] [\d\s] [\b] (a) (b|) é 😀 # && 1""".split() + [" ", "\n"]
ALPHABET = "aabbksAK1 \n_-]é\u0131\u017f\u212a\U0001f600"
FLAGS = [0, 0, re.I, re.M, re.S, re.X, re.A, re.I | re.A]


def outcome(make, subjects):
    try:
        pattern = make()
    except (re.PatternError, Warning, ValueError) as error:
        return type(error), str(error)
    found = [[(match.regs, match.lastgroup) for match in pattern.finditer(subject)] for subject in subjects]
    return pattern.flags, pattern.groups, dict(pattern.groupindex), found


warnings.simplefilter("error")
random.seed(5)
valid = 0
for _ in range(int(sys.argv[1]) if sys.argv[1:] else 1000):
    source = "".join(random.choices(PIECES, k=random.randint(1, 5)))
    flags = int(random.choice(FLAGS))
    subjects = ["".join(random.choices(ALPHABET[:size], k=10)) for size in (5, 14, 18)]
    if random.random() < 0.2:
        source, subjects = source.encode(), [subject.encode() for subject in subjects]
    direct = outcome(lambda: _compiler.compile(source, flags), subjects)
    parsed = outcome(lambda: _compiler.compile(_parser.parse(source, flags), flags), subjects)
    valid += len(direct) == 4
    if direct != parsed:
        print(source, flags, subjects, direct, parsed)
print(valid, "valid")
