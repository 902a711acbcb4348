import gc, types, weakref


class Templates(types.ModuleType):
    pass


def use():
    module = Templates("templates")
    return module.__name__, weakref.ref(module)


name, reference = use()
gc.collect()
print(name, reference())
