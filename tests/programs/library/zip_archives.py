import io, os, sys, tempfile, zipfile, zipimport

memory = io.BytesIO()
with zipfile.ZipFile(memory, "w") as archive:
    archive.mkdir("docs", 0o750)
    for method in zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA:
        archive.writestr(f"docs/m{method}.tar.gz", "text " * 50, method)
    archive.writestr("XXXX.txt", "named in another code page")
foreign = io.BytesIO(memory.getvalue().replace(b"XXXX", "файл".encode("cp866")))
with zipfile.ZipFile(foreign, metadata_encoding="cp866") as archive:
    print(archive.namelist(), archive.testzip(), oct(archive.getinfo("docs/").external_attr >> 16))
    for path in zipfile.Path(archive, "docs/").iterdir():
        print(path.stem, path.suffix, path.suffixes, path.read_text() == "text " * 50)
for damaged in memory.getvalue()[:-30], memory.getvalue().replace(b"another", b"ANOTHER"):
    try:
        zipfile.ZipFile(io.BytesIO(damaged)).read("XXXX.txt")
    except zipfile.BadZipFile as error:
        print(error)

with tempfile.TemporaryDirectory() as folder:
    path = os.path.join(folder, "modules.zip")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("packed/__init__.py", "from .inner import answer")
        archive.writestr("packed/inner.py", "answer = 6 * 7")
    sys.path.insert(0, path)
    import packed

    print(packed.answer, type(packed.__loader__) is zipimport.zipimporter, packed.__loader__.get_source("packed"))
