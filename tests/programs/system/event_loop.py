import asyncio
import logging
import threading
import time


async def shout(reader, writer):
    while line := await reader.readline():
        writer.write(line.upper())
        await writer.drain()
    writer.close()


async def ask(port, word):
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    writer.write(word + b"\n")
    reply = await reader.readline()
    writer.write_eof()
    await reader.read()
    writer.close()
    await writer.wait_closed()
    return reply


async def main():
    async with await asyncio.start_server(shout, "127.0.0.1", 0) as server:
        port = server.sockets[0].getsockname()[1]
        print(await asyncio.gather(*(ask(port, word) for word in [b"a", b"b", b"c"])))

    child = await asyncio.create_subprocess_exec("sort", stdin=asyncio.subprocess.PIPE, stdout=asyncio.subprocess.PIPE)
    print(await child.communicate(b"b\na\n"), child.returncode)
    print(await asyncio.to_thread(lambda: threading.current_thread() is threading.main_thread()))
    try:
        async with asyncio.timeout(0.005):
            await asyncio.sleep(30)
    except TimeoutError:
        print("timed out")


async def misbehave():
    loop = asyncio.get_running_loop()
    try:
        await asyncio.to_thread(loop.call_soon, print)
    except RuntimeError as error:
        print(error)
    loop.slow_callback_duration = 0.005
    loop.call_soon(time.sleep, 0.01)
    await asyncio.sleep(0)


asyncio.run(main())
messages = []
logging.getLogger("asyncio").addFilter(lambda record: messages.append(record.getMessage()))
asyncio.run(misbehave(), debug=True)
print("slow callback logged:", any(message.startswith("Executing <Handle sleep(0.01)") for message in messages))
