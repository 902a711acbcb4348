import abc
import typing

type Pair[T, U = int] = tuple[T, U]
type Tree = list[Tree] | None


class Box[T: (int, str), *Rest, **P]:
    item: T


T, Rest, P = Box.__type_params__
print(Pair[str], Pair.__value__, Tree.__value__, T.__constraints__, Box.__annotations__, Box.__mro__)
print(dict[T, list[T]][int], tuple[int, *Rest][str, bytes], (list[T] | None)[str], P.args)
print(int | str | int, int | str == typing.Union[str, int], hash(int | None) == hash(None | int))
print(isinstance(1, str | int), issubclass(bool, (str, (int,))), list[int]("ab"))


class Shape(abc.ABC):
    @abc.abstractmethod
    def area(self): ...


class Blob:
    pass


print(isinstance(Blob(), Shape), Shape.register(Blob).__name__, isinstance(Blob(), Shape))
try:
    Shape()
except TypeError as error:
    print(error)

width = 7
template = t"a{width!r:>{width}}" + t"b"
print(template, list(template), template.values)
