import io, os, stat, tarfile, tempfile


def archive_of(*members):
    memory = io.BytesIO()
    with tarfile.open(fileobj=memory, mode="w:gz") as archive:
        for name, fields in members:
            member = tarfile.TarInfo(name)
            for field, value in fields.items():
                setattr(member, field, value)
            archive.addfile(member, io.BytesIO())
    memory.seek(0)
    return tarfile.open(fileobj=memory)


def only_text(member, destination):
    return member.replace(name=member.name.upper(), mode=0o600) if member.name.endswith(".txt") else None


def extract(filter, *members):
    with tempfile.TemporaryDirectory() as folder:
        destination = os.path.join(folder, "into")
        os.mkdir(destination)
        try:
            archive_of(*members).extractall(destination, filter=filter)
        except tarfile.FilterError as error:
            print(type(error).__name__, end=" ")
        files = [entry for entry in os.scandir(destination) if entry.is_file(follow_symlinks=False)]
        print(os.listdir(folder), sorted((entry.name, stat.filemode(entry.stat().st_mode)) for entry in files))


for filter in "fully_trusted", "tar", "data", only_text:
    extract(filter, ("tool", {"mode": 0o777}), ("notes.txt", {"mode": 0o466}))
for filter in "tar", "data":
    extract(filter, ("../escaped", {}))
    extract(filter, ("/rooted", {}))
    extract(filter, ("up", {"type": tarfile.SYMTYPE, "linkname": ".."}), ("up/escaped", {}))
extract("data", ("hard", {"type": tarfile.LNKTYPE, "linkname": "../outside"}))
extract("data", ("pipe", {"type": tarfile.FIFOTYPE}))
try:
    tarfile.open(fileobj=io.BytesIO(b"not an archive" * 99), mode="r:xz")
except tarfile.ReadError as error:
    print(error)
