#!/usr/bin/env bash
# Typesets the PDF files of audit/tests/pdf/fixtures/ from the sources there. They are committed,
# so the tests need no TeX. two-columns.pdf has no source, and is left alone.
#
# Debian: texlive-latex-extra texlive-fonts-recommended texlive-xetex texlive-luatex lmodern
# ghostscript poppler-utils qpdf
set -euo pipefail

fixtures=$(cd "$(dirname "$0")/../audit/tests/pdf/fixtures" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$fixtures"/*.tex "$fixtures"/*.py "$work"
cd "$work"
export SOURCE_DATE_EPOCH=0 FORCE_SOURCE_DATE=1

# document NAME ENGINE CLASS-OPTIONS PREAMBLE BODY
document() {
    printf '%s\n' "\\documentclass[$3]{article} \\usepackage{amsmath} $4" \
        "\\begin{document} $5 \\end{document}" > "$1.ltx"
    "$2" -interaction=batchmode -halt-on-error "$1.ltx" > /dev/null || { cat "$1.log"; exit 1; }
}
tables='\input{tables}'
bitmaps='\pdfmapfile{} \pdfpkresolution=300 \pdfpkmode={cx}'

# Type 1, with built-in encodings and with Differences, and no ToUnicode.
document computer-modern pdflatex 10pt '\pdfgentounicode=0' "$tables"
document txfonts pdflatex 11pt,leqno '\usepackage{txfonts} \pdfgentounicode=0' "$tables"

# CFF, from Ghostscript and from dvipdfmx. Times takes its signs from Symbol.
document times latex 12pt '\usepackage{mathptmx}' "$tables"
dvips -q times && ps2pdf times.ps
document palatino latex 10pt,fleqn '\usepackage{mathpazo,lineno} \linenumbers' "$tables"
dvipdfmx -q palatino

# Type 0.
document xetex xelatex 10pt '\usepackage{unicode-math}' "$tables"
document luatex lualatex 11pt '\usepackage{unicode-math} \pagestyle{myheadings} \markright{A running head}' "$tables"

# Type 3 bitmaps, at their own size and in pixels.
document bitmaps pdflatex 10pt "$bitmaps" "$tables"
document dvips-bitmaps latex 10pt '' "$tables"
dvips -q -V -u /dev/null dvips-bitmaps && ps2pdf dvips-bitmaps.ps

# Printed again by cairo, which names glyphs after their codes.
pdftocairo -pdf computer-modern.pdf reprinted.pdf

# Each page as a form, scaled and turned.
document turned pdflatex 10pt '\usepackage{graphicx} \pagestyle{empty}' \
    '\includegraphics[page=1,angle=90,scale=0.45]{xetex} \newpage \includegraphics[page=2,angle=180,scale=0.6]{xetex}'

document columns xelatex 10pt,twocolumn '\usepackage{unicode-math}' '\input{columns.tex}'
document listings xelatex 10pt '\usepackage{verbatim,listings}' \
    'As typed: \verbatiminput{listing.py} With numbers: \lstinputlisting[language=Python,basicstyle=\ttfamily,numbers=left,frame=single]{listing.py}'

qpdf --encrypt '' owner 256 -- columns.pdf empty-password.pdf
qpdf --encrypt secret owner 256 -- listings.pdf password.pdf

cp ./*.pdf "$fixtures"
