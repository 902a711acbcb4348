

# Taipan's addition: there is no fork(), so as on Windows, "spawn" is the only start method.
_concrete_contexts = {"spawn": _concrete_contexts["spawn"]}
_default_context = DefaultContext(_concrete_contexts["spawn"])
