import gc, sys, warnings

def guarded(name):
    try:
        yield
    finally:
        print("closed", name)

def drop():
    next(guarded("dropped"))
drop()
gc.collect()

async def never():
    pass

def forget():
    never()

with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    sys.set_coroutine_origin_tracking_depth(1)
    forget()
    sys.set_coroutine_origin_tracking_depth(0)
    gc.collect()
print([str(warning.message).splitlines()[:2] for warning in caught])

async def stream():
    yield 1

def leave():
    try:
        stream().asend(None).send(None)
    except StopIteration:
        pass
sys.set_asyncgen_hooks(finalizer=lambda generator: print("finalizing", generator.__name__))
leave()
gc.collect()

kept = guarded("kept")
next(kept)
gc.collect()
print(kept.gi_frame.f_generator is kept)
kept.close()
