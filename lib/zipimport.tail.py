

# Taipan's addition: a module has a file even if its source does not compile.
_name_compiled_file = zipimporter.get_filename


def _name_file(self: zipimporter, fullname: str) -> str:
    """The path of a module's file. Raises ZipImportError if the archive has no such module."""
    try:
        return _name_compiled_file(self, fullname)
    except SyntaxError:
        ending = f"{path_sep}__init__.py" if self.is_package(fullname) else ".py"
        return self._get_files()[_get_module_path(self, fullname) + ending][0]


zipimporter.get_filename = _name_file
