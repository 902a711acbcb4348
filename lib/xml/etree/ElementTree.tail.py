

# Taipan's addition: white space in XML is only these four. A no-break space, say, is text, and must be kept.
_XML_SPACE = " \t\r\n"


def indent(tree: Element | ElementTree, space: str = "  ", level: int = 0) -> None:
    """Put each element on a line of its own, indented by space for each level of depth, counting from level."""
    if level < 0:
        raise ValueError(f"Initial indentation level must be >= 0, got {level}")
    parents = [tree.getroot() if isinstance(tree, ElementTree) else tree]
    outer = "\n" + space * level
    while parents := [parent for parent in parents if len(parent)]:
        inner = outer + space
        for parent in parents:
            if not (parent.text or "").strip(_XML_SPACE):
                parent.text = inner
            for place, child in enumerate(parent, 1):
                if not (child.tail or "").strip(_XML_SPACE):
                    child.tail = inner if place < len(parent) else outer
        parents, outer = [child for parent in parents for child in parent], inner


_flush_text = C14NWriterTarget._flush


def _flush_stripped_text(self: C14NWriterTarget) -> None:
    strips, self._strip_text = self._strip_text, False
    if strips and not self._preserve_space[-1]:
        self._data[:] = ["".join(self._data).strip(_XML_SPACE)]
    try:
        _flush_text(self)
    finally:
        self._strip_text = strips


# Taipan's addition: the target hears of every document type, with or without identifiers.
_start_parser = XMLParser.__init__


def _start_parser_with_doctype(self: XMLParser, *, target: object = None, encoding: str | None = None) -> None:
    _start_parser(self, target=target, encoding=encoding)
    if announce := getattr(self.target, "doctype", None):
        self.parser.StartDoctypeDeclHandler = lambda name, system, public, has_subset: announce(name, public, system)


C14NWriterTarget._flush, XMLParser.__init__ = _flush_stripped_text, _start_parser_with_doctype


# Taipan's addition: these walk with a stack of their own, so that a deep tree does not reach the recursion limit.
def _walk_elements(self: Element, tag: str | None = None) -> "collections.abc.Iterator[Element]":
    """Yield this element and all beneath it in document order, or only those with the given tag."""
    takes_all = tag is None or tag == "*"
    levels = [iter((self,))]
    while levels:
        for element in levels[-1]:
            if takes_all or element.tag == tag:
                yield element
            if element._children:
                levels.append(iter(element._children))
                break
        else:
            levels.pop()


def _walk_text(self: Element) -> "collections.abc.Iterator[str]":
    """Yield the text inside this element, in document order."""
    levels = [(None, iter((self,)))]
    while levels:
        for element in levels[-1][1]:
            # The text of a comment or a processing instruction is no part of the document's.
            has_text = element.tag is None or isinstance(element.tag, str)
            if has_text and element.text:
                yield element.text
            levels.append((element, iter(element if has_text else ())))
            break
        else:
            finished, _ = levels.pop()
            if len(levels) > 1 and finished.tail:
                yield finished.tail


Element.iter, Element.itertext = _walk_elements, _walk_text
for _name in "iter", "itertext":
    getattr(Element, _name).__name__, getattr(Element, _name).__qualname__ = _name, f"Element.{_name}"
