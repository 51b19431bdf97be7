"""MathML for the page. Each piece is an element of its own, so that a long statement can wrap."""

import re
from functools import lru_cache

from latex2mathml.converter import convert
from markupsafe import Markup, escape

from youngverify.report.blocks import mixed
from youngverify.report.latex import prose_latex, typeset

# Where a browser would set the converter's output unlike print: slashes, brackets, signs, accents and a capital Φ.
_REFINEMENTS = (
    (r"<m[io]>(&#x0002F;|&#x02016;)</m[io]>", r'<mo lspace="0" rspace="0" stretchy="false">\1</mo>'),
    (r"<m[io]>(&#x027E[89];)</m[io]>", r'<mo stretchy="false">\1</mo>'),
    (r"(&#x0(?:0028|002C|003D|2192);</m[io]>)<mo>(&#x02212;)", r'\1<mo form="prefix">\2'),
    (r"<mo[^>]*>&#x0005E;</mo>", '<mo stretchy="false">&#x002C6;</mo>'),
    (r"<mover>", '<mover accent="true">'),
    (r"<mrow ?/>|<mrow></mrow>", "<mi></mi>"),
    (r"<mi>(&#x003A6;)", r'<mi mathvariant="normal">\1'),
    (r"<mo>(&#x0221E;|null|row|proj|conv)</mo>", r"<mi>\1</mi>"),
    (r"<m[io]>(&#x0220[27];)</m[io]>", r'<mi mathvariant="normal">\1</mi>'),
    (r"<mo>(&#x02211;)", r'<mo movablelimits="true">\1'),
)


@lru_cache(maxsize=4096)
def _element(latex: str) -> Markup:
    text = convert(latex).replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "").replace(' display="inline"', "")
    for pattern, replacement in _REFINEMENTS:
        text = re.sub(pattern, replacement, text)
    return Markup(text)


def _code(text: str) -> Markup:
    return Markup("<code>{}</code>").format(text)


def statement(text: str) -> Markup:
    """A line of the claim language. Anything else stays text."""
    return Markup("<wbr>").join(map(_element, typeset(text))) or _code(text)


def sentence(text: str) -> Markup:
    """With mathematics between backticks."""
    return Markup(mixed(text, escape, statement))


def value(text: str) -> Markup:
    """The middle of a row of evidence: a statement, a matrix, or a value followed by its leading digits."""
    if match := re.fullmatch(r"(?:(.*) = )?(-?[0-9.]+)\.\.\.(e[-+0-9]+)?", text):
        digits = Markup('<span class="digits">{}{}…{}</span>').format(
            "= " if match[1] else "", match[2].replace("-", "−"), match[3] or ""
        )
        return statement(match[1]) + " " + digits if match[1] else digits
    return statement(text)


def prose(text: str) -> Markup:
    """A sentence of the ledger, with mathematics between dollar signs."""
    pieces = []
    for k, part in enumerate(text.split("$")):
        breakable = part.replace(" = ", "$= ").replace(" + S", "$+ S").split("$")
        elements = (_element(("{}" if j else "") + prose_latex(piece)) for j, piece in enumerate(breakable))
        pieces.append(Markup("<wbr>").join(elements) if k % 2 else part)
    return Markup().join(pieces)
