

# Taipan's addition: a shield that is cancelled leaves nothing behind on its future. Otherwise a loop of
# `wait_for(shield(task), 1)` grows, and an exception that is awaited later is logged as well.
def shield(arg: object) -> futures.Future:
    """A future with the outcome of arg, which can be cancelled without cancelling arg."""
    guarded = ensure_future(arg)
    if guarded.done():
        return guarded
    loop = futures._get_loop(guarded)
    front, waiter = loop.create_future(), current_task(loop)

    def pass_on(_: futures.Future) -> None:
        if front.done():
            return
        if guarded.cancelled():
            front.cancel()
        elif (error := guarded.exception()) is None:
            front.set_result(guarded.result())
        else:
            front.set_exception(error)

    def let_go(_: futures.Future) -> None:
        guarded.remove_done_callback(pass_on)
        futures.future_discard_from_awaited_by(guarded, waiter)

    futures.future_add_to_awaited_by(guarded, waiter)
    guarded.add_done_callback(pass_on)
    front.add_done_callback(let_go)
    return front
