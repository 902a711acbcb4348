"""Does what the `finally` blocks of threading and asyncio would have, had a stop let them run."""

import sys


def after_stop() -> None:
    if threading := sys.modules.get("threading"):
        threading._limbo.clear()
        for ident, thread in list(threading._active.items()):
            if thread._os_thread_handle.is_done():
                del threading._active[ident]
    if (asyncio := sys.modules.get("asyncio")) and (loop := asyncio._get_running_loop()):
        asyncio._set_running_loop(None)
        asyncio.set_event_loop(None)
        sys.set_asyncgen_hooks(*loop._old_agen_hooks)
        loop._thread_id = None
        for task in asyncio.all_tasks(loop):
            task._log_destroy_pending = False
        loop.close()
