import asyncio


async def countdown(name: str, pause: float) -> str:
    for number in (3, 2, 1):
        print(name, number)
        await asyncio.sleep(pause)
    return f"{name} has lifted off"


async def main() -> None:
    for launch in asyncio.as_completed([countdown("Slow", 0.3), countdown("Fast", 0.13)]):
        print(await launch)


asyncio.run(main())
