import inspect
import types


class Temperature:
    def __init__(self):
        self._degrees = 20

    @property
    def degrees(self):
        "In Celsius."
        return self._degrees

    @degrees.setter
    def degrees(self, value):
        self._degrees = round(value)

    @staticmethod
    def unit():
        return "C"

    @classmethod
    def make(cls):
        return cls()


class Indoor(Temperature):
    @classmethod
    def make(cls):
        return super().make()

    @property
    def degrees(self):
        return super().degrees + 1


t = Temperature()
t.degrees = 21.6
print(t.degrees, Temperature.degrees.__doc__, Temperature.degrees.__name__, Indoor.make().degrees)
try:
    del t.degrees
except AttributeError as error:
    print(error)
print(vars(Temperature)["unit"](), vars(Temperature)["make"].__wrapped__.__qualname__)
print(t.make == Temperature.make, t.__init__ == t.__init__, t.__init__ == Temperature().__init__)
print(types.MethodType(len, "abc")(), super(Indoor, Indoor()))
print(list.append, int.__add__, len, dict.fromkeys.__qualname__, [].append == [].append)
print(inspect.signature(isinstance), inspect.signature([].append), inspect.signature(property))
print(types.SimpleNamespace({"a": 1}, b=2), sentinel("MISSING") | None)
