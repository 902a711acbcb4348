# Things that read the running frame, from code that is hot.
import sys

# Naming it here makes the compiler treat `super()` as an ordinary call.
alias = super


class Base:
    def count(self, n):
        return n + 1


class Derived(Base):
    def count(self, n):
        return super().count(n) + 1

    def choose(self, maker):
        __class__
        return maker().count(1)


derived = Derived()
print(sum(derived.count(i) + derived.choose([super, Base, Derived][i % 3]) for i in range(3000)))


async def idle():
    pass


def origin():
    coroutine = idle()
    coroutine.close()
    return coroutine.cr_origin and [name for _, _, name in coroutine.cr_origin]


print([origin() for _ in range(3000)][-1])
sys.set_coroutine_origin_tracking_depth(2)
print(origin())
