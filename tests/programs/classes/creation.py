def attempt(action):
    try:
        print(action())
    except Exception as error:
        print(type(error).__name__, error, *getattr(error, "__notes__", ()))


class Meta(type):
    @classmethod
    def __prepare__(mcs, name, bases, **options):
        return {"prepared": sorted(options)}

    def __new__(mcs, name, bases, namespace, flavour=None, **options):
        return super().__new__(mcs, name, bases, namespace, **options)


class Field:
    def __set_name__(self, owner, name):
        print("named", owner.__name__, name)


class Base(metaclass=Meta):
    def __init_subclass__(cls, size=0):
        print("subclassed", cls.__qualname__, size)


class Left(Base, flavour="salt", size=3):
    width = Field()


class Right(Base):
    def who(self):
        return __class__.__name__


class Both(Left, Right):
    pass


print(Left.prepared, [c.__name__ for c in Both.__mro__], Both().who())
print(type(type("Made", (Left,), {})), Base.__subclasses__())
attempt(lambda: type("Bad", (Base, Left), {}))
attempt(lambda: type("Bad", (int, str), {}))
attempt(lambda: type("Bad", (bool,), {}))
attempt(lambda: type("Bad", (), {}, extra=1))
attempt(lambda: type("Bad", (), {"x": type("Broken", (), {"__set_name__": 1})()}))
attempt(lambda: Field(1))


class Point:
    __slots__ = ("y", "x", "__hidden")


point = Point()
point.x = 1
print(sorted(name for name in vars(Point) if not name.endswith("__")), point.__getstate__())
attempt(lambda: point.y)
attempt(lambda: setattr(point, "z", 1))
attempt(lambda: type("Bad", (), {"__slots__": ["a"], "a": 1}))
attempt(lambda: type("Bad", (Point, type("Other", (), {"__slots__": ["q"]})), {}))
