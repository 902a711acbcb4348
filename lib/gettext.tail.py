

# Taipan's addition: in C, "!" binds more tightly than any other operator, so each gets parentheses with its operand.
_plain_tokens = _tokenize


def _tokenize(plural: str) -> object:
    negations = [0]
    for token in _plain_tokens(plural):
        if token == "!":
            negations[-1] += 1
            if negations[-1] == 1:
                yield "("
        elif token == "(":
            negations.append(0)
        elif token == ")" and len(negations) > 1:
            negations.pop()
        yield token
        if token not in ("!", "(") and negations[-1]:
            negations[-1] = 0
            yield ")"
