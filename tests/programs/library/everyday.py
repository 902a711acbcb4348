import dataclasses, json, logging, os, runpy, sys, tempfile, typing

document = '{"a": {"b": 1, "b": 2}, "big": 123456789012345678901234567890}'
print(json.loads(document, object_hook=lambda found: sorted(found)), json.loads(document, object_pairs_hook=list))
print(json.dumps({"set": {3}, "big": -(10**30)}, default=list))

with tempfile.TemporaryDirectory() as folder:
    sys.argv[1:] = ["--sort-keys", "--indent", "1", os.path.join(folder, "in.json"), os.path.join(folder, "out.json")]
    with open(sys.argv[-2], "w") as f:
        f.write(document)
    runpy.run_module("json", run_name="__main__")
    with open(sys.argv[-1]) as f:
        print(f.read())


@dataclasses.dataclass(slots=True)
class Point:
    x: int = dataclasses.field(default=0, doc="Across.")


print(dataclasses.fields(Point)[0].doc, Point.__slots__, Point())
print(logging.getLevelNamesMapping())


@typing.dataclass_transform(kw_only_default=True, field_specifiers=(dataclasses.field,))
def model(cls):
    return dataclasses.dataclass(cls, kw_only=True)


@model
class User:
    name: str


print(User(name="x"), model.__dataclass_transform__["kw_only_default"], sorted(model.__dataclass_transform__))
