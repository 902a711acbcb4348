"""Strings that grow while they are read, and StringIO, agree with lists of characters, over seeded random steps."""
import io, random

rng = random.Random(16)
piece = lambda: "".join(rng.choices("ab\n\r’", k=rng.choice([0, 1, 2, 7, 40, 700])))

texts = ["x" * 3000] * 3
models = [list(text) for text in texts]
wrong = 0
for step in range(3000):
    which, addition = rng.randrange(3), piece()
    texts[which] += addition
    models[which] += addition
    if step % 97 == 0:
        texts[which - 1], models[which - 1] = texts[which][:-1] + "z", models[which][:-1] + ["z"]
    text, model = texts[which], models[which]
    back, size = rng.choice([1, 5, 60, 900, len(text)]), rng.choice([0, 1, 13, 800])
    wrong += text[-back] != model[-back] or text[0] != model[0]
    wrong += text[-back : len(text) - back + size] != "".join(model[-back : len(text) - back + size])
    wrong += not text.endswith("".join(model[-9:])) or not text.startswith("xx") or text.endswith("q")
print(wrong, [list(text) == model for text, model in zip(texts, models)])

for newline, extra in ("\n", ""), ("", "😀"), ("\r\n", ""):
    stream, seen = io.StringIO(newline=newline), []
    for step in range(1500):
        match rng.randrange(8):
            case 0 | 1 | 2: stream.write(piece() + extra)
            case 3: stream.seek(rng.randrange(stream.seek(0, 2) + 600))
            case 4: seen.append(stream.read(rng.choice([0, 3, 1200])))
            case 5: seen.append(stream.readline(rng.choice([-1, -1, 1, 128, 600])))
            case 6: stream.seek(0, 2)
            case 7 if step % 5 == 0: stream.truncate(rng.choice([0, 512, 1024, 5000, None, None, None]))
    digest = 0
    for character in "|".join([*seen, stream.getvalue()]):
        digest = (digest * 31 + ord(character)) % 1_000_000_007
    print(len(seen), stream.tell(), digest)
