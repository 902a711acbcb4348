"""Every character of each East Asian encoding, its errors, and its use a piece at a time."""
import codecs
import io
import zlib

NAMES = """shift_jis cp932 euc_jp gb2312 gbk gb18030 hz big5 cp950 big5hkscs euc_kr cp949 johab
iso2022_jp iso2022_jp_1 iso2022_jp_2 iso2022_jp_ext iso2022_kr
euc_jis_2004 euc_jisx0213 shift_jis_2004 shift_jisx0213 iso2022_jp_2004""".split()
PLANE = "".join(map(chr, [*range(0x20, 0xD800), *range(0xE000, 0x10000)])) + "か゚Ê̄˩˥\U00020b9f\U0002a6b2"

for name in NAMES:
    data = PLANE.encode(name, "ignore")
    print(name, len(data), zlib.crc32(data), zlib.crc32(data.decode(name, "replace").encode()))

for name in NAMES:
    text = "a日本\n中文b"
    data = text.encode(name)
    decoder, encoder = codecs.getincrementaldecoder(name)(), codecs.getincrementalencoder(name)()
    assert "".join(decoder.decode(bytes([byte])) for byte in data) == text
    assert b"".join(map(encoder.encode, text)) + encoder.encode("", True) == data
    assert codecs.getreader(name)(io.BytesIO(data)).readlines() == text.splitlines(True)
    if not name.startswith("iso2022"):
        file = io.TextIOWrapper(io.BytesIO(data), name)
        file.readline()
        place = file.tell()
        rest = file.read()
        file.seek(place)
        assert file.read() == rest == "中文b"

for attempt in (
    lambda: b"a\x82".decode("shift_jis"),
    lambda: b"a\xa1\x20".decode("euc_kr"),
    lambda: "a\N{SNAKE}".encode("gbk"),
    lambda: b"\x1b$Z".decode("iso2022_jp"),
):
    try:
        attempt()
    except UnicodeError as error:
        print(error)
print("か゚か\U0002a6b2".encode("iso2022_jp_3"), "日\N{SNAKE}本".encode("iso2022_jp", "xmlcharrefreplace"), "\N{SNAKE}".encode("gb18030"))
