import plistlib
import xml.sax
from xml.dom import minidom
from xml.etree import ElementTree
from xml.parsers import expat

DOCUMENT = """<?xml version="1.0" encoding="{}"?>
<!DOCTYPE shop [
  <!ELEMENT shop ((item | note)*, end?)>
  <!ATTLIST item kind (a|b) "a" code NMTOKENS #IMPLIED>
  <!ENTITY owner "Zo&#235; <b>&amp;</b> co">
  <!NOTATION png SYSTEM "viewer">
  <!ENTITY logo SYSTEM "logo.png" NDATA png>
]>
<shop xmlns="urn:shop" xmlns:p="urn:price"><!-- open -->
  <item code=" x  y " p:cost='1\t2'>café &owner;\r\n<![CDATA[<raw>]]]]></item><?tidy up?><note/>
</shop>"""


def events(chunks):
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    seen = []
    for name in dir(parser):
        if name.endswith("Handler") and name not in ("DefaultHandler", "CharacterDataHandler"):
            setattr(parser, name, lambda *args, name=name: seen.append((name[:-7], *args)))
    text = []
    parser.CharacterDataHandler = text.append
    for chunk in chunks:
        parser.Parse(chunk)
    parser.Parse(b"", True)
    return seen[1:], "".join(text)


expected = events([DOCUMENT.format("utf-8")])
print(ascii(expected))
for encoding in "utf-8", "utf-16", "iso-8859-1", "cp1252":
    data = DOCUMENT.format(encoding).encode(encoding)
    print(encoding, events([data]) == events(data[i : i + 1] for i in range(len(data))) == expected)

laughs = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
for bad in [
    "", "text", "<a>", "<a></b>", "<a b='1' b='2'/>", "<a b=1/>", "<a>&c;</a>", "<a>&#0;</a>", "<a/><b/>", "<a>\n]]></a>",
    "<a><![CDATA[x", "<p:a/>", " <?xml version='1.0'?><a/>", "<?xml?><a/>", "<a><!-- -- --></a>", b"<a>\xe9 </a>",
    "<!DOCTYPE a [<!ENTITY e '&e;'>]><a>&e;</a>", "<!DOCTYPE a [<!ENTITY e '<b>'>]><a>&e;</a>", "<a b='<'/>",
    f'<!DOCTYPE a [<!ENTITY e0 "{"ha" * 5000}">{laughs}]><a>&e9;</a>',
]:
    try:
        expat.ParserCreate(namespace_separator=" ").Parse(bad, True)
    except expat.ExpatError as error:
        print(error.code, error)

source = DOCUMENT.format("utf-8").encode()
print(ElementTree.tostring(ElementTree.fromstring(source)))
print(ascii(minidom.parseString(source).toxml()))


class Names(xml.sax.ContentHandler):
    def startElement(self, name, attributes):
        print(name, attributes.items(), self._locator.getLineNumber(), self._locator.getColumnNumber())


xml.sax.parseString(source, Names())
settings = {"name": "<é>", "sizes": [1, 2.5, True], "blob": b"\0\1"}
print(plistlib.loads(plistlib.dumps(settings)) == settings)
