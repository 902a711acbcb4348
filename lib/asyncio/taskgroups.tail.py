

# Taipan's addition: a group that is already stopping its tasks ignores a cancellation while it waits for them. One that
# came from outside must be raised afterwards. The future that the group waited on has its message.
_leave_group, _start_task = TaskGroup._aexit, TaskGroup.create_task


def _replace_waiter(self: TaskGroup, waiter: futures.Future | None) -> None:
    if self._waiter is not None and self._waiter.cancelled():
        self._cancelled_waiter = self._waiter
    self._waiter = waiter


async def _leave_keeping_cancellation(self: TaskGroup, et: type | None, exc: BaseException | None) -> bool:
    try:
        swallows = await _leave_group(self, et, exc)
    finally:
        exc = None
    if self._cancelled_waiter is not None and self._parent_task.cancelling():
        self._cancelled_waiter.result()
    return swallows


# Taipan's addition: an eager task may cancel its group before the group knows of it.
def _start_task_in_step(self: TaskGroup, coro: object, **kwargs: object) -> tasks.Task:
    task = _start_task(self, coro, **kwargs)
    if self._aborting:
        task.cancel()
    try:
        return task
    finally:
        del task


TaskGroup._waiter = TaskGroup._cancelled_waiter = None
TaskGroup._on_completed_fut = property(lambda self: self._waiter, _replace_waiter)
TaskGroup._aexit, TaskGroup.create_task = _leave_keeping_cancellation, _start_task_in_step
