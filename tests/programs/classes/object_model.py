import abc
import contextvars
import copy
import enum
from dataclasses import dataclass, field, replace
from typing import get_type_hints


def failure(action):
    try:
        action()
    except Exception as error:
        return f"{type(error).__name__}: {error}"


class Registry(type):
    @classmethod
    def __prepare__(mcs, name, bases, **options):
        return {"options": options}

    def __new__(mcs, name, bases, namespace, **options):
        return super().__new__(mcs, name, bases, namespace)


class Named:
    def __set_name__(self, owner, name):
        self.label = f"{owner.__name__}.{name}"

    def __get__(self, instance, owner):
        return self.label


class Top(metaclass=Registry, size=1):
    item = Named()

    def path(self):
        return []


class Left(Top):
    def path(self):
        return ["left", *super().path()]


class Right(Top):
    def path(self):
        return ["right", *super().path()]


class Both(Left, Right): ...


both = Both()
print(Top.options, both.item, both.path())
Both.__bases__ = (Right, Left)
print(both.path(), failure(lambda: type("Tangled", (Top, Left), {})))
both.__class__ = Left
print(both.path(), failure(lambda: setattr(both, "__class__", int)))


class Slotted:
    __slots__ = ("a", "__b")


class Tagged(float):
    def __init__(self, value, tag=None):
        self.tag = tag


print(failure(lambda: Slotted().a), failure(lambda: type("Clash", (Slotted, dict), {})), copy.copy(Tagged(2.5, tag="x")).tag)


class Shape(abc.ABC):
    @abc.abstractmethod
    def area(self): ...


print(failure(Shape), isinstance(1, Shape), Shape.register(int), isinstance(True, Shape))


@dataclass(order=True, slots=True)
class Box[T: int = bool]:
    item: T
    tags: list[str] = field(default_factory=list)
    if Shape:
        later: "Colour | None" = None
    else:
        never: int


class Colour(enum.Flag):
    RED = 1
    BLUE = 2


type Tree[T] = T | list[Tree[T]]
print(replace(Box(1), later=~Colour.RED), Box[int], get_type_hints(Box), Box.__type_params__[0].__default__)
print(Tree[int], Tree.__value__, dict[str, *Box.__type_params__][int], failure(lambda: iter(int | str)))

try:
    try:
        raise ExceptionGroup("all", [KeyError(1), ExceptionGroup("inner", [OSError(2, "gone"), KeyError(3)])])
    except* KeyError as caught:
        print(caught.exceptions[0].args, caught.exceptions[1].exceptions)
except ExceptionGroup as rest:
    print(rest, type(rest.exceptions[0].exceptions[0]))

variable = contextvars.ContextVar("variable", default=0)
with variable.set(1):
    context = contextvars.copy_context()
    context.run(variable.set, 2)
    print(variable.get(), context[variable])
print(variable.get())
