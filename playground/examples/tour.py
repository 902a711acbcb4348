from collections import Counter


def describe(shape: tuple) -> str:
    match shape:
        case ("circle", radius):
            return f"a circle of area {3.14159 * radius**2:.1f}"
        case ("box", width, height) if width == height:
            return f"a square of side {width}"
        case _:
            return "something else"


for shape in [("circle", 2), ("box", 3, 3), ("blob",)]:
    print(describe(shape))

print(Counter("abracadabra").most_common(3))
print(f"{2**100 = :,}")
