

# Taipan's addition: a namespace's name is quoted like any other attribute's value, or it could add markup of its own.
def _start_quoted_element(self: XMLGenerator, name: tuple[str | None, str], qname: str | None, attrs: dict) -> None:
    declared = {f"xmlns:{prefix}" if prefix else "xmlns": uri or "" for prefix, uri in self._undeclared_ns_maps}
    self._undeclared_ns_maps = []
    XMLGenerator.startElement(
        self, self._qname(name), declared | {self._qname(key): value for key, value in attrs.items()}
    )


XMLGenerator.startElementNS = _start_quoted_element
