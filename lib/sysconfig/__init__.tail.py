

# Taipan's addition: the library lies in the same place on every system.
for _scheme in "nt", "nt_venv":
    _INSTALL_SCHEMES[_scheme]["stdlib"] = "{installed_base}/lib/python{py_version_short}"
del _scheme
