"""Help on topics, the second names of decimal and uuid, readline's history, and walks of a tree."""
import io, os, pydoc, readline, sqlite3, tempfile, uuid, _pydecimal, _uuid
import xml.etree.ElementTree as ET

for name in [*pydoc.Helper.keywords, *pydoc.Helper.topics]:
    if name not in ("True", "False", "None"):
        output = io.StringIO()
        pydoc.Helper(output=output).help(name)
        assert "no documentation" not in output.getvalue() and "\n***" in output.getvalue(), name

print(_pydecimal.Decimal(1) / 7)
print(uuid.UUID(bytes=_uuid.generate_time_safe()[0]).version, len({uuid.uuid1() for _ in range(50)}))


def history():
    return [readline.get_history_item(i) for i in range(readline.get_current_history_length() + 2)]


with tempfile.TemporaryDirectory() as folder:
    path = os.path.join(folder, "history")
    for line in "one", "two", "three", "four":
        readline.add_history(line)
    readline.replace_history_item(0, "first")
    readline.remove_history_item(1)
    print(history())
    for action in lambda: readline.remove_history_item(9), lambda: readline.read_history_file(path):
        try:
            action()
        except (ValueError, OSError) as error:
            print(type(error).__name__)
    readline.write_history_file(path)
    readline.set_history_length(3)
    readline.append_history_file(1, path)
    readline.clear_history()
    readline.read_history_file(path)
    print(history())

root = ET.fromstring("<a>1<b>2<c/>3</b>4<b>5</b>6</a>")
print([e.tag for e in root.iter()], len(list(root.iter("b"))), list(root.itertext()), list(root[0].itertext()))

connection = sqlite3.connect(":memory:", timeout=2)
for sql in "pragma busy_timeout", "PRAGMA busy_timeout(70);", "pragma busy_timeout", "pragma busy_timeout=-1":
    cursor = connection.execute(sql)
    print(cursor.description[0][0], cursor.fetchall())
connection.close()
