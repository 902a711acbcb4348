from collections.abc import Iterator

SIZE = 9


def solutions(placed: list[int]) -> Iterator[list[int]]:
    row = len(placed)
    if row == SIZE:
        yield placed
    for column in range(SIZE):
        for earlier, taken in enumerate(placed):
            if taken == column or abs(taken - column) == row - earlier:
                break
        else:
            yield from solutions([*placed, column])


found = list(solutions([]))
print(len(found), "solutions. The first:")
for column in found[0]:
    print(" ".join("Q" if square == column else "." for square in range(SIZE)))
