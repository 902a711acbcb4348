

def _is_tagged_extension(suffix: str) -> bool:
    """Whether a suffix such as .cpython-311-x86_64-linux-gnu.so may be that of a module that Taipan can load."""
    parts = suffix.removesuffix(".so").split("-")
    if not suffix.endswith(".so") or suffix.count(".") != 2:
        return False
    return parts[0] in (".abi3", ".abi3t") or parts[0] == ".cpython" and len(parts) > 2 and parts[1].isdigit()


def _fill_cache(self: FileFinder, fill: object = FileFinder._fill_cache) -> None:
    """Also learn the suffixes of this folder's extensions, which are tried last. Listing all would slow every search."""
    fill(self)
    if ".so/" not in "/".join(self._path_cache) + "/" or (".abi3.so", ExtensionFileLoader) not in self._loaders:
        return
    for name in sorted(self._path_cache):
        entry = (name[name.find(".") :], ExtensionFileLoader)
        if _is_tagged_extension(entry[0]) and entry not in self._loaders:
            self._loaders.append(entry)


FileFinder._fill_cache = _fill_cache
del _fill_cache


# Taipan's addition: the library's own bytecode is kept in __code__ folders, which no clean-up of caches deletes.
def _get_data(self: SourceFileLoader, path: str, read: object = FileLoader.get_data) -> bytes:
    library, ending = getattr(sys, "_stdlib_dir", None), f".{sys.implementation.cache_tag}.pyc"
    if library and isinstance(path, str) and path.startswith(library) and path.endswith(ending):
        folder, _, name = path.removesuffix(ending).rpartition(_PYCACHE)
        try:
            return read(self, f"{folder}__code__{name}.code")
        except FileNotFoundError:
            pass
    return read(self, path)


SourceFileLoader.get_data = _get_data
del _get_data
