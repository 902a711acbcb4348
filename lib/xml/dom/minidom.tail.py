

# Taipan's addition: white space in XML is only these four. A no-break space, say, is text.
_is_blank_in_element_content = Text._get_isWhitespaceInElementContent
Text._get_isWhitespaceInElementContent = lambda self: (
    not self.data.strip(" \t\r\n") and _is_blank_in_element_content(self)
)
defproperty(Text, "isWhitespaceInElementContent", "Whether it is white space in an element that may hold no text.")
