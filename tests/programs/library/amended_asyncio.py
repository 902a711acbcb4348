"""Behaviour of asyncio in 3.15.1, where the release candidate's differs."""
import asyncio, socket, contextlib

def case(function):
    async def main():
        logged = []
        asyncio.get_running_loop().set_exception_handler(lambda loop, context: logged.append(context["message"][:50]))
        try:
            async with asyncio.timeout(3):
                result = await function()
        except BaseException as error:
            result = "raises", type(error).__name__
        print(function.__name__, result, logged)
    asyncio.run(main())

async def turns(count=5):
    for _ in range(count):
        await asyncio.sleep(0)

async def slow_to_stop(error=None):
    try:
        await asyncio.Future()
    finally:
        await turns(10)
        if error: raise error

async def ending(task):
    await asyncio.wait([task])
    return "cancelled" if task.cancelled() else repr(task.exception() or task.result())

@case
async def group_cancelled_while_stopping():
    found = []
    for how in "cancel", "cancel and wait", "raise", "child fails", "outer twice":
        async def parent():
            with contextlib.suppress(ExceptionGroup):
                async with asyncio.TaskGroup() as group:
                    group.create_task(slow_to_stop())
                    await turns(1)
                    if how.startswith("cancel"): group.cancel()
                    if how == "raise": raise KeyError
                    if how == "child fails": group.create_task(asyncio.sleep("x"))
                    if how != "cancel": await asyncio.Future()
            await turns()
            return "went on"
        task = asyncio.create_task(parent())
        await turns(4)
        if how == "outer twice":
            task.cancel()
        await turns(3)
        task.cancel("why")
        found.append((how, await ending(task), task.cancelling()))
    return found

@case
async def group_cancelled_by_child():
    async def parent():
        async with asyncio.TaskGroup() as group:
            group.create_task(slow_to_stop())
            async def stop(): await turns(2); group.cancel()
            group.create_task(stop())
        await turns()
        return "went on"
    task = asyncio.create_task(parent())
    await turns(8)
    task.cancel("why")
    try: await task
    except asyncio.CancelledError as error: return error.args, task.cancelling()

@case
async def group_cancelled_by_eager_child():
    async def stop(): group.cancel(); await asyncio.Future()
    async with asyncio.TaskGroup() as group:
        task = group.create_task(stop(), eager_start=True)
    return task.cancelled(), asyncio.current_task().cancelling()

@case
async def group_cancel_without_waiting():
    async with asyncio.TaskGroup() as group:
        group.cancel()
    await turns()
    return asyncio.current_task().cancelling()

@case
async def callback_that_raises():
    def connected(reader, writer): raise KeyError
    async with await asyncio.start_server(connected, "127.0.0.1", 0) as server:
        reader, writer = await asyncio.open_connection(*server.sockets[0].getsockname())
        try: return await asyncio.wait_for(reader.read(), 0.5)
        finally: writer.close(); server.close_clients()

@case
async def empty_chunks():
    a, b = socket.socketpair()
    _, writer = await asyncio.open_connection(sock=a)
    writer.writelines([b""]); writer.writelines(iter([])); writer.writelines([b"x", b""])
    writer.close()
    await writer.wait_closed()
    return b.recv(9)

@case
async def close_in_resume_writing():
    a, b = socket.socketpair()
    b.setblocking(False)
    lost = []
    class Protocol(asyncio.Protocol):
        def resume_writing(self): transport.close()
        def connection_lost(self, error): lost.append(error)
    loop = asyncio.get_running_loop()
    transport, _ = await loop.create_connection(Protocol, sock=a)
    transport.set_write_buffer_limits(0)
    transport.write(bytes(300_000))
    while await loop.sock_recv(b, 1 << 20): pass
    await turns()
    return lost

@case
async def group_in_cancelled_task():
    async def parent():
        try:
            await asyncio.Future()
        except asyncio.CancelledError:
            async with asyncio.TaskGroup() as group:
                group.create_task(turns())
            return "cleaned up"
    task = asyncio.create_task(parent())
    await turns(1)
    task.cancel()
    return await ending(task)

@case
async def cancelled_shields():
    inner = asyncio.Future()
    for _ in range(3):
        asyncio.shield(inner).cancel()
    await turns()
    left = len(inner._callbacks or ())
    inner.set_exception(KeyError())
    await turns()
    return left, inner.exception()
