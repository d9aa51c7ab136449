"""The plainly written rows and strings of an XLSX workbook, read a column at a time.

The patterns admit only well-formed XML that needs no unescaping. The rest is left to the parser.
"""

import io
from typing import IO

import polars as pl

from slotfit.reading.cells.table import computed

DIGITS = "0123456789"
LETTER = r"[^<>&\x00-\x08\x0b-\x1f\ufffe\uffff]"
TEXT = rf'<t( xml:space="preserve")?>{LETTER}+</t>'
STRING = f"^<si>{TEXT}$"
FORMULA = (
    r'(<f( t="shared")?( ref="[A-Z0-9:]+")?( aca="false")?( ca="1")?( si="[0-9]+")?'
    rf"(/>|>({LETTER}|&(amp|lt|gt|quot|apos);)*</f>))?"
)
SHOWN_ROW = (
    r'<row r="[1-9][0-9]{0,6}"( spans="[0-9: ]+")?( s="[0-9]+")?( customFormat="[a-z01]+")?'
    r'( ht="[1-9][0-9.]*")?( hidden="(0|false)")?( customHeight="[a-z01]+")?'
    r'( outlineLevel="[0-9]")?( collapsed="[a-z01]+")?( x14ac:dyDescent="[0-9.]+")?>'
)
UTF8 = r"(?i)^\ufeff?<\?xml version=.1\.0.( encoding=.utf-8.)?( standalone=.\w+.)?\s*\?>"


def plain_strings(xml: bytes) -> tuple[pl.Series, IO[bytes]]:
    """Return each shared string, or null if it is not plain, and the XML of those others."""
    pieces, plain = _split(xml, "</si>", STRING)
    text = pl.all().str.strip_prefix("<si><t>").str.strip_prefix('<si><t xml:space="preserve">')
    texts = computed(pieces, text.str.strip_suffix("</t>")).set(~plain, None)
    return texts.head(-1), _rest(xml, "</si>", pieces, plain)


def plain_cells(xml: bytes, *, formulas: bool) -> tuple[pl.DataFrame, IO[bytes]]:
    """Return the row, letters, attributes and stored text of plain cells, and the other XML.

    `formulas` says whether the stored result of any formula can be trusted.
    """
    code = FORMULA if formulas else ""
    cell = (
        rf'<c r="[A-Z]{{1,3}}[0-9]+"( s="[0-9]+")?(( t="n")?(/>|></c>'
        rf"|>{code}<v>-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?</v></c>)"
        rf'| t="s"><v>[0-9]{{1,9}}</v></c>| t="(str|b|e|d)">{code}<v>{LETTER}+</v></c>'
        rf'| t="inlineStr"><is>{TEXT}</is></c>)'
    )
    pieces, plain = _split(xml, "</row>", f"^{SHOWN_ROW}({cell})*$")
    # A row without a number follows the one before it, so the parser must see that one too.
    plain &= plain.shift(-1, fill_value=False)
    number = pl.col("row").str.slice(len('<row r="'), 8).str.splitn('"', 2).struct[0]
    tags = pl.col("cell").str.strip_suffix("</v></c>").str.strip_suffix("</t></is></c>")
    address, attributes = (pl.col("cell").list.first().str.splitn('"', 2).struct[k] for k in (0, 1))
    cells = (
        pl.LazyFrame({"row": pieces.filter(plain)})
        .select(number.cast(pl.Int64).alias("row") - 1, cell=pl.col("row").str.split('<c r="'))
        .explode("cell")
        .filter(~tags.str.ends_with(">"))  # Drop the row's own tag, and empty cells.
        .with_columns(tags.str.split(">"))
        .select(
            "row",
            letters=address.str.strip_chars_end(DIGITS),
            attributes=attributes,
            stored=pl.col("cell").list.last(),
        )
    )
    return cells.collect(engine="streaming"), _rest(xml, "</row>", pieces, plain)


def _split(xml: bytes, end: str, pattern: str) -> tuple[pl.Series, pl.Series]:
    """Cut the XML at an end tag, and mark the plain pieces. The first and last are never plain."""
    try:
        pieces = pl.Series([xml]).cast(pl.String).str.split(end).explode()
    except pl.exceptions.PolarsError:  # The XML is not in UTF-8.
        pieces = pl.Series([""])
    matches = pl.all().str.contains(pattern) & ~pl.all().str.contains("_x", literal=True)
    plain = computed(pieces, matches).scatter([0, len(pieces) - 1], False)
    # A tag means nothing in a comment or CDATA, and other encodings spell letters differently.
    is_odd = pieces.filter(~plain).str.replace(UTF8, "").str.contains("<[!?]").any()
    return pieces, plain & (not is_odd)


def _rest(xml: bytes, end: str, pieces: pl.Series, plain: pl.Series) -> IO[bytes]:
    return io.BytesIO(end.join(pieces.filter(~plain)).encode() if plain.any() else xml)
