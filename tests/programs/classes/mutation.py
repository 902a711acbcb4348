"""Changes to a class reach code that has already run against it."""


class Cat:
    def speak(self):
        return "meow"


class Dog:
    def speak(self):
        return "woof"


class Pet(Cat):
    def __init__(self):
        self.name = "Rex"
        self.age = 3


def chorus(animal):
    return {animal.speak() for _ in range(3000)}


pet = Pet()
print(chorus(pet))
Cat.speak = lambda self: "purr"
print(chorus(pet))
Pet.__bases__ = (Dog,)
print(chorus(pet), Cat.__subclasses__(), Dog.__subclasses__())
pet.__class__ = Cat
print(chorus(pet), pet.name, vars(pet))
pet.__dict__ = {"speak": lambda: "hello"}
print(chorus(pet), hasattr(pet, "name"))

for target, name, value in [
    (pet, "__class__", int),
    (pet, "__class__", type("Slim", (), {"__slots__": ()})),
    (Dog, "__bases__", (Pet,)),
    (Pet, "__bases__", (dict,)),
    (int, "extra", 1),
    (Pet, "__name__", 1),
]:
    try:
        setattr(target, name, value)
    except TypeError as error:
        print(error)
print(Pet.__mro__)
