/** The facts in `sys`: versions, limits, paths and flags. */
import { platformPath } from "../../host/path-text.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import type { PyType, Value } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { newTuple, PyFloat, PyList } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { newNamespace } from "../../objects/namespace.ts";
import { newFrozenSet } from "../../objects/set/set.ts";
import { defineStructSequence, newStructSequence } from "../../objects/tuple/struct-sequence.ts";
import { lazyImports } from "../../vm/imports/lazy.ts";
import { currentInterpreter } from "../../vm/interpreter.ts";
import { CACHE_TAG } from "../../vm/marshal/format.ts";

/** Set by the build: the package's version, and the names of the standard library's modules. */
declare const TAIPAN_VERSION: string;
declare const STDLIB_MODULE_NAMES: string;

export const PYTHON_VERSION = "3.15.0";
export const VERSION = `${PYTHON_VERSION} (main) [Taipan ${TAIPAN_VERSION}]`;

/** A native type lasts as long as the process, so each is made once for all interpreters. */
const recordTypes = new Map<string, PyType>();

function record(name: string, fields: Record<string, Value>, visible?: number): Value {
  const isInstantiable = name !== "flags" && name !== "version_info";
  const type =
    recordTypes.get(name) ?? defineStructSequence(`sys.${name}`, Object.keys(fields), visible, isInstantiable);
  recordTypes.set(name, type);
  return newStructSequence(type, Object.values(fields));
}

const texts = (items: readonly string[]): PyList => new PyList(items.map(fromJs));

function declareNumberInformation(m: ModuleBuilder): void {
  m.values({
    maxsize: 2n ** 63n - 1n,
    maxunicode: 0x10ffff,
    byteorder: "little",
    float_repr_style: "short",
    float_info: record("float_info", {
      max: new PyFloat(Number.MAX_VALUE),
      max_exp: 1024,
      max_10_exp: 308,
      min: new PyFloat(2 ** -1022),
      min_exp: -1021,
      min_10_exp: -307,
      dig: 15,
      mant_dig: 53,
      epsilon: new PyFloat(Number.EPSILON),
      radix: 2,
      rounds: 1,
    }),
    int_info: record("int_info", {
      bits_per_digit: 30,
      sizeof_digit: 4,
      default_max_str_digits: 4300,
      str_digits_check_threshold: 640,
    }),
    hash_info: record("hash_info", {
      width: 64,
      modulus: 2n ** 61n - 1n,
      inf: 314159,
      nan: 0,
      imag: 1000003,
      algorithm: "siphash13",
      hash_bits: 64,
      seed_bits: 128,
      cutoff: 0,
    }),
  });
}

const windowsVersionType = defineStructSequence(
  "sys.getwindowsversion",
  [
    "major",
    "minor",
    "build",
    "platform",
    "service_pack",
    "service_pack_major",
    "service_pack_minor",
    "suite_mask",
    "product_type",
    "platform_version",
  ],
  5,
);

function declareWindowsInformation(m: ModuleBuilder): void {
  m.values({ winver: "3.15", dllhandle: 0, _vpath: "" });
  m.function("getwindowsversion()", () => {
    const version = currentInterpreter().host.identity().release.split(".").slice(0, 3).map(Number);
    return newStructSequence(windowsVersionType, [...version, 2, "", 0, 0, 0, 1, newTuple(version)]);
  });
}

export function declareInformation(m: ModuleBuilder): void {
  const { options, host, libraryPath, modules, tuning } = currentInterpreter();
  const { prefix, flags } = options;
  const versionInfo = record("version_info", { major: 3, minor: 15, micro: 0, releaselevel: "final", serial: 0 });
  const hexversion = 0x030f00f0;
  const xOptions = options.xOptions.map((option): [Value, Value] => {
    const equals = option.indexOf("=");
    return equals < 0 ? [fromJs(option), true] : [fromJs(option.slice(0, equals)), fromJs(option.slice(equals + 1))];
  });
  const implementation = {
    name: "taipan",
    cache_tag: CACHE_TAG,
    version: versionInfo,
    hexversion,
    supports_isolated_interpreters: false,
  };
  const hasOwnModules = host.platform === "win32" || host.platform === "darwin";
  const platformModules = hasOwnModules ? [platformPath(host.platform, `${libraryPath}/plat-${host.platform}`)] : [];
  declareNumberInformation(m);
  if (host.platform === "win32") declareWindowsInformation(m);
  m.values({
    version: VERSION,
    version_info: versionInfo,
    hexversion,
    api_version: 1013,
    abiflags: "",
    abi_info: newNamespace(
      PyDict.from(Object.entries({ pointer_bits: 64, free_threaded: false, debug: false, byteorder: "little" })),
    ),
    implementation: newNamespace(PyDict.from(Object.entries(implementation))),
    copyright: "Taipan is under the MIT licence. Its standard library is copyright the Python Software Foundation.",
    platform: host.platform,
    platlibdir: "lib",
    _framework: "",
    _git: newTuple(["Taipan", "", ""]),
    _home: null,
    _stdlib_dir: fromJs(libraryPath),
    thread_info: record("thread_info", { name: null, lock: null, version: null }),
    flags: record(
      "flags",
      {
        ...flags,
        gil: 1,
        thread_inherit_context: Number(tuning.threadsInheritContext),
        context_aware_warnings: Number(tuning.warningsUseContext),
        lazy_imports: lazyImports().isAll ? 1 : -1,
      },
      Object.keys(flags).length,
    ),
    builtin_module_names: newTuple([...Object.keys(options.nativeModules), "builtins", "sys"].sort()),
    stdlib_module_names: newFrozenSet(STDLIB_MODULE_NAMES.split(" ")),
    modules,
    path: texts([...options.searchPath, libraryPath, ...platformModules]),
    meta_path: new PyList([]),
    path_hooks: new PyList([]),
    path_importer_cache: new PyDict(),
    pycache_prefix: tuning.pycachePrefix && fromJs(tuning.pycachePrefix),
    dont_write_bytecode: flags.dont_write_bytecode > 0,
    argv: texts(options.argv),
    orig_argv: texts(options.originalArgv),
    warnoptions: texts(options.warnOptions),
    _xoptions: PyDict.from(xOptions),
  });
  const environment = options.virtualEnvironment ?? options;
  for (const name of ["prefix", "exec_prefix"]) m.value(name, fromJs(environment.prefix));
  for (const name of ["base_prefix", "base_exec_prefix"]) m.value(name, fromJs(prefix));
  m.value("executable", fromJs(environment.executable));
  m.value("_base_executable", fromJs(options.executable));
  m.value("_node_executable", fromJs(options.nodeExecutable ?? ""));
}
