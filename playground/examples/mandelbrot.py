# Run it with the JIT on and then off, and compare the times.
SHADES = " .,:;+*xX%"
LIMIT = 10_000


def escape_time(cx: float, cy: float) -> int:
    x = y = 0.0
    for step in range(LIMIT):
        if x * x + y * y > 4.0:
            return step
        x, y = x * x - y * y + cx, 2.0 * x * y + cy
    return LIMIT


for row in range(-10, 11):
    times = [escape_time(column / 24, row / 9) for column in range(-50, 16)]
    print("".join("@" if time == LIMIT else SHADES[min(time // 2, 9)] for time in times))
