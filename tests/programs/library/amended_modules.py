"""Behaviour of the library's Python modules in 3.15.1, where the release candidate's differs."""
import contextlib, io, os, sys, warnings

def case(function):
    try:
        print(function.__name__, ascii(function()))
    except Exception as error:
        print(function.__name__, "raises", type(error).__name__, ascii(str(error))[:90])

def outcome(function, *args, **keywords):
    try:
        return function(*args, **keywords)
    except Exception as error:
        return type(error).__name__

@case
def logins():
    import urllib.request as r
    found = []
    for stored in "https://a.test/", "http://a.test/", "a.test", "a.test:443", "https://a.test:8080/x", "HTTPS://a.test/", "//a.test/":
        manager = r.HTTPPasswordMgrWithPriorAuth()
        manager.add_password("realm", stored, "u", "p", is_authenticated=True)
        asked = "https://a.test/", "http://a.test/", "a.test", "http://a.test:443/", "https://a.test:443/y", "http://a.test:8080/x/y", "https://a.test:8080/x/y", "ftp://a.test/"
        found.append("".join("-+"[manager.find_user_password("realm", url)[0] is not None] + "-+"[bool(manager.is_authenticated(url))] for url in asked))
    return found, manager.reduce_uri("https://a.test/x")

@case
def two_logins():
    import urllib.request as r
    manager = r.HTTPPasswordMgr()
    manager.add_password("r", "https://a.test/", "secure", "p")
    manager.add_password("r", "http://a.test/", "plain", "p")
    return [manager.find_user_password("r", url)[0] for url in ("https://a.test/", "http://a.test/", "a.test")], manager.passwd

@case
def abc_without_class():
    import _py_abc
    class Hidden:
        @property
        def __class__(self): raise AttributeError
    return isinstance(Hidden(), _py_abc.ABCMeta("A", (), {}))

@case
def iso_dates():
    import _pydatetime as d
    return [outcome(lambda: str(d.datetime.fromisoformat(text))) for text in ("2020-+1-01", "2020- 1-01", "2020-01-01T+1:00", "２０２０-01-01", "2020-01-01T01:0_", "2020-01-01T01:00+ 1:00", "2020-01-01T01:00:00.", "2020-W 1-1", "2020-01-01T12:30:45+01:00", "2020-01-01T1", "2020-01-01T01:00Z+01", "2020-01-01T010000123", "2020-01-01T01:00:00.+01:00")]

@case
def annotations():
    import annotationlib as a
    return a.type_repr([].append), a.type_repr(dict.fromkeys), a.type_repr(len), outcome(a.ForwardRef("ﬁlter").evaluate), outcome(a.ForwardRef("ｘ").evaluate, globals={"x": 1})

@case
def lazy_annotation():
    import annotationlib as a
    scope = {}
    exec("lazy from fractions import Fraction\nlazy import missing_module_x", scope)
    return type(a.ForwardRef("Fraction").evaluate(globals=scope)).__name__, outcome(a.ForwardRef("missing_module_x").evaluate, globals=scope), outcome(lambda: type(a.ForwardRef("missing_module_x").evaluate(globals=scope, format=a.Format.FORWARDREF)).__name__)

@case
def lazy_dataclass():
    import dataclasses, types
    module = sys.modules["lazy_fields"] = types.ModuleType("lazy_fields")
    exec("from __future__ import annotations\nimport dataclasses\nlazy from missing_module_y import T\nlazy from typing import ClassVar\n@dataclasses.dataclass\nclass A:\n    x: T\n    y: ClassVar[int] = 1", vars(module))
    return [field.name for field in dataclasses.fields(module.A)]

@case
def program_name():
    import argparse, types
    main, argv = sys.modules["__main__"], sys.argv
    names = []
    try:
        for name, argument in ("pkg.__main__", "/x/pkg/__main__.py"), ("pkg.__main__", "tool"), ("__main__", "app.zip"), ("mod", "-m"), ("mod", "/x/mod.py"):
            sys.modules["__main__"] = types.SimpleNamespace(__spec__=types.SimpleNamespace(name=name, origin="/x/" + name.replace(".", "/") + ".py", has_location=True))
            sys.argv = [argument]
            names.append(argparse.ArgumentParser().prog.replace(os.path.basename(sys.executable), "PY"))
    finally:
        sys.modules["__main__"], sys.argv = main, argv
    return names

@case
def breakpoints():
    import bdb
    debugger = bdb.Bdb()
    for _ in range(3): debugger.set_break(__file__, 2)
    debugger.clear_all_file_breaks(__file__)
    return sum(point is not None for point in bdb.Breakpoint.bpbynumber)

@case
def month_page():
    import calendar
    c = calendar.HTMLCalendar()
    return b"January 2020" in c.formatmonthpage(2020, 1), outcome(c.formatmonthpage, 2020, 1, 0)

@case
def console_too_deep():
    import code
    found = []
    for error in MemoryError, RecursionError, KeyError:
        console = code.InteractiveInterpreter()
        def fail(*args): raise error("deep")
        console.compile = fail
        with contextlib.redirect_stderr(io.StringIO()) as shown:
            found.append((outcome(console.runsource, "x"), shown.getvalue()))
    return found

@case
def options():
    import configparser
    found = []
    for delimiters in (" ", "="), ("\t",), (" = ",), ("=", ":"), ("->", " "), (" :",):
        for bare in False, True:
            for line in "key some value", "a b = c d", "key   =  v", "k\tv w\tz", "bare", "a :b", "a  -> b":
                parser = configparser.ConfigParser(delimiters=delimiters, allow_no_value=bare)
                found.append(outcome(lambda: (parser.read_string("[s]\n" + line), *parser["s"].items())[1]))
    return found

@case
def doctest_output():
    import doctest
    out = doctest._SpoofOut()
    out.write("abc")
    return outcome(out.truncate), out.getvalue()

@case
def folded_headers():
    import email.message, email.policy
    found = []
    for value in "Zoë <zoë@exämple.test>", "a@b.test (cömment)", "Zoë (c) <a@b.test>", "grüppe: zoë@b.test;", '"Zoë, X" <a@b.test>', "zoë@b.test (cömment)", "<a(ö)@b.test>", "=?utf-8?q?a=2Cb?= ö <a@b.test>", "=?utf-8?q?a=2Cb?= <a@b.test>", "x =?utf-8?q?=3Ce=40f=3E?= y <a@b.test>, c@d.test", "=?utf-8?q?a=2Cb?= " + "long " * 20 + "<a@b.test>":
        message = email.message.EmailMessage(email.policy.default)
        message["To"] = value
        found.append(outcome(message.as_string))
    return found

@case
def plural_forms():
    import gettext
    return [[outcome(lambda: gettext.c2py(form)(n)) for n in range(3)] for form in ("!n + 1", "!n == 2", "1 + !n", "!n * 2", "!!n", "!(n > 1)", "n > !n", "!n ? 3 : 4", "2 * !n + 1")]

@case
def hmac_keys():
    import hmac, hashlib, array
    new = lambda data=b"": hashlib.sha256(data)
    return [outcome(lambda: hmac.digest(key, b"m", new).hex()[:8]) for key in (memoryview(b"k"), bytearray(b"k"), "k", array.array("B", b"k"), memoryview(b"k" * 100))]

@case
def cookie_files():
    import http.cookiejar
    found = []
    for head, line in [("# Netscape HTTP Cookie File", "a.test\tFALSE\t/\tFALSE\t0\tk\tv"), ("# netscape http cookie file", "a.test\tFALSE\t/\tFALSE\t\tk\tv"), ("# HTTP Cookie File", "a.test\tTRUE\t/\tFALSE\t\tk\tv"), ("# HTTP Cookie File", ".a.test\tFALSE\t/\tFALSE\t\tk\tv"), ("# HTTP Cookie File", "a.test\tfalse\t/\ttrue\t\tk\tv")]:
      for discard, expires in (True, False), (False, True):
        with open("cookies", "w") as file: file.write(f"{head}\n{line}\n")
        jar = http.cookiejar.MozillaCookieJar()
        with warnings.catch_warnings(action="ignore"):
            found.append((outcome(jar.load, "cookies", discard, expires), [(c.expires, c.discard, c.secure) for c in jar]))
    return found

@case
def exploded():
    import ipaddress as i
    return [outcome(lambda: make(text).exploded) for make, text in ((i.ip_address, "fe80::1%e"), (i.ip_interface, "fe80::1%e/64"), (i.ip_network, "fe80::%e/64"), (i.ip_address, "::ffff:1.2.3.4%e"))], outcome(lambda: i.ip_address("fe80::1%e").reverse_pointer)

@case
def source_in_archive():
    import linecache, zipfile
    with zipfile.ZipFile("sources.zip", "w") as archive: archive.writestr("p/m.py", "a = 1\nb = 2")
    before = linecache.getlines(os.path.abspath("sources.zip/p/m.py"))
    sys.path.append(os.path.abspath("sources.zip"))
    import p.m
    linecache.clearcache()
    return before, linecache.getlines(p.m.__file__), linecache.getlines(os.path.abspath("sources.zip/p/none.py"))

@case
def log_file_missing():
    import logging.handlers
    found = []
    for make in logging.FileHandler, logging.handlers.WatchedFileHandler:
        handler = make("no/folder/log", delay=True)
        handler.handleError = lambda record: found.append(type(sys.exception()).__name__)
        found.append(outcome(handler.emit, logging.makeLogRecord({})))
    os.mkdir("logs")
    handler = logging.handlers.WatchedFileHandler("logs/log")
    handler.handleError = lambda record: found.append(type(sys.exception()).__name__)
    os.remove("logs/log"); os.rmdir("logs")
    found.append(outcome(handler.emit, logging.makeLogRecord({})))
    return found

@case
def mime_files():
    import mimetypes
    with open("types", "wb") as file: file.write(b"# caf\xe9\ntext/x-a aaa\ntext/x-\xe9 bbb\n")
    return outcome(lambda: [mimetypes.read_mime_types("types")[k] for k in (".aaa", ".bbb")]), outcome(mimetypes.MimeTypes().read, "types")

@case
def plist_keys():
    import plistlib
    return [outcome(lambda: plistlib.loads(plistlib.dumps(value, fmt=form, skipkeys=skips))) for form in plistlib.PlistFormat for skips in (True, False) for value in ({"b": 1, 2: 3, "a": 0}, {1: 2})], plistlib.dumps({1: 2}, skipkeys=True)[-30:]

@case
def simple_queue():
    import queue
    return [outcome(queue._PySimpleQueue().get, False, timeout) for timeout in (1, -1, None)]

@case
def process_error():
    import subprocess
    return [outcome(str, subprocess.CalledProcessError(code, "c")) for code in (None, 1, "x", 1.5)]

@case
def xml_spaces():
    import xml.etree.ElementTree as E, xml.dom.minidom as M
    tree = E.fromstring("<a>\xa0<b/>\u2003<c/>\xa0</a>")
    E.indent(tree)
    text = M.parseString("<!DOCTYPE a [<!ELEMENT a (b)*>]><a>\xa0<b/> </a>").documentElement
    return E.tostring(tree), E.canonicalize("<a> \xa0x\xa0 </a>", strip_text=True), [node.isWhitespaceInElementContent for node in text.childNodes[::2]]

@case
def xml_doctype():
    import xml.etree.ElementTree as E
    found = []
    class Target:
        def doctype(self, *args): found.append(args)
    for text in "<!DOCTYPE a><a/>", "<!DOCTYPE a [<!ELEMENT a ANY>]><a/>", "<!DOCTYPE a SYSTEM 's'><a/>", "<!DOCTYPE a PUBLIC ' p  q' 's' []><a/>":
        E.XMLParser(target=Target()).feed(text)
    return found

@case
def xml_namespace():
    from xml.sax.saxutils import XMLGenerator
    out = io.StringIO()
    generator = XMLGenerator(out)
    generator.startPrefixMapping("p", 'a"><&b')
    generator.startPrefixMapping(None, "c&\n")
    generator.startElementNS(('a"><&b', "e"), None, {})
    return out.getvalue()

@case
def zipapp_copy():
    import pathlib, zipapp, zipfile
    with zipfile.ZipFile("app.pyz", "w") as archive: archive.writestr("__main__.py", "")
    zipapp.create_archive("app.pyz", pathlib.Path("copy.pyz"), interpreter="python")
    return os.access("copy.pyz", os.X_OK)

@case
def zipimport_name():
    import zipfile, zipimport
    with zipfile.ZipFile("broken.zip", "w") as archive: archive.writestr("bad.py", "def")
    importer = zipimport.zipimporter("broken.zip")
    return outcome(importer.get_filename, "bad"), outcome(lambda: importer.find_spec("bad").origin[-17:]), outcome(importer.get_filename, "none")

@case
def zone_missing():
    import zoneinfo
    return zoneinfo.ZoneInfo("No/Where")

@case
def prepared_names():
    import stringprep, hashlib
    digest = lambda f: hashlib.md5(repr([f(chr(i)) for i in range(0, 0x11000, 7)]).encode("utf-8", "surrogatepass")).hexdigest()[:6]
    return [(name, digest(getattr(stringprep, name))) for name in dir(stringprep) if name[-2:] in ("b2", "b3", "d1", "d2")], "\u13a0\u10a0.test".encode("idna")

@case
def pretty():
    import pprint, collections, types
    wide = ["x" * 30] * 3
    return [pprint.pformat(value, width=40, **options) for options in ({}, {"expand": True, "indent": 2}) for value in (collections.OrderedDict(a=wide), types.MappingProxyType({"a": wide}), {"key": wide, "s": "word " * 12}, types.SimpleNamespace(a=wide, s="word " * 12), {"k" * 20: ["a" * 8, "b" * 8]})]

@case
def patched_lazy_import():
    import types
    from unittest import mock
    module = sys.modules["lazy_names"] = types.ModuleType("lazy_names")
    exec("lazy from colorsys import hls_to_rgb", vars(module))
    with mock.patch("lazy_names.hls_to_rgb", autospec=True) as patched:
        return outcome(patched), callable(patched)

@case
def file_urls():
    with warnings.catch_warnings(action="ignore"):
        import nturl2path
    return [nturl2path.url2pathname(url) for url in ("/C:/a%20b", "/%E9/é", "/C%3A/x")], [nturl2path.pathname2url(path) for path in ("C:\\\udce9", "C:\\é %", "a:b:c")]
