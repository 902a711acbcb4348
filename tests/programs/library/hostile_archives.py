"""Archives and temporary folders reach nothing outside their folder, and use no more memory than is asked for."""
import io, os, shutil, tarfile, tempfile, zipfile

FILE, FOLDER, SYMLINK, LINK = tarfile.REGTYPE, tarfile.DIRTYPE, tarfile.SYMTYPE, tarfile.LNKTYPE

def archive_of(members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as tar:
        for name, kind, link in members:
            info = tarfile.TarInfo(name)
            info.type, info.linkname, info.mode = kind, link, 0o755
            tar.addfile(info)
    buffer.seek(0)
    return tarfile.open(fileobj=buffer)

def extract(*members, filter="data"):
    with tempfile.TemporaryDirectory() as top:
        os.mkdir(f"{top}/dest")
        try:
            archive_of(members).extractall(f"{top}/dest", filter=filter)
        except tarfile.TarError as error:
            print(type(error).__name__, error.tarinfo.name, end=" ")
        print(sorted(f"{at}/{name}".removeprefix(top) for at, folders, files in os.walk(top) for name in folders + files))

for filter in "data", "tar":
    extract(("../made/../dest/b/f", FILE, ""), filter=filter)
    extract(("a/../../made/f", FILE, ""), filter=filter)
    extract(("s", SYMLINK, "."), ("s/../made/../dest/f", FILE, ""), filter=filter)
    extract(("x/y", FOLDER, ""), ("s", SYMLINK, "x/y"), ("s/../b", FILE, ""), filter=filter)
extract(("", SYMLINK, "x"))
skips_copy = lambda member, path: None if member.name == "target" or (member.name == "link" and member.isreg()) else member
extract(("target", FILE, ""), ("link", LINK, "target"), filter=skips_copy)

buffer = io.BytesIO()
with tarfile.open(fileobj=buffer, mode="w") as tar:
    sparse = tarfile.TarInfo("sparse")
    sparse.size = 515
    sparse.pax_headers = {"size": "515", "GNU.sparse.major": "1", "GNU.sparse.minor": "0", "GNU.sparse.realsize": "5003"}
    tar.addfile(sparse, io.BytesIO(b"1\n5000\n3\n".ljust(512, b"\0") + b"abc"))
    tar.addfile(tarfile.TarInfo("after"))
print([(member.name, member.size) for member in tarfile.open(fileobj=io.BytesIO(buffer.getvalue()))])

for mtime in -1, 1.5, 2**32:
    tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w|gz", mtime=mtime).close()
    print(buffer.getvalue()[4:8])

content = bytes(300_000) + b"end"
for method in zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA, zipfile.ZIP_ZSTANDARD:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        archive.writestr("large", content)
        archive.writestr("empty", b"")
    archive = zipfile.ZipFile(buffer)
    with archive.open("large") as member:
        first = member.read(10)
        is_bounded = len(member._readbuffer) < 10_000
        print(is_bounded, first + member.read() == content, member.seek(-3, 2), member.read1(5), archive.read("empty"))

if os.getuid() == 0:
    os.seteuid(65534)
with tempfile.TemporaryDirectory() as outside:
    os.mkdir(f"{outside}/inner", 0o500)
    with tempfile.TemporaryDirectory() as top:
        for folder in "closed/deep/deeper", "fixed/inner":
            os.makedirs(f"{top}/{folder}")
            open(f"{top}/{folder}/file", "w").close()
        os.symlink(outside, f"{top}/closed/link")
        for folder, mode in ("closed/deep", 0), ("closed", 0o100), ("fixed/inner", 0o500), ("", 0o500):
            os.chmod(f"{top}/{folder}", mode)
    print(os.path.exists(top), oct(os.stat(f"{outside}/inner").st_mode))

    # A folder becomes a link just as its removal is refused.
    open(f"{outside}/file", "w").close()
    os.chmod(f"{outside}/file", 0o400)
    unlink, swapped = os.unlink, []
    def unlink_and_swap(*args, **keywords):
        try:
            unlink(*args, **keywords)
        except PermissionError:
            if not swapped:
                swapped.append(os.rename(f"{top}/fixed", f"{top}/moved"))
                os.symlink(outside, f"{top}/fixed")
            raise
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as top:
        os.mkdir(f"{top}/fixed")
        open(f"{top}/fixed/file", "w").close()
        os.chmod(f"{top}/fixed", 0o500)
        os.unlink = unlink_and_swap
    os.unlink = unlink
    print(swapped, oct(os.stat(f"{outside}/file").st_mode))
    if os.path.exists(top):
        os.chmod(f"{top}/moved", 0o700)
        shutil.rmtree(top)
