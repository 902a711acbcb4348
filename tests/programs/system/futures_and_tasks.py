import asyncio
import contextvars
import gc
import threading

where = contextvars.ContextVar("where", default="outside")


def failure(action):
    try:
        action()
    except BaseException as error:
        return f"{type(error).__name__}: {error}"


async def echo(value, pauses=1):
    for _ in range(pauses):
        await asyncio.sleep(0)
    return value


async def futures():
    future = asyncio.get_running_loop().create_future()
    calls = []
    for name in "abc":
        future.add_done_callback(lambda _, name=name: calls.append(name))
    future.add_done_callback(print)
    print(future.remove_done_callback(print), failure(future.result))
    future.set_result(1)
    print(future, calls, failure(lambda: future.set_result(2)), future.cancel())
    print(await echo(await future), calls)
    stopped = asyncio.Future()
    stopped.set_exception(StopIteration)
    print(failure(stopped.result))


async def cancelling():
    async def stubborn():
        try:
            await asyncio.Future()
        except asyncio.CancelledError as error:
            print(error.args, asyncio.current_task().cancelling(), asyncio.current_task().uncancel())
        return await echo("went on")

    task = asyncio.create_task(stubborn(), name="stubborn")
    await asyncio.sleep(0)
    print(task._fut_waiter._asyncio_awaited_by == {task}, task in asyncio.all_tasks(), task.get_name())
    task.cancel("please")
    print(await task, task in asyncio.all_tasks())
    unstarted = asyncio.create_task(echo(0))
    unstarted.cancel("early")
    print(await asyncio.gather(unstarted, echo(2, 3), return_exceptions=True), unstarted.cancelled())


async def eager_and_subclassed():
    class Counted(asyncio.Future):
        def add_done_callback(self, callback, *, context=None):
            print("subclass asked")
            super().add_done_callback(callback, context=context)

    async def moving():
        where.set("inside")
        return asyncio.current_task()

    outer = asyncio.current_task()
    task = asyncio.create_task(moving(), eager_start=True)
    print(task.result() is task, asyncio.current_task() is outer, where.get(), task.get_context()[where])
    counted = Counted()
    asyncio.get_running_loop().call_soon(counted.set_result, "done")
    print(await counted)


async def misuse():
    class Odd:
        def __await__(self):
            yield 5

    for awaitable in Odd(), asyncio.current_task():
        try:
            await awaitable
        except RuntimeError as error:
            print(str(error).partition(": <")[0])


async def blocking():
    # A step that blocks lets other threads run.
    ready = threading.Event()
    threading.Timer(0.01, ready.set).start()
    print(ready.wait(30), asyncio.current_task() is not None)


async def unseen_errors():
    loop = asyncio.get_running_loop()
    loop.set_exception_handler(lambda _, context: print(context["message"], repr(context["exception"])))
    loop.create_future().set_exception(KeyError("unseen"))
    seen = loop.create_future()
    seen.set_exception(KeyError("seen"))
    seen.exception()
    del seen
    gc.collect()


for part in futures, cancelling, eager_and_subclassed, misuse, blocking, unseen_errors:
    asyncio.run(part())
print(failure(asyncio.current_task), failure(lambda: asyncio.Task(5, loop=asyncio.BaseEventLoop())))
