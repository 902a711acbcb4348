

# Taipan's addition: white space in XML is only these four. A no-break space, say, is text, and must be kept.
def _drop_blank_text(self: ExpatBuilder, node: minidom.Element, info: ElementInfo) -> None:
    if info.isElementContent() and not self._options.whitespace_in_element_content:
        for text in list(node.childNodes):
            if text.nodeType == TEXT_NODE and not text.data.strip(" \t\r\n"):
                node.removeChild(text)


ExpatBuilder._handle_white_text_nodes = _drop_blank_text
