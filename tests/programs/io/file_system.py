import errno, glob, os, pathlib, shutil, stat, tempfile


def failure(action, *args):
    try:
        action(*args)
    except OSError as error:
        print(type(error).__name__, errno.errorcode[error.errno], error.filename, error.filename2)
    except (TypeError, ValueError) as error:
        print(type(error).__name__, error)


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    os.makedirs("top/inner")
    for name in "a1.py", "b2.py", "C3.py", ".hidden.py", "inner/d4.py", "é.txt":
        pathlib.Path("top", name).write_text(name, encoding="utf-8")
    os.symlink("inner", "top/link")
    for pattern in "top/[a-z]*.py", "top/[!a-b]?.py", "top/**/*[0-9].py":
        print(sorted(glob.glob(pattern, recursive=True)), sorted(map(str, pathlib.Path().glob(pattern))))
    print(sorted((e.name, e.is_dir(), e.is_dir(follow_symlinks=False), e.is_symlink()) for e in os.scandir("top")))
    print(sorted(os.listdir(b"top")), os.readlink("top/link"))

    os.chmod("top/a1.py", 0o640)
    os.utime("top/a1.py", (1000.5, 86400))
    shutil.copytree("top", "copy", symlinks=True)
    status = os.stat("copy/a1.py")
    print(stat.filemode(status.st_mode), status.st_size, status.st_mtime, status.st_mtime_ns, status[stat.ST_MTIME])
    print(sorted((top, sorted(files)) for top, _, files in os.walk("copy")))
    shutil.rmtree("copy")
    print(os.listdir(), os.stat_result(range(10)).st_mtime)

    fd = os.open("raw", os.O_RDWR | os.O_CREAT)
    print(os.write(fd, b"abcdef"), os.lseek(fd, 1, os.SEEK_SET), os.read(fd, 2), os.pread(fd, 9, 4))
    os.close(fd)
    failure(os.close, fd)
    failure(os.stat, "missing")
    failure(os.mkdir, "top")
    failure(os.rmdir, "top")
    failure(os.listdir, "raw")
    failure(os.rename, "missing", "other")
    failure(open, "top")
    failure(os.stat, "a\0b")
    failure(os.stat, 1.5)
    os.chdir("/")
