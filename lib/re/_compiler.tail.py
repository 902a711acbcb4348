

# Taipan's addition: native code reads an ordinary pattern, and hands any other to the function above.
compile = _sre.read_or(compile)
