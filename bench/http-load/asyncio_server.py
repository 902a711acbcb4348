"""Answers every HTTP request with the same page, on a free loopback port that it prints."""

import asyncio

BODY = b"x" * 1024


async def answer(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    await reader.readuntil(b"\r\n\r\n")
    writer.write(b"HTTP/1.0 200 OK\r\nContent-Length: %d\r\n\r\n%s" % (len(BODY), BODY))
    await writer.drain()
    writer.close()
    await writer.wait_closed()


async def main() -> None:
    async with await asyncio.start_server(answer, "127.0.0.1", 0) as server:
        print("Serving on port", server.sockets[0].getsockname()[1], flush=True)
        await server.serve_forever()


asyncio.run(main())
