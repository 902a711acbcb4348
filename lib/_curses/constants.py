"""The numbers of version 6 of ncurses' binary interface."""

from ctypes import c_char_p

from .library import function

CONSTANTS: dict[str, int] = dict(A_NORMAL=0, A_CHARTEXT=0xFF, A_COLOR=0xFF00, A_ATTRIBUTES=0xFFFFFF00)
_ATTRIBUTES = "STANDOUT UNDERLINE REVERSE BLINK DIM BOLD ALTCHARSET INVIS PROTECT HORIZONTAL LEFT LOW RIGHT TOP VERTICAL ITALIC"
CONSTANTS |= {f"A_{name}": 1 << bit for bit, name in enumerate(_ATTRIBUTES.split(), 16)}
CONSTANTS |= {f"COLOR_{name}": n for n, name in enumerate("BLACK RED GREEN YELLOW BLUE MAGENTA CYAN WHITE".split())}

_EVENTS = "RELEASED PRESSED CLICKED DOUBLE_CLICKED TRIPLE_CLICKED".split()
_MOUSE = [f"BUTTON{button}_{event}" for button in range(1, 6) for event in _EVENTS]
_MOUSE += ["BUTTON_CTRL", "BUTTON_SHIFT", "BUTTON_ALT", "REPORT_MOUSE_POSITION"]
CONSTANTS |= {name: 1 << bit for bit, name in enumerate(_MOUSE)}
CONSTANTS |= dict(ALL_MOUSE_EVENTS=CONSTANTS["REPORT_MOUSE_POSITION"] - 1, KEY_MIN=257, KEY_MAX=511)

for _key in range(257, 511):
    if (_name := function("keyname", c_char_p)(_key) or b"").startswith(b"KEY_"):
        CONSTANTS[_name.decode().replace("(", "").replace(")", "")] = _key

# Each line-drawing character, and the letter that selects it on a VT100.
LINE_DRAWING: dict[str, str] = dict(
    pair.split("=")
    for pair in """ULCORNER=l LLCORNER=m URCORNER=k LRCORNER=j LTEE=t RTEE=u BTEE=v TTEE=w HLINE=q VLINE=x PLUS=n S1=o
    S3=p S7=r S9=s DIAMOND=` CKBOARD=a DEGREE=f PLMINUS=g BULLET=~ LARROW=, RARROW=+ DARROW=. UARROW=- BOARD=h LANTERN=i
    BLOCK=0 LEQUAL=y GEQUAL=z PI={ NEQUAL=| STERLING=} BSSB=l SSBB=m BBSS=k SBBS=j SBSS=u SSSB=t SSBS=v BSSS=w BSBS=q
    SBSB=x SSSS=n""".split()
)
