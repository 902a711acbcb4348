"""What sysconfig reads in place of CPython's Makefile. The compiler is for extensions that use the Limited API."""

import sys

_version: str = f"{sys.version_info.major}.{sys.version_info.minor}"
_library: str = f"{sys.base_prefix}/lib/python{_version}"
_abi: str = f"{sys.implementation.name}-{_version.replace('.', '')}"

build_time_vars: dict[str, str | int] = {
    "ABIFLAGS": "",
    "AR": "ar",
    "ARFLAGS": "rcs",
    "BINDIR": f"{sys.base_prefix}/bin",
    "BINLIBDEST": _library,
    "CC": "cc -pthread",
    "CCSHARED": "-fPIC",
    "CFLAGS": "-O2 -DNDEBUG -fwrapv -Wall",
    "CXX": "c++ -pthread",
    "DESTLIB": _library,
    "EXE": "",
    "EXT_SUFFIX": f".{_abi}.so",
    "INCLUDEPY": f"{sys.base_prefix}/include/python{_version}",
    "LDCXXSHARED": "c++ -pthread -shared",
    "LDFLAGS": "",
    "LDSHARED": "cc -pthread -shared",
    "LDVERSION": _version,
    "LIBDEST": _library,
    "LIBDIR": f"{sys.base_prefix}/lib",
    "MACHDEP": sys.platform,
    "MULTIARCH": "",
    "PLATLIBDIR": "lib",
    "Py_DEBUG": 0,
    "Py_ENABLE_SHARED": 0,
    "Py_GIL_DISABLED": 0,
    "SHLIB_SUFFIX": ".so",
    "SIZEOF_LONG": 8,
    "SIZEOF_SIZE_T": 8,
    "SIZEOF_VOID_P": 8,
    "SIZEOF_WCHAR_T": 4,
    "SOABI": _abi,
    "TZPATH": "/usr/share/zoneinfo:/usr/lib/zoneinfo:/usr/share/lib/zoneinfo:/etc/zoneinfo",
    "VERSION": _version,
    "WITH_DOC_STRINGS": 0,
    "exec_prefix": sys.base_exec_prefix,
    "prefix": sys.base_prefix,
}
